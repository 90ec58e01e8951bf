/// A credential's status, kept as the list of its changes so that those made with a stolen key can
/// be taken out again. With no changes, it is active.
module sheepskin::status;

use sheepskin::{authority::Act, federation::Federation};

/// Only a reinstatement is refused for want of room, so a revocation always fits.
const MAX_CHANGES: u64 = 250;

#[error(code = 0)]
const EBadTransition: vector<u8> = b"The credential's present status does not allow that change.";
#[error(code = 1)]
const EOutranked: vector<u8> = b"A higher authority set the credential's present status.";

#[error(code = 2)]
const ETooManyChanges: vector<u8> =
    b"The credential's status has changed too often. Void it and issue a replacement.";

public enum Status has copy, drop, store {
    Active,
    Suspended,
    Revoked,
    Voided,
    /// Voided, with a linked replacement.
    Replaced(ID),
}

public struct Change has copy, drop, store {
    status: Status,
    /// A code, since free text would put personal data on chain.
    reason: u8,
    /// Lower numbers outrank higher ones.
    rank: u8,
    act: Act,
}

public struct History has store {
    changes: vector<Change>,
}

public fun is_active(self: Status): bool { self == Status::Active }

public fun is_suspended(self: Status): bool { self == Status::Suspended }

public fun is_revoked(self: Status): bool { self == Status::Revoked }

public fun is_void(self: Status): bool {
    match (self) {
        Status::Voided | Status::Replaced(_) => true,
        _ => false,
    }
}

public(package) fun active(): Status { Status::Active }

public(package) fun suspended(): Status { Status::Suspended }

public(package) fun revoked(): Status { Status::Revoked }

public(package) fun voided(): Status { Status::Voided }

public(package) fun replaced(by: ID): Status { Status::Replaced(by) }

public(package) fun new_history(): History { History { changes: vector[] } }

public(package) fun current(history: &History): Status {
    outcome(&history.changes)
}

/// A suspension or revocation can be said again by a higher authority, which thereby locks out
/// lower ones, and by anyone in the place of a compromised key.
public(package) fun change(
    history: &mut History,
    federation: &Federation,
    status: Status,
    reason: u8,
    rank: u8,
    act: Act,
) {
    let from = history.current();
    let changes = &mut history.changes;
    let last = if (from.is_active()) option::none()
    else option::some(changes[changes.length() - 1]);
    let restates =
        from == status &&
        last.is_some_and!(|last| rank < last.rank || last.act.is_tainted(federation));
    let allowed = match (status) {
        Status::Active => from.is_suspended() || from.is_revoked(),
        Status::Suspended => from.is_active() || restates,
        Status::Revoked => from.is_active() || from.is_suspended() || restates,
        Status::Voided => !from.is_void() || restates,
        Status::Replaced(_) => from == Status::Voided,
    };
    assert!(allowed, EBadTransition);
    // Voiding is the only way to shut out a thief who holds the credential, so nothing outranks it.
    let is_outranked = !status.is_void() && !restates && last.is_some_and!(|last| last.rank < rank);
    assert!(!is_outranked, EOutranked);
    assert!(!status.is_active() || changes.length() < MAX_CHANGES, ETooManyChanges);
    changes.push_back(Change { status, reason, rank, act });
}

/// True when the credential is active only on the word of a compromised key.
public(package) fun is_falsely_active(history: &History, federation: &Federation): bool {
    history.current().is_active() && !outcome(&history.without_tainted(federation)).is_active()
}

/// Returns whether there was anything to take out.
public(package) fun undo_tainted(history: &mut History, federation: &Federation): bool {
    let before = history.changes.length();
    history.changes = history.without_tainted(federation);
    history.changes.length() < before
}

fun without_tainted(history: &History, federation: &Federation): vector<Change> {
    history.changes.filter!(|change| !change.act.is_tainted(federation))
}

fun outcome(changes: &vector<Change>): Status {
    if (changes.is_empty()) Status::Active else changes[changes.length() - 1].status
}
