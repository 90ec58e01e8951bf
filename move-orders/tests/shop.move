/// An office with an open counter that charges 50, and a method for each action on it.
///
///     cap ─┬─ 0 registrar (the counter's office)
///          └─ 1 deputy (an office of their own)
#[test_only]
module sheepskin_orders::shop;

use payment_kit::payment_kit::{Self, Namespace, PaymentRegistry};
use sheepskin::{
    accreditation,
    attestation::Attestation,
    authority::{Self, Authority},
    federation::{Federation, FederationCap},
    hierarchy,
    holder,
    issuance,
    lifecycle,
    location,
    office::{Self, Office},
    revision,
    samples::{Self, digest, always},
    staff,
    version::{Self, Version}
};
use sheepskin_orders::{
    counter::{Self, Counter, Fee},
    gate::{Self, Gate},
    order::{Self, Clearance, Order}
};
use std::unit_test::destroy;
use sui::{clock::{Self, Clock}, coin::{Self, Coin}, sui::SUI, test_scenario::{Self, Scenario}};
use walrus::shared_blob::SharedBlob;

public struct Shop {
    scenario: Scenario,
    clock: Clock,
    version: Version,
    gate: Gate,
    namespace: Namespace,
    federation: Federation,
    cap: FederationCap,
    blob: SharedBlob,
    /// The first of each is the one presented.
    offices: vector<Office>,
    counters: vector<Counter>,
    registries: vector<PaymentRegistry>,
}

public fun new(): Shop {
    let mut scenario = test_scenario::begin(@0xC0);
    let clock = clock::create_for_testing(scenario.ctx());
    version::init_for_testing(scenario.ctx());
    gate::init_for_testing(scenario.ctx());
    payment_kit::init_for_testing(scenario.ctx());
    let blob = samples::blob(&mut scenario, true, false);
    let (version, gate) = (scenario.take_shared<Version>(), scenario.take_shared<Gate>());
    let namespace = scenario.take_shared();
    let (federation, cap) = samples::federation(&version, scenario.ctx());
    let mut self = Shop {
        scenario,
        clock,
        version,
        gate,
        namespace,
        federation,
        cap,
        blob,
        offices: vector[],
        counters: vector[],
        registries: vector[],
    };
    self.add_office(0);
    self.add_office(1);
    self.add_counter(0, b"registrar");
    self.set_fee(0, option::some(counter::fee<SUI>(50)));
    self
}

public fun end(self: Shop) { destroy(self) }

public fun advance(self: &mut Shop, ms: u64) { self.clock.increment_for_testing(ms) }

public fun scenario(self: &mut Shop): &mut Scenario { &mut self.scenario }

public fun gate(self: &mut Shop): &mut Gate { &mut self.gate }

public fun counter(self: &mut Shop): &mut Counter { &mut self.counters[0] }

public fun registry(self: &mut Shop): &mut PaymentRegistry { &mut self.registries[0] }

public fun present_deputys_office(self: &mut Shop) { self.offices.swap(0, 1) }

/// Gives the deputy a counter, and makes later actions present its registry.
public fun present_deputys_registry(self: &mut Shop) {
    self.present_deputys_office();
    self.add_counter(1, b"deputy");
    self.present_deputys_office();
    self.registries.swap(0, 1)
}

public fun present_all_of_deputys(self: &mut Shop) {
    self.present_deputys_registry();
    self.present_deputys_office();
    self.counters.swap(0, 1)
}

// The institution

public fun hire(self: &mut Shop, office: u32, account: address, role: vector<u8>): u32 {
    let authority = authority::of_cap(&self.federation, &self.cap, &self.clock);
    staff::add(&mut self.federation, &self.version, &authority, office, account, role.to_string())
}

/// An agent of that desk, or else of this package.
public fun hire_agent(self: &mut Shop, desk: Option<ID>): u32 {
    let agent = self.hire(0, @0x15, b"agent");
    let authority = authority::of_cap(&self.federation, &self.cap, &self.clock);
    let desk = desk.destroy_with_default(object::id(&self.gate));
    staff::set_desk(&mut self.federation, &self.version, &authority, agent, desk);
    agent
}

public fun retire(self: &mut Shop, number: u32) {
    let authority = authority::of_cap(&self.federation, &self.cap, &self.clock);
    hierarchy::retire(&mut self.federation, &self.version, &authority, number)
}

public fun declare_stolen(self: &mut Shop, number: u32, since_ms: u64) {
    let authority = authority::of_cap(&self.federation, &self.cap, &self.clock);
    hierarchy::declare_compromised(
        &mut self.federation,
        &self.version,
        &authority,
        number,
        since_ms,
    )
}

public fun retire_registrar(self: &mut Shop) { self.retire(0) }

