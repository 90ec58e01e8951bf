/// Where on Walrus one ciphertext of a document lies.
///
/// The blob ID is read from Walrus's own object. Only Walrus's getters are called, since they are
/// the functions that no Walrus upgrade disables.
module sheepskin::location;

use walrus::shared_blob::SharedBlob;

const DIGEST_BYTES: u64 = 32;

#[error(code = 0)]
const EBlobNotCertified: vector<u8> = b"Walrus has not certified the blob.";
#[error(code = 1)]
const EBlobDeletable: vector<u8> = b"The blob is deletable.";
#[error(code = 2)]
const EBadDigest: vector<u8> = b"A digest has 32 bytes.";
#[error(code = 3)]
const EEmptyPatch: vector<u8> = b"A quilt patch must end after it starts.";

public struct Location has copy, drop, store {
    /// SHA-256 of the ciphertext, against which readers check what an aggregator returns.
    digest: vector<u8>,
    blob_id: u256,
    /// The `SharedBlob`, which anyone can fund and extend.
    blob_object: ID,
    /// None when the ciphertext is the whole blob.
    patch: Option<Patch>,
}

/// A range of a quilt's columns.
public struct Patch has copy, drop, store {
    start: u16,
    end: u16,
}

public fun of_blob(shared: &SharedBlob, digest: vector<u8>): Location {
    check_stored(shared);
    check_digest(&digest);
    let blob_object = object::id(shared);
    Location { digest, blob_id: shared.blob().blob_id(), blob_object, patch: option::none() }
}

public fun of_patch(shared: &SharedBlob, digest: vector<u8>, start: u16, end: u16): Location {
    assert!(start < end, EEmptyPatch);
    let mut location = of_blob(shared, digest);
    location.patch = option::some(Patch { start, end });
    location
}

public fun blob_id(self: &Location): u256 { self.blob_id }

public fun blob_object(self: &Location): ID { self.blob_object }

public(package) fun check_stored(shared: &SharedBlob) {
    assert!(shared.blob().certified_epoch().is_some(), EBlobNotCertified);
    assert!(!shared.blob().is_deletable(), EBlobDeletable);
}

public(package) fun check_digest(digest: &vector<u8>) {
    assert!(digest.length() == DIGEST_BYTES, EBadDigest);
}
