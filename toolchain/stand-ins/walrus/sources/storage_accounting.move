/// Walrus spreads each payment over the epochs it covers. No node is paid here, so one pot serves.
#[allow(unused_field)]
module walrus::storage_accounting;

use sui::balance::Balance;
use wal::wal::WAL;

public struct FutureAccounting has store {
    epoch: u32,
    used_capacity: u64,
    rewards_to_distribute: Balance<WAL>,
}

public struct FutureAccountingRingBuffer has store {
    current_index: u32,
    length: u32,
    ring_buffer: vector<FutureAccounting>,
}

/// How many epochs ahead storage can be bought.
public(package) fun horizon(self: &FutureAccountingRingBuffer): u32 { self.length }

public(package) fun collect(self: &mut FutureAccountingRingBuffer, payment: Balance<WAL>) {
    self.ring_buffer[0].rewards_to_distribute.join(payment);
}

#[test_only]
public(package) fun with_horizon(length: u32): FutureAccountingRingBuffer {
    let pot = FutureAccounting {
        epoch: 0,
        used_capacity: 0,
        rewards_to_distribute: sui::balance::zero(),
    };
    FutureAccountingRingBuffer { current_index: 0, length, ring_buffer: vector[pot] }
}
