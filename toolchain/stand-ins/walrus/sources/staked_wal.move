/// Only a layout: it is the return type of `staking::stake_with_pool`.
#[allow(unused_field)]
module walrus::staked_wal;

use sui::balance::Balance;
use wal::wal::WAL;

public enum StakedWalState has copy, drop, store {
    Staked,
    Withdrawing { withdraw_epoch: u32 },
}

public struct StakedWal has key, store {
    id: UID,
    state: StakedWalState,
    node_id: ID,
    principal: Balance<WAL>,
    activation_epoch: u32,
}
