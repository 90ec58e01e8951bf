/// What storage nodes sign to confirm that they hold a blob.
module walrus::messages;

use sui::bcs;

const EIncorrectAppId: u64 = 0;
const EIncorrectEpoch: u64 = 1;
const EInvalidMsgType: u64 = 2;
const EIncorrectIntentVersion: u64 = 3;
const EInvalidBlobPersistenceType: u64 = 4;

public enum BlobPersistenceType has copy, drop {
    Permanent,
    Deletable { object_id: ID },
}

public struct CertifiedBlobMessage has drop {
    blob_id: u256,
    blob_persistence_type: BlobPersistenceType,
}

/// The bytes are 1 (a confirmation), 0 (version), 3 (Walrus), the epoch, and then the struct.
public(package) fun parse_confirmation(bytes: vector<u8>, epoch: u32): CertifiedBlobMessage {
    let mut reader = bcs::new(bytes);
    let kind = reader.peel_u8();
    assert!(reader.peel_u8() == 0, EIncorrectIntentVersion);
    assert!(reader.peel_u8() == 3, EIncorrectAppId);
    assert!(reader.peel_u32() == epoch, EIncorrectEpoch);
    assert!(kind == 1, EInvalidMsgType);
    CertifiedBlobMessage {
        blob_id: reader.peel_u256(),
        blob_persistence_type: match (reader.peel_u8()) {
            0 => BlobPersistenceType::Permanent,
            1 => BlobPersistenceType::Deletable { object_id: reader.peel_address().to_id() },
            _ => abort EInvalidBlobPersistenceType,
        },
    }
}

public(package) fun blob_id(self: &CertifiedBlobMessage): u256 { self.blob_id }

/// The one blob object that the confirmation is for, if the blob is deletable.
public(package) fun deletable_object(self: &CertifiedBlobMessage): Option<ID> {
    match (self.blob_persistence_type) {
        BlobPersistenceType::Permanent => option::none(),
        BlobPersistenceType::Deletable { object_id } => option::some(object_id),
    }
}

#[test_only]
public fun certified_permanent_blob_message_for_testing(blob_id: u256): CertifiedBlobMessage {
    CertifiedBlobMessage { blob_id, blob_persistence_type: BlobPersistenceType::Permanent }
}

#[test_only]
public fun certified_deletable_blob_message_for_testing(
    blob_id: u256,
    object_id: ID,
): CertifiedBlobMessage {
    let blob_persistence_type = BlobPersistenceType::Deletable { object_id };
    CertifiedBlobMessage { blob_id, blob_persistence_type }
}
