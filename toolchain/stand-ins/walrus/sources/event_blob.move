/// Only a layout: it is part of the system state that clients parse.
#[allow(unused_field)]
module walrus::event_blob;

use sui::vec_map::VecMap;

public struct EventBlob has copy, drop, store {
    blob_id: u256,
    ending_checkpoint_sequence_number: u64,
}

public struct EventBlobCertificationState has store {
    latest_certified_blob: Option<EventBlob>,
    aggregate_weight_per_blob: VecMap<EventBlob, u16>,
}

#[test_only]
public(package) fun empty(): EventBlobCertificationState {
    EventBlobCertificationState {
        latest_certified_blob: option::none(),
        aggregate_weight_per_blob: sui::vec_map::empty(),
    }
}
