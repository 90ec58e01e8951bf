/// The records by which a Seal client finds a key server. The sandbox writes them directly.
#[allow(unused_field)]
module seal::key_server;

use std::string::String;

/// Each version from the first to the last is a dynamic field, keyed by its number.
public struct KeyServer has key, store { id: UID, first_version: u64, last_version: u64 }

public struct KeyServerV2 has store {
    name: String,
    key_type: u8,
    pk: vector<u8>,
    server_type: ServerType,
}

public enum ServerType has drop, store {
    Independent { url: String },
    Committee { version: u32, threshold: u16, partial_key_servers: vector<PartialKeyServer> },
}

public struct PartialKeyServer has copy, drop, store {
    name: String,
    url: String,
    partial_pk: vector<u8>,
    party_id: u16,
}
