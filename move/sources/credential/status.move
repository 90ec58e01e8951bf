/// The status that a credential shows, as the changes that led to it. With none, it is active.
/// `settlement` writes it from the line's record, and nothing else does.
module sheepskin::status;

use sheepskin::authority::Act;

/// Below every ancestor, however deep a successor sits.
const KEEPER_RANK: u8 = 255;
/// Issued in error, wrong recipient and stolen.
const CURED_BY_REPLACEMENT: vector<u8> = vector[1, 4, 5];
const UNSPECIFIED: u8 = 0;

#[error(code = 0)]
const EBadTransition: vector<u8> = b"The credential's present status does not allow that change.";
#[error(code = 1)]
const EOutranked: vector<u8> = b"A higher authority set the credential's present status.";

public enum Status has copy, drop, store {
    Active,
    Suspended,
    Revoked,
    Voided,
    /// Closed, since that credential took the lead of its line.
    Replaced(ID),
}

public struct Change has copy, drop, store {
    status: Status,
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

public fun is_void(self: Status): bool { self == Status::Voided || self.replacement().is_some() }

public(package) fun replacement(self: Status): Option<ID> {
    match (self) {
        Status::Replaced(by) => option::some(by),
        _ => option::none(),
    }
}

public(package) fun active(): Status { Status::Active }

public(package) fun suspended(): Status { Status::Suspended }

public(package) fun revoked(): Status { Status::Revoked }

public(package) fun voided(): Status { Status::Voided }

public(package) fun replaced(by: ID): Status { Status::Replaced(by) }

public(package) fun keeper_rank(): u8 { KEEPER_RANK }

public(package) fun is_cured_by_replacement(reason: u8, rank: u8): bool {
    let cured = CURED_BY_REPLACEMENT;
    rank == KEEPER_RANK && cured.contains(&reason)
}

public(package) fun change(status: Status, reason: u8, rank: u8, act: Act): Change {
    Change { status, reason, rank, act }
}

public(package) fun status(self: &Change): Status { self.status }

public(package) fun reason(self: &Change): u8 { self.reason }

public(package) fun rank(self: &Change): u8 { self.rank }

public(package) fun act(self: &Change): Act { self.act }

public(package) fun new_history(): History { History { changes: vector[] } }

public(package) fun changes(history: &History): &vector<Change> { &history.changes }

public(package) fun set_changes(history: &mut History, changes: vector<Change>) {
    history.changes = changes;
}

public(package) fun current(history: &History): Status {
    let changes = &history.changes;
    if (changes.is_empty()) Status::Active else changes[changes.length() - 1].status
}

public(package) fun check_transition(is_allowed: bool) {
    assert!(is_allowed, EBadTransition);
}

/// Aborts if a higher rank made any of them.
public(package) fun check_rank(standing: &vector<Change>, rank: u8) {
    assert!(!standing.any!(|it| it.rank < rank), EOutranked);
}

/// Saying the same again must add something: a higher rank, or another reason.
public(package) fun check_restates(shown: &Change, reason: u8, rank: u8) {
    check_transition(rank < shown.rank || (reason != UNSPECIFIED && reason != shown.reason));
}
