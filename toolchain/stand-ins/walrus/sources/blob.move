/// A blob's record on chain: registered when paid for, certified once the nodes hold it.
module walrus::blob;

use std::string::String;
use sui::{bcs, dynamic_field};
use walrus::{
    events,
    messages::CertifiedBlobMessage,
    metadata::{Self, Metadata},
    storage_resource::Storage
};

public use fun walrus::shared_blob::new as Blob.share;

const ENotCertified: u64 = 0;
const EBlobNotDeletable: u64 = 1;
const EResourceBounds: u64 = 2;
const EResourceSize: u64 = 3;
const EAlreadyCertified: u64 = 5;
const EInvalidBlobId: u64 = 6;
const EDuplicateMetadata: u64 = 7;
const EMissingMetadata: u64 = 8;
const EInvalidBlobPersistenceType: u64 = 9;
const EInvalidBlobObject: u64 = 10;

const METADATA_FIELD: vector<u8> = b"metadata";

public struct Blob has key, store {
    id: UID,
    registered_epoch: u32,
    blob_id: u256,
    size: u64,
    encoding_type: u8,
    certified_epoch: Option<u32>,
    storage: Storage,
    deletable: bool,
}

public fun object_id(self: &Blob): ID { self.id.to_inner() }

public fun registered_epoch(self: &Blob): u32 { self.registered_epoch }

public fun blob_id(self: &Blob): u256 { self.blob_id }

public fun size(self: &Blob): u64 { self.size }

public fun encoding_type(self: &Blob): u8 { self.encoding_type }

public fun certified_epoch(self: &Blob): &Option<u32> { &self.certified_epoch }

public fun storage(self: &Blob): &Storage { &self.storage }

/// The first epoch in which the blob is gone.
public fun end_epoch(self: &Blob): u32 { self.storage.end_epoch() }

public fun is_deletable(self: &Blob): bool { self.deletable }

public fun encoded_size(self: &Blob, n_shards: u16): u64 {
    walrus::encoding::encoded_blob_length(self.size, self.encoding_type, n_shards)
}

public fun derive_blob_id(root_hash: u256, encoding_type: u8, size: u64): u256 {
    let mut preimage = vector[encoding_type];
    preimage.append(bcs::to_bytes(&size));
    preimage.append(bcs::to_bytes(&root_hash));
    bcs::new(sui::hash::blake2b256(&preimage)).peel_u256()
}

/// Gives up the record. The bytes stay on Walrus until their storage ends.
public fun burn(self: Blob) { self.into_storage().destroy() }

// === Attributes ===

public fun add_metadata(self: &mut Blob, metadata: Metadata) {
    assert!(!self.has_metadata(), EDuplicateMetadata);
    dynamic_field::add(&mut self.id, METADATA_FIELD, metadata)
}

public fun insert_or_update_metadata_pair(self: &mut Blob, key: String, value: String) {
    if (!self.has_metadata()) self.add_metadata(metadata::new());
    self.metadata_mut().insert_or_update(key, value)
}

public fun remove_metadata_pair(self: &mut Blob, key: &String): (String, String) {
    self.metadata_mut().remove(key)
}

// === Lifecycle, driven by `system` ===

public(package) fun new(
    storage: Storage,
    blob_id: u256,
    size: u64,
    encoding_type: u8,
    deletable: bool,
    registered_epoch: u32,
    ctx: &mut TxContext,
): Blob {
    let (id, certified_epoch) = (object::new(ctx), option::none());
    Blob { id, registered_epoch, blob_id, size, encoding_type, certified_epoch, storage, deletable }
}

/// Aborts unless the new blob fits its storage and its ID follows from `root_hash`.
public(package) fun announce_registration(self: &Blob, root_hash: u256, n_shards: u16) {
    let Blob { registered_epoch: epoch, blob_id, size, encoding_type, deletable, .. } = self;
    let end = self.end_epoch();
    assert!(self.storage.start_epoch() <= *epoch && *epoch < end, EResourceBounds);
    assert!(self.encoded_size(n_shards) <= self.storage.size(), EResourceSize);
    assert!(*blob_id == derive_blob_id(root_hash, *encoding_type, *size), EInvalidBlobId);
    events::registered(*epoch, *blob_id, *size, *encoding_type, end, *deletable, self.object_id())
}

public(package) fun certify(self: &mut Blob, epoch: u32, message: CertifiedBlobMessage) {
    assert!(message.blob_id() == self.blob_id, EInvalidBlobId);
    assert!(self.certified_epoch.is_none(), EAlreadyCertified);
    self.assert_unexpired(epoch);
    let object = message.deletable_object();
    assert!(object.is_some() == self.deletable, EInvalidBlobPersistenceType);
    object.do!(|id| assert!(id == self.object_id(), EInvalidBlobObject));
    self.certified_epoch = option::some(epoch);
    self.announce_certification(false)
}

public(package) fun assert_available(self: &Blob, epoch: u32) {
    assert!(self.certified_epoch.is_some(), ENotCertified);
    self.assert_unexpired(epoch)
}

public(package) fun extend(self: &mut Blob, epochs: u32) {
    self.storage.prolong(epochs);
    self.announce_certification(true)
}

public(package) fun delete(self: Blob, epoch: u32): Storage {
    assert!(self.deletable, EBlobNotDeletable);
    self.assert_unexpired(epoch);
    let was_certified = self.certified_epoch.is_some();
    events::deleted(epoch, self.blob_id, self.end_epoch(), self.object_id(), was_certified);
    self.into_storage()
}

fun assert_unexpired(self: &Blob, epoch: u32) { assert!(epoch < self.end_epoch(), EResourceBounds) }

fun announce_certification(self: &Blob, is_extension: bool) {
    let (epoch, end) = (*self.certified_epoch.borrow(), self.end_epoch());
    events::certified(epoch, self.blob_id, end, self.deletable, self.object_id(), is_extension)
}

fun has_metadata(self: &Blob): bool {
    dynamic_field::exists_with_type<_, Metadata>(&self.id, METADATA_FIELD)
}

fun metadata_mut(self: &mut Blob): &mut Metadata {
    assert!(self.has_metadata(), EMissingMetadata);
    dynamic_field::borrow_mut(&mut self.id, METADATA_FIELD)
}

fun into_storage(mut self: Blob): Storage {
    if (self.has_metadata()) { dynamic_field::remove<_, Metadata>(&mut self.id, METADATA_FIELD); };
    let Blob { id, storage, .. } = self;
    id.delete();
    storage
}

#[test_only]
public fun certify_with_certified_msg_for_testing(
    blob: &mut Blob,
    current_epoch: u32,
    message: CertifiedBlobMessage,
) {
    blob.certify(current_epoch, message)
}
