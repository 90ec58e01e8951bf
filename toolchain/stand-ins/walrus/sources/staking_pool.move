/// Only a layout: clients read from it where a storage node is, and its key.
#[allow(unused_field)]
module walrus::staking_pool;

use sui::{balance::Balance, table::Table};
use wal::wal::WAL;
use walrus::{auth::Authorized, pending_values::PendingValues, storage_node::StorageNodeInfo};

public struct VotingParams has copy, drop, store {
    storage_price: u64,
    write_price: u64,
    node_capacity: u64,
}

public enum PoolState has copy, drop, store {
    Active,
    Withdrawing(u32),
    Withdrawn,
}

/// Both tables are empty. The second has the bytes of upstream's `Bag`.
public struct StakingPool has key, store {
    id: UID,
    state: PoolState,
    voting_params: VotingParams,
    node_info: StorageNodeInfo,
    activation_epoch: u32,
    latest_epoch: u32,
    wal_balance: u64,
    num_shares: u64,
    pending_shares_withdraw: PendingValues,
    pre_active_withdrawals: PendingValues,
    pending_commission_rate: PendingValues,
    commission_rate: u16,
    exchange_rates: Table<u32, ID>,
    pending_stake: PendingValues,
    rewards_pool: Balance<WAL>,
    commission: Balance<WAL>,
    commission_receiver: Authorized,
    governance_authorized: Authorized,
    extra_fields: Table<ID, ID>,
}
