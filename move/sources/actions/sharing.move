/// What a student does with a credential.
///
/// These functions trust the sender, so they are `entry` and not public: no other package can call
/// them on the quiet, in a transaction that the student signed for some other purpose.
module sheepskin::sharing;

use sheepskin::{
    attestation::Attestation,
    bookmark,
    grants::{Self, Consent},
    location,
    version::Version
};
use sui::{clock::Clock, event};
use walrus::shared_blob::SharedBlob;

#[error(code = 0)]
const ENotActive: vector<u8> = b"A suspended or revoked credential cannot be shared.";
#[error(code = 1)]
const EUnknownRevision: vector<u8> = b"The credential has no such revision.";

/// Also when a grant gets more time.
public struct Granted has copy, drop {
    attestation: ID,
    grant: u32,
    grantee: address,
    expires_ms: u64,
}

public struct GrantEnded has copy, drop { attestation: ID, grant: u32 }

public struct LocationAdded has copy, drop { attestation: ID, revision: u32, blob_id: u256 }

public struct Erased has copy, drop { attestation: ID }

/// Authorizes an address, counting from the chain's clock. A link is a grant like any other, to a
/// multisig address that has no wallet and so needs no bookmark.
entry fun grant(
    attestation: &mut Attestation,
    version: &Version,
    grantee: address,
    duration_ms: u64,
    terms: vector<u8>,
    note: vector<u8>,
    send_bookmark: bool,
    clock: &Clock,
    ctx: &mut TxContext,
): u32 {
    version.check();
    attestation.check_student(ctx);
    attestation.check_open();
    assert!(attestation.status().is_active(), ENotActive);

    let (id, now_ms) = (object::id(attestation), clock.timestamp_ms());
    let grant = attestation.grants_mut().add(grantee, now_ms, duration_ms, terms, note);
    if (send_bookmark) bookmark::send(id, grantee, ctx);
    event::emit(Granted { attestation: id, grant, grantee, expires_ms: now_ms + duration_ms });
    grant
}

/// The same for a transcript that is yet to be issued. The student leaves the result with whoever
/// takes their order: see `issuance::issue_ordered`.
entry fun consent(
    grantee: address,
    duration_ms: u64,
    terms: vector<u8>,
    note: vector<u8>,
    ctx: &TxContext,
): Consent {
    grants::consent(ctx.sender(), grantee, duration_ms, terms, note)
}

/// Sets a grant's end anew, counting from the chain's clock. It may have run out, but not have been
/// withdrawn. Its number, terms and note stay, and so a link keeps its address, PIN and log.
entry fun extend_grant(
    attestation: &mut Attestation,
    version: &Version,
    grant: u32,
    duration_ms: u64,
    clock: &Clock,
    ctx: &TxContext,
) {
    version.check();
    attestation.check_student(ctx);
    assert!(attestation.status().is_active(), ENotActive);

    let now_ms = clock.timestamp_ms();
    let (grantee, expires_ms) = attestation.grants_mut().extend(grant, now_ms, duration_ms);
    event::emit(Granted { attestation: object::id(attestation), grant, grantee, expires_ms });
}

entry fun end_grant(attestation: &mut Attestation, version: &Version, grant: u32, ctx: &TxContext) {
    version.check();
    attestation.check_student(ctx);
    attestation.grants_mut().remove(grant);
    event::emit(GrantEnded { attestation: object::id(attestation), grant });
}

/// Ends a grant and keeps it as the student's record, like one that has run out.
entry fun expire_grant(
    attestation: &mut Attestation,
    version: &Version,
    grant: u32,
    clock: &Clock,
    ctx: &TxContext,
) {
    version.check();
    attestation.check_student(ctx);
    attestation.grants_mut().expire(grant, clock.timestamp_ms());
    event::emit(GrantEnded { attestation: object::id(attestation), grant });
}

/// Points to another ciphertext of a revision. Readers check whatever it opens to against the
/// issuer's commitment, so this cannot change the credential.
entry fun add_location(
    attestation: &mut Attestation,
    version: &Version,
    revision: u32,
    blob: &SharedBlob,
    digest: vector<u8>,
    ctx: &TxContext,
) {
    version.check();
    attestation.check_student(ctx);
    store(attestation, revision, blob, digest)
}

/// No key is ever released again. This cannot recall a key or a file that was already fetched.
entry fun erase(attestation: &mut Attestation, version: &Version, ctx: &TxContext) {
    version.check();
    attestation.check_student(ctx);
    attestation.check_open();
    attestation.mark_erased();
    event::emit(Erased { attestation: object::id(attestation) });
}

public(package) fun store(
    attestation: &mut Attestation,
    revision: u32,
    blob: &SharedBlob,
    digest: vector<u8>,
) {
    attestation.check_open();
    let index = attestation.revisions().find_index!(|it| it.number() == revision);
    assert!(index.is_some(), EUnknownRevision);

    let location = location::of_blob(blob, digest);
    let blob_id = location.blob_id();
    attestation.revisions_mut()[index.destroy_some()].add_location(location);
    event::emit(LocationAdded { attestation: object::id(attestation), revision, blob_id });
}
