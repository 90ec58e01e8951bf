/// Object IDs that follow from a parent and a key, each of which can be claimed once.
module sui::derived_object;

use sui::dynamic_field;

#[error(code = 0)]
const EObjectAlreadyExists: vector<u8> = b"This key was already claimed under this parent.";

/// Names the marker that a claim leaves on the parent.
public struct Claimed(ID) has copy, drop, store;

public enum ClaimedStatus has store {
    Reserved,
}

/// Keeps derived IDs apart from those of the parent's dynamic fields.
public struct DerivedObjectKey<K: copy + drop + store>(K) has copy, drop, store;

public fun claim<K: copy + drop + store>(parent: &mut UID, key: K): UID {
    assert!(!exists(parent, key), EObjectAlreadyExists);
    let Claimed(id) = marker(parent, key);
    dynamic_field::add(parent, Claimed(id), ClaimedStatus::Reserved);
    object::new_uid_from_hash(id.to_address())
}

public fun exists<K: copy + drop + store>(parent: &UID, key: K): bool {
    dynamic_field::exists_with_type<_, ClaimedStatus>(parent, marker(parent, key))
}

public fun derive_address<K: copy + drop + store>(parent: ID, key: K): address {
    dynamic_field::hash_type_and_key(parent.to_address(), DerivedObjectKey(key))
}

fun marker<K: copy + drop + store>(parent: &UID, key: K): Claimed {
    Claimed(derive_address(parent.to_inner(), key).to_id())
}
