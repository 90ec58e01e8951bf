/// Prices and payment. Clients read this struct's bytes, so it has every field of the real one.
module walrus::system_state_inner;

use sui::{coin::Coin, vec_map::VecMap};
use wal::wal::WAL;
use walrus::{
    bls_aggregate::BlsCommittee,
    event_blob::EventBlobCertificationState,
    extended_field::ExtendedField,
    storage_accounting::FutureAccountingRingBuffer,
    storage_resource::{Self, Storage}
};

const EStorageExceeded: u64 = 1;
const EInvalidEpochsAhead: u64 = 2;
const EInvalidResourceSize: u64 = 11;

/// Prices are for each started MiB of encoded size.
const MIB: u64 = 1 << 20;

#[allow(unused_field)]
public struct SystemStateInnerV1 has store {
    committee: BlsCommittee,
    total_capacity_size: u64,
    used_capacity_size: u64,
    storage_price_per_unit_size: u64,
    write_price_per_unit_size: u64,
    future_accounting: FutureAccountingRingBuffer,
    event_blob_certification_state: EventBlobCertificationState,
    deny_list_sizes: ExtendedField<VecMap<ID, u64>>,
}

public(package) fun committee(self: &SystemStateInnerV1): &BlsCommittee { &self.committee }

public(package) fun sell_storage(
    self: &mut SystemStateInnerV1,
    size: u64,
    epochs: u32,
    payment: &mut Coin<WAL>,
    ctx: &mut TxContext,
): Storage {
    let now = self.committee.epoch();
    self.charge_epochs(size, now, epochs, payment);
    assert!(size > 0, EInvalidResourceSize);
    // Room is never given back, which is stricter than Walrus and needs no ledger for each epoch.
    self.used_capacity_size = self.used_capacity_size + size;
    assert!(self.used_capacity_size <= self.total_capacity_size, EStorageExceeded);
    storage_resource::new(now, now + epochs, size, ctx)
}

public(package) fun charge_extension(
    self: &mut SystemStateInnerV1,
    storage: &Storage,
    epochs: u32,
    payment: &mut Coin<WAL>,
) {
    self.charge_epochs(storage.size(), storage.end_epoch(), epochs, payment)
}

public(package) fun charge_write(
    self: &mut SystemStateInnerV1,
    size: u64,
    payment: &mut Coin<WAL>,
) {
    let price = self.write_price_per_unit_size;
    self.charge(size, price, payment)
}

fun charge_epochs(
    self: &mut SystemStateInnerV1,
    size: u64,
    from: u32,
    epochs: u32,
    payment: &mut Coin<WAL>,
) {
    let reach = from - self.committee.epoch() + epochs;
    assert!(epochs > 0 && reach <= self.future_accounting.horizon(), EInvalidEpochsAhead);
    let price = self.storage_price_per_unit_size * (epochs as u64);
    self.charge(size, price, payment)
}

fun charge(self: &mut SystemStateInnerV1, size: u64, price: u64, payment: &mut Coin<WAL>) {
    let units = (size + MIB - 1) / MIB;
    self.future_accounting.collect(payment.balance_mut().split(units * price))
}

#[test_only]
public(package) fun new_for_testing(ctx: &mut TxContext): SystemStateInnerV1 {
    SystemStateInnerV1 {
        committee: walrus::bls_aggregate::vacant(100),
        total_capacity_size: 1_000_000_000,
        used_capacity_size: 0,
        storage_price_per_unit_size: 5,
        write_price_per_unit_size: 1,
        future_accounting: walrus::storage_accounting::with_horizon(104),
        event_blob_certification_state: walrus::event_blob::empty(),
        deny_list_sizes: walrus::extended_field::empty(ctx),
    }
}
