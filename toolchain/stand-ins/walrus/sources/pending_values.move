/// Only a layout, for `staking_pool`.
#[allow(unused_field)]
module walrus::pending_values;

public struct PendingValues(sui::vec_map::VecMap<u32, u64>) has copy, drop, store;
