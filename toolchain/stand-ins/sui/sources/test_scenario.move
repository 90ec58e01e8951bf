/// Several transactions in one test. The VM's natives keep the inventory of objects.
#[test_only]
module sui::test_scenario;

use sui::vec_map::VecMap;

const ECantReturnObject: u64 = 2;
const EEmptyInventory: u64 = 3;

public struct Scenario { txn_number: u64, ctx: TxContext }

/// Built by a native, so the fields must be these, in this order.
#[allow(unused_field)]
public struct TransactionEffects has drop {
    created: vector<ID>,
    written: vector<ID>,
    deleted: vector<ID>,
    transferred_to_account: VecMap<ID, address>,
    transferred_to_object: VecMap<ID, ID>,
    shared: vector<ID>,
    frozen: vector<ID>,
    num_user_events: u64,
}

public fun begin(sender: address): Scenario { Scenario { txn_number: 0, ctx: context(sender, 0) } }

public fun next_tx(scenario: &mut Scenario, sender: address): TransactionEffects {
    scenario.txn_number = scenario.txn_number + 1;
    scenario.ctx = context(sender, scenario.txn_number);
    end_transaction()
}

public fun end(scenario: Scenario): TransactionEffects {
    let Scenario { .. } = scenario;
    end_transaction()
}

public fun ctx(scenario: &mut Scenario): &mut TxContext { &mut scenario.ctx }

public fun sender(scenario: &Scenario): address { scenario.ctx.sender() }

public fun created(effects: &TransactionEffects): vector<ID> { effects.created }

public fun deleted(effects: &TransactionEffects): vector<ID> { effects.deleted }

public fun shared(effects: &TransactionEffects): vector<ID> { effects.shared }

public fun num_user_events(effects: &TransactionEffects): u64 { effects.num_user_events }

// === Shared objects ===

public native fun most_recent_id_shared<T: key>(): Option<ID>;

public native fun take_shared_by_id<T: key>(scenario: &Scenario, id: ID): T;

public fun take_shared<T: key>(scenario: &Scenario): T {
    scenario.take_shared_by_id(most_recent_id_shared<T>().destroy_or!(abort EEmptyInventory))
}

public fun return_shared<T: key>(t: T) {
    if (!was_taken_shared(object::id(&t))) abort ECantReturnObject;
    transfer::share_object_impl(t)
}

// === Owned objects ===

public native fun most_recent_id_for_address<T: key>(account: address): Option<ID>;

public native fun ids_for_address<T: key>(account: address): vector<ID>;

public native fun take_from_address_by_id<T: key>(scenario: &Scenario, account: address, id: ID): T;

public fun take_from_address<T: key>(scenario: &Scenario, account: address): T {
    let newest = most_recent_id_for_address<T>(account).destroy_or!(abort EEmptyInventory);
    scenario.take_from_address_by_id(account, newest)
}

public fun take_from_sender<T: key>(scenario: &Scenario): T {
    scenario.take_from_address(scenario.sender())
}

public fun return_to_address<T: key>(account: address, t: T) {
    if (!was_taken_from_address(account, object::id(&t))) abort ECantReturnObject;
    transfer::transfer_impl(t, account)
}

fun context(sender: address, txn_number: u64): TxContext {
    tx_context::new_from_hint(sender, txn_number, 0, 0, 0)
}

native fun was_taken_shared(id: ID): bool;

native fun was_taken_from_address(account: address, id: ID): bool;

native fun end_transaction(): TransactionEffects;
