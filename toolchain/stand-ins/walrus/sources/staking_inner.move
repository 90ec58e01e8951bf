/// Only a layout: clients read from it when epochs begin and how long they last.
#[allow(unused_field)]
module walrus::staking_inner;

use sui::table::Table;
use walrus::{committee::Committee, epoch_parameters::EpochParams, extended_field::ExtendedField};

/// The last two hold the time at which the epoch began.
public enum EpochState has copy, drop, store {
    EpochChangeSync(u16),
    EpochChangeDone(u64),
    NextParamsSelected(u64),
}

/// `pools` has the bytes of upstream's `ObjectTable`. It and the extended fields are empty, and
/// their type arguments take no bytes.
public struct StakingInnerV1 has store {
    n_shards: u16,
    epoch_duration: u64,
    first_epoch_start: u64,
    pools: Table<ID, ID>,
    epoch: u32,
    active_set: ExtendedField<ID>,
    next_committee: Option<Committee>,
    committee: Committee,
    previous_committee: Committee,
    next_epoch_params: Option<EpochParams>,
    epoch_state: EpochState,
    next_epoch_public_keys: ExtendedField<ID>,
}
