/// Only a layout, for `staking_pool`.
#[allow(unused_field)]
module walrus::storage_node;

use std::string::String;
use sui::{bls12381::UncompressedG1, group_ops::Element};
use walrus::extended_field::ExtendedField;

public struct StorageNodeInfo has store {
    name: String,
    node_id: ID,
    network_address: String,
    public_key: Element<UncompressedG1>,
    next_epoch_public_key: Option<Element<UncompressedG1>>,
    network_public_key: vector<u8>,
    metadata: ExtendedField<ID>,
}
