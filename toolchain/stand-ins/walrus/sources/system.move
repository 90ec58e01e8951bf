/// The shared entry point of Walrus. The sandbox creates it, and moves its epoch and prices, by
/// writing state directly, so no function here administers it.
module walrus::system;

use sui::{coin::Coin, dynamic_field};
use wal::wal::WAL;
use walrus::{blob::{Self, Blob}, storage_resource::Storage, system_state_inner::SystemStateInnerV1};

const EWrongVersion: u64 = 1;

const VERSION: u64 = 3;

/// The state is in a dynamic field keyed by `version`.
#[allow(unused_field)]
public struct System has key { id: UID, version: u64, package_id: ID, new_package_id: Option<ID> }

public fun reserve_space(
    self: &mut System,
    storage_amount: u64,
    epochs_ahead: u32,
    payment: &mut Coin<WAL>,
    ctx: &mut TxContext,
): Storage {
    self.state_mut().sell_storage(storage_amount, epochs_ahead, payment, ctx)
}

public fun register_blob(
    self: &mut System,
    storage: Storage,
    blob_id: u256,
    root_hash: u256,
    size: u64,
    encoding_type: u8,
    deletable: bool,
    write_payment: &mut Coin<WAL>,
    ctx: &mut TxContext,
): Blob {
    let (epoch, shards) = (self.epoch(), self.n_shards());
    let blob = blob::new(storage, blob_id, size, encoding_type, deletable, epoch, ctx);
    blob.announce_registration(root_hash, shards);
    self.state_mut().charge_write(blob.encoded_size(shards), write_payment);
    blob
}

public fun certify_blob(
    self: &System,
    blob: &mut Blob,
    signature: vector<u8>,
    signers_bitmap: vector<u8>,
    message: vector<u8>,
) {
    self.state().committee().assert_quorum_signed(&signature, &signers_bitmap, &message);
    blob.certify(self.epoch(), walrus::messages::parse_confirmation(message, self.epoch()))
}

public fun extend_blob(
    self: &mut System,
    blob: &mut Blob,
    extended_epochs: u32,
    payment: &mut Coin<WAL>,
) {
    blob.assert_available(self.epoch());
    self.state_mut().charge_extension(blob.storage(), extended_epochs, payment);
    blob.extend(extended_epochs)
}

public fun delete_blob(self: &System, blob: Blob): Storage { blob.delete(self.epoch()) }

public fun epoch(self: &System): u32 { self.state().committee().epoch() }

public fun n_shards(self: &System): u16 { self.state().committee().n_shards() }

public fun version(system: &System): u64 { system.version }

fun state(self: &System): &SystemStateInnerV1 {
    dynamic_field::borrow(&self.id, self.checked_version())
}

fun state_mut(self: &mut System): &mut SystemStateInnerV1 {
    let version = self.checked_version();
    dynamic_field::borrow_mut(&mut self.id, version)
}

fun checked_version(self: &System): u64 {
    if (self.version == VERSION) VERSION else abort EWrongVersion
}

/// Epoch 0, 100 shards, 10^9 bytes of room, 104 epochs ahead, and prices of 5 and 1 FROST.
/// As upstream's does, this resets the transaction context: start a new transaction after it.
#[test_only]
public fun new_for_testing(ctx: &mut TxContext): System {
    let mut id = object::new(ctx);
    let package_id = ctx.fresh_object_address().to_id();
    let state = walrus::system_state_inner::new_for_testing(&mut tx_context::dummy());
    dynamic_field::add(&mut id, VERSION, state);
    System { id, version: VERSION, package_id, new_package_id: option::none() }
}

#[test_only]
public fun destroy_for_testing(self: System) { std::unit_test::destroy(self) }
