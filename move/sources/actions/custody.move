/// Moving a credential to another address. Every move ends all grants.
///
/// A student with their key moves at once. Without it, the office starts a recovery, an ancestor
/// approves it, and the old key has 7 days to veto it: no institution can take a credential quietly.
/// Functions that trust the sender are not public, as in `sharing`.
module sheepskin::custody;

use sheepskin::{
    attestation::Attestation,
    authority::Authority,
    federation::Federation,
    office::Office,
    version::Version
};
use sui::{clock::Clock, event};

#[error(code = 0)]
const EAlreadyClaimed: vector<u8> = b"The credential has already been claimed.";
#[error(code = 1)]
const ENotClaimKey: vector<u8> = b"The sender is not the credential's claim key.";

public struct ClaimKeyReplaced has copy, drop { attestation: ID }

public struct RecoveryStarted has copy, drop { attestation: ID, to: address }

public struct RecoveryApproved has copy, drop { attestation: ID, to: address }

public struct RecoveryVetoed has copy, drop { attestation: ID }

entry fun move_to(
    attestation: &mut Attestation,
    version: &Version,
    student: address,
    ctx: &mut TxContext,
) {
    version.check();
    attestation.check_student(ctx);
    attestation.check_open();
    attestation.hand_to(student, ctx);
}

/// Sent by the one-time claim key, which is of no use afterwards.
entry fun claim(
    attestation: &mut Attestation,
    version: &Version,
    federation: &Federation,
    student: address,
    clock: &Clock,
    ctx: &mut TxContext,
) {
    check_unclaimed(attestation, version);
    assert!(attestation.holder().account() == ctx.sender(), ENotClaimKey);
    attestation.check_federation(federation);
    let issued = *attestation.revisions()[0].issued();
    attestation.holder_mut().record_claim(federation, issued, clock.timestamp_ms());
    attestation.hand_to(student, ctx);
}

public fun replace_claim_key(
    attestation: &mut Attestation,
    version: &Version,
    federation: &Federation,
    office: &Office,
    authority: &Authority,
    claim_key: address,
) {
    check_unclaimed(attestation, version);
    attestation.check_keeper(federation, office, authority);
    attestation.holder_mut().replace_claim_key(claim_key, authority.act());
    event::emit(ClaimKeyReplaced { attestation: object::id(attestation) });
}

public fun start_recovery(
    attestation: &mut Attestation,
    version: &Version,
    federation: &Federation,
    office: &Office,
    authority: &Authority,
    to: address,
) {
    version.check();
    attestation.check_keeper(federation, office, authority);
    attestation.check_open();
    attestation.holder_mut().start_recovery(to, authority.act());
    event::emit(RecoveryStarted { attestation: object::id(attestation), to });
}

/// The approver names the address, so the office cannot swap it at the last moment.
public fun approve_recovery(
    attestation: &mut Attestation,
    version: &Version,
    federation: &Federation,
    office: &Office,
    authority: &Authority,
    to: address,
) {
    version.check();
    attestation.check_overseer(federation, office, authority);
    attestation.holder_mut().approve_recovery(to, authority.act());
    event::emit(RecoveryApproved { attestation: object::id(attestation), to });
}

entry fun veto_recovery(attestation: &mut Attestation, version: &Version, ctx: &TxContext) {
    version.check();
    attestation.check_student(ctx);
    attestation.holder_mut().take_recovery();
    event::emit(RecoveryVetoed { attestation: object::id(attestation) });
}

/// Anyone may call this once the 7 days have passed.
public fun finish_recovery(
    attestation: &mut Attestation,
    version: &Version,
    federation: &Federation,
    clock: &Clock,
    ctx: &mut TxContext,
) {
    version.check();
    attestation.check_federation(federation);
    attestation.check_open();
    let student = attestation.holder_mut().finish_recovery(federation, clock.timestamp_ms());
    attestation.hand_to(student, ctx);
}

fun check_unclaimed(attestation: &Attestation, version: &Version) {
    version.check();
    attestation.check_open();
    assert!(!attestation.holder().is_claimed(), EAlreadyClaimed);
}
