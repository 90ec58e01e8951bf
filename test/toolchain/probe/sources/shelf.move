/// Uses the stand-ins as a real package would. Its tests pass against upstream's sources too.
module probe::shelf;

use sui::{derived_object, event};
use walrus::blob::Blob;

const ENotCertified: u64 = 0;

public struct Shelf has key { id: UID }

public struct Label has key { id: UID, blob_id: u256 }

public struct Shelved has copy, drop { label: ID }

public fun create(ctx: &mut TxContext) { transfer::share_object(Shelf { id: object::new(ctx) }) }

public fun shelve(self: &mut Shelf, blob: Blob, owner: address, ctx: &mut TxContext) {
    assert!(blob.certified_epoch().is_some(), ENotCertified);
    let id = derived_object::claim(&mut self.id, blob.blob_id());
    event::emit(Shelved { label: id.to_inner() });
    transfer::transfer(Label { id, blob_id: blob.blob_id() }, owner);
    blob.share(ctx)
}

public fun blob_id(label: &Label): u256 { label.blob_id }