public fun appoint_deputy(self: &mut Shop) {
    self.retire_registrar();
    let authority = authority::of_cap(&self.federation, &self.cap, &self.clock);
    self.offices[0].appoint_successor(&self.version, &self.federation, &authority, 1)
}

public fun issue(self: &mut Shop, by: u32, kind: vector<u8>, to: address): Attestation {
    let authority = self.authority(by);
    let location = location::of_blob(&self.blob, digest(0xFF));
    let id = issuance::issue(
        &mut self.offices[self.federation.office_of(by) as u64],
        &self.version,
        &self.federation,
        &authority,
        digest(1),
        kind.to_string(),
        holder::student(to),
        revision::draft(0, digest(0), vector[], b"record", location),
        self.scenario.ctx(),
    );
    self.take(id)
}

public fun revoke(self: &mut Shop, attestation: &mut Attestation) {
    let authority = self.authority(0);
    lifecycle::revoke(attestation, &self.version, &self.federation, &self.offices[0], &authority, 0)
}

// The counter

public fun add_counter(self: &mut Shop, by: u32, name: vector<u8>) {
    let authority = self.authority(by);
    let Shop { gate, namespace, federation, offices, scenario, .. } = self;
    let (office, name, ctx) = (&offices[0], name.to_ascii_string(), scenario.ctx());
    let (it, registry) = counter::new(gate, namespace, federation, office, &authority, name, ctx);
    self.counters.push_back(it);
    self.registries.push_back(registry);
}

public fun set_fee(self: &mut Shop, by: u32, fee: Option<Fee>) {
    let authority = self.authority(by);
    self.counters[0].set_fee(&self.gate, &self.federation, &self.offices[0], &authority, fee)
}

public fun set_cashier(self: &mut Shop, by: u32, price: Option<vector<u8>>) {
    let authority = self.authority(by);
    let Shop { counters, gate, federation, offices, .. } = self;
    let (price, instructions) = (price.map!(|it| it.to_string()), b"Pay at the desk".to_string());
    counters[0].set_cashier(gate, federation, &offices[0], &authority, price, instructions)
}

public fun configure(self: &mut Shop, by: u32, payee: Option<address>, epochs: u64) {
    let authority = self.authority(by);
    let Shop { counters, gate, federation, offices, registries, scenario, .. } = self;
    let (office, registry, ctx) = (&offices[0], &mut registries[0], scenario.ctx());
    counters[0].configure(gate, federation, office, &authority, registry, payee, epochs, ctx)
}

public fun withdraw(self: &mut Shop, by: u32): u64 {
    let authority = self.authority(by);
    let Shop { counters, gate, federation, offices, registries, scenario, .. } = self;
    let (office, registry, ctx) = (&offices[0], &mut registries[0], scenario.ctx());
    let coin = counters[0].withdraw<SUI>(gate, federation, office, &authority, registry, ctx);
    coin.burn_for_testing()
}

public fun enrol(self: &mut Shop, student: address, sealed_key: vector<u8>) {
    self.scenario.next_tx(student);
    self.counters[0].enrol(&self.gate, sealed_key, self.scenario.ctx())
}

public fun reseal_order_key(
    self: &mut Shop,
    student: address,
    previous: vector<u8>,
    sealed_key: vector<u8>,
) {
    self.scenario.next_tx(student);
    self.counters[0].reseal_order_key(&self.gate, previous, sealed_key, self.scenario.ctx())
}

// Orders

/// Alice's, for the fee of 50.
public fun order(self: &mut Shop, key: u8): Order {
    self.place<SUI>(@0xA11CE, key, 50, b"sealed")
}

public fun place<T>(self: &mut Shop, by: address, key: u8, paid: u64, sealed: vector<u8>): Order {
    self.scenario.next_tx(by);
    let Shop { counters, gate, federation, offices, registries, clock, scenario, .. } = self;
    let coin = coin::mint_for_testing<T>(paid, scenario.ctx());
    let (it, office, registry) = (&mut counters[0], &offices[0], &mut registries[0]);
    let (key, ctx) = (digest(key), scenario.ctx());
    let id = order::place(it, gate, federation, office, registry, key, sealed, coin, clock, ctx);
    self.take(id)
}

public fun place_unpaid(self: &mut Shop, by: address, key: u8): Order {
    self.scenario.next_tx(by);
    let Shop { counters, gate, federation, offices, clock, scenario, .. } = self;
    let (it, office, ctx) = (&mut counters[0], &offices[0], scenario.ctx());
    let id = order::place_unpaid(it, gate, federation, office, digest(key), b"", clock, ctx);
    self.take(id)
}

/// `giver` consents to a grant of a second to @0xEE, and `by` leaves that for their order with this key.
public fun leave_consent(self: &mut Shop, giver: address, by: address, key: u8) {
    self.scenario.next_tx(giver);
    let consent = sheepskin::sharing::consent(@0xEE, 1000, b"terms", b"note", self.scenario.ctx());
    self.scenario.next_tx(by);
    let Shop { counters, gate, clock, scenario, .. } = self;
    order::leave_consent(&mut counters[0], gate, digest(key), consent, clock, scenario.ctx())
}

