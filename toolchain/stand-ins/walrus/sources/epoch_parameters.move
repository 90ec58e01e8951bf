/// Only a layout: what the nodes voted for the next epoch.
#[allow(unused_field)]
module walrus::epoch_parameters;

public struct EpochParams has copy, drop, store {
    total_capacity_size: u64,
    storage_price_per_unit_size: u64,
    write_price_per_unit_size: u64,
}
