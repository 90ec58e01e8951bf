/// The Walrus SDK learns the type of WAL from the signature of `stake_with_pool`.
/// It always aborts: nobody stakes in the sandbox.
module walrus::staking;

use sui::coin::Coin;
use wal::wal::WAL;
use walrus::staked_wal::StakedWal;

#[allow(unused_field)]
public struct Staking has key { id: UID, version: u64, package_id: ID, new_package_id: Option<ID> }

public fun stake_with_pool(
    _staking: &mut Staking,
    _to_stake: Coin<WAL>,
    _node_id: ID,
    _ctx: &mut TxContext,
): StakedWal {
    abort
}
