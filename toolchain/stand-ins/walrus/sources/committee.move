/// Only a layout: each storage node's shards.
#[allow(unused_field)]
module walrus::committee;

use sui::vec_map::VecMap;

public struct Committee(VecMap<ID, vector<u16>>) has copy, drop, store;