public fun withdraw_consent(self: &mut Shop, by: address, order: &Order) {
    self.scenario.next_tx(by);
    order::withdraw_consent(&mut self.counters[0], &self.gate, order, self.scenario.ctx())
}

public fun now_ms(self: &Shop): u64 { self.clock.timestamp_ms() }

public fun clear_bill(self: &mut Shop, by: u32, order: &mut Order) {
    self.clear_bill_as(by, order, false)
}

public fun clear_bill_as(self: &mut Shop, by: u32, order: &mut Order, is_waived: bool) {
    let authority = self.authority(by);
    let Shop { counters, gate, federation, offices, .. } = self;
    order.clear_bill(&counters[0], gate, federation, &offices[0], &authority, is_waived)
}

public fun fulfil(self: &mut Shop, by: u32, order: &mut Order, it: &Attestation) {
    let authority = self.authority(by);
    let Shop { counters, gate, version, federation, offices, clock, .. } = self;
    let (counter, office) = (&mut counters[0], &offices[0]);
    order.fulfil<SUI>(counter, gate, version, federation, office, &authority, it, clock)
}

public fun clearance(self: &mut Shop, by: u32, order: &Order): Clearance {
    let authority = self.authority(by);
    let Shop { counters, gate, federation, offices, .. } = self;
    order.check_fulfillable(&counters[0], gate, federation, &offices[0], &authority)
}

public fun issue_and_fulfil(
    self: &mut Shop,
    by: u32,
    order: &mut Order,
    clearance: Clearance,
): Attestation {
    let authority = self.authority(by);
    let draft = revision::draft(
        0,
        digest(0),
        vector[],
        b"record",
        location::of_blob(&self.blob, digest(0xFF)),
    );
    let Shop { counters, gate, version, federation, offices, clock, scenario, .. } = self;
    let (counter, office, ctx) = (
        &mut counters[0],
        &mut offices[federation.office_of(by) as u64],
        scenario.ctx(),
    );
    let key = object::id(order).to_bytes();
    let id = order.issue_and_fulfil<SUI>(
        counter,
        gate,
        office,
        version,
        federation,
        &authority,
        clearance,
        key,
        @0xF11E,
        draft,
        clock,
        ctx,
    );
    self.take(id)
}

public fun decline<T>(self: &mut Shop, by: u32, order: &mut Order, repaid: u64) {
    let authority = self.authority(by);
    let Shop { counters, gate, federation, offices, registries, clock, scenario, .. } = self;
    let coin = coin::mint_for_testing<T>(repaid, scenario.ctx());
    let (it, office, registry) = (&mut counters[0], &offices[0], &mut registries[0]);
    let ctx = scenario.ctx();
    order.decline(it, gate, federation, office, &authority, registry, coin, 0, clock, ctx)
}

public fun reclaim(self: &mut Shop, sender: address, order: &mut Order) {
    self.scenario.next_tx(sender);
    let Shop { counters, gate, federation, offices, registries, clock, scenario, .. } = self;
    let (it, office, registry) = (&mut counters[0], &offices[0], &mut registries[0]);
    order.reclaim<SUI>(it, gate, federation, office, registry, clock, scenario.ctx())
}

/// Takes away the SUI that an address has been sent, and gives its total.
public fun received(self: &mut Shop, account: address): u64 {
    self.scenario.next_tx(account);
    let mut total = 0;
    test_scenario::ids_for_address<Coin<SUI>>(account).do!(|id| {
        let coin = self.scenario.take_from_address_by_id<Coin<SUI>>(account, id);
        total = total + coin.burn_for_testing();
    });
    total
}

fun add_office(self: &mut Shop, number: u32) {
    let authority = authority::of_cap(&self.federation, &self.cap, &self.clock);
    hierarchy::accredit(
        &mut self.federation,
        &self.version,
        &authority,
        address_of(number),
        b"Registrar".to_string(),
        accreditation::right_to_attest(),
        samples::scope(),
        always(),
    );
    let authority = self.authority(number);
    let id = office::open(&mut self.federation, &self.version, &authority, b"secret");
    let office = self.take(id);
    self.offices.push_back(office);
}

fun authority(self: &mut Shop, number: u32): Authority {
    self.scenario.next_tx(self.federation.accreditation(number).holder());
    authority::of_holder(&self.federation, number, &self.clock, self.scenario.ctx())
}

fun address_of(number: u32): address { if (number == 0) @0x10 else @0x11 }

fun take<T: key>(self: &mut Shop, id: ID): T {
    self.scenario.next_tx(@0x0);
    self.scenario.take_shared_by_id(id)
}
