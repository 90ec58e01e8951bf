module walrus::metadata;

use std::string::String;
use sui::vec_map::{Self, VecMap};

/// A blob's public attributes.
public struct Metadata has drop, store { metadata: VecMap<String, String> }

public fun new(): Metadata { Metadata { metadata: vec_map::empty() } }

/// An updated attribute moves to the end.
public fun insert_or_update(self: &mut Metadata, key: String, value: String) {
    if (self.metadata.contains(&key)) { self.remove(&key); };
    self.metadata.insert(key, value)
}

public fun remove(self: &mut Metadata, key: &String): (String, String) { self.metadata.remove(key) }
