/// Who works in an office. This module holds the data; `staff` and `hierarchy` say who may change it.
///
/// A person is an accreditation below the office's own, so leaving and theft follow the rule for any
/// member. An office's first holder, its founder, acts under the office's number. Once there is a team
/// the founder has a person's accreditation too, and that one's standing is their key's.
module sheepskin::team;

use sheepskin::{federation::Federation, lists};

/// For each rank below the cap, since a verdict looks at every one.
const MAX_ROBBED: u64 = 32;

const PEOPLE: vector<u8> = b"people";
const SEATS: vector<u8> = b"seats";
const FOUNDER: vector<u8> = b"founder";
const LEAVINGS: vector<u8> = b"leavings";
const ROBBED: vector<u8> = b"robbed";
const EPOCH: vector<u8> = b"epoch";
const DESK: vector<u8> = b"desk";
const LINKS_APART: vector<u8> = b"links apart";

#[error(code = 0)]
const ETooManyThefts: vector<u8> =
    b"This rank has reported 32 stolen keys in this office. Ask a higher one.";

/// That rank's first word that a person's key was stolen.
public struct Robbed has copy, drop, store { person: u32, rank: u8, at_ms: u64 }

/// Everyone who has worked there, oldest first. Empty for an office of one.
public fun people(federation: &Federation, office: u32): vector<u32> {
    lists::read(federation.uid(), lists::key(PEOPLE, office))
}

/// The accreditation whose standing judges an act that was done under that number.
public(package) fun person_behind(federation: &Federation, number: u32): u32 {
    first_or(federation, FOUNDER, number, number)
}

/// The accreditations under which that account has worked in the office.
public(package) fun seats_of(federation: &Federation, office: u32, account: address): vector<u32> {
    if (person_behind(federation, office) != office) {
        lists::read(federation.uid(), seats_key(office, account))
    } else if (federation.accreditation(office).holder() == account) vector[office] else vector[]
}

/// How often someone has been removed. Each time ends the office's epoch.
public(package) fun leavings(federation: &Federation, office: u32): u32 {
    first_or(federation, LEAVINGS, office, 0)
}

public(package) fun robbed(federation: &Federation, office: u32): vector<Robbed> {
    lists::read(federation.uid(), lists::key(ROBBED, office))
}

public(package) fun unpack(self: Robbed): (u32, u8, u64) { (self.person, self.rank, self.at_ms) }

/// Whether a claim link made at that time has a key of its own. Earlier ones derive from the office's
/// first secret, which all of its people can read.
public(package) fun are_links_apart(federation: &Federation, office: u32, time_ms: u64): bool {
    lists::read<u64>(federation.uid(), lists::key(LINKS_APART, office)).any!(|it| *it <= time_ms)
}

/// Whether the package that has that object may have this person answer orders.
public(package) fun works_at(federation: &Federation, person: u32, desk: ID): bool {
    lists::read(federation.uid(), lists::key(DESK, person)).contains(&desk)
}

public(package) fun set_desk(federation: &mut Federation, person: u32, desk: ID) {
    *lists::edit(federation.uid_mut(), lists::key(DESK, person)) = vector[desk];
}

/// The first to join is the founder.
public(package) fun join(federation: &mut Federation, office: u32, person: u32, account: address) {
    if (people(federation, office).is_empty()) {
        *lists::edit(federation.uid_mut(), lists::key(FOUNDER, office)) = vector[person];
    };
    lists::edit(federation.uid_mut(), lists::key(PEOPLE, office)).push_back(person);
    lists::edit(federation.uid_mut(), seats_key(office, account)).push_back(person);
}

public(package) fun note_leaving(federation: &mut Federation, office: u32) {
    let count = leavings(federation, office) + 1;
    *lists::edit(federation.uid_mut(), lists::key(LEAVINGS, office)) = vector[count];
}

public(package) fun note_theft(
    federation: &mut Federation,
    office: u32,
    person: u32,
    rank: u8,
    at_ms: u64,
) {
    let robbed = lists::edit<Robbed>(federation.uid_mut(), lists::key(ROBBED, office));
    if (robbed.any!(|it| it.person == person && it.rank == rank)) return;
    assert!(rank == 0 || robbed.count!(|it| it.rank == rank) < MAX_ROBBED, ETooManyThefts);
    robbed.push_back(Robbed { person, rank, at_ms });
}

public(package) fun set_links_apart(federation: &mut Federation, office: u32, now_ms: u64) {
    let since = lists::edit(federation.uid_mut(), lists::key(LINKS_APART, office));
    if (since.is_empty()) since.push_back(now_ms);
}

fun seats_key(office: u32, account: address): vector<u8> {
    lists::key(lists::key(SEATS, office), account)
}

fun first_or(federation: &Federation, name: vector<u8>, office: u32, otherwise: u32): u32 {
    let stored = lists::read(federation.uid(), lists::key(name, office));
    if (stored.is_empty()) otherwise else stored[0]
}

// Epochs. A released key opens its Seal identity for good. So what is sealed to an office goes to an
// epoch, which ends when anyone who could read it stops working there: when someone is removed, or the
// office changes hands, even back to its own registrar.

/// Only the last is kept. Epoch 0, in which an office opens, is not kept at all.
public struct Epoch has copy, drop, store {
    number: u32,
    /// None if nobody kept the office. What was sealed then waits for the next keeper.
    keeper: Option<u32>,
    /// How many of the keeper's people had been removed when it began.
    leavings: u32,
    /// The first of the epochs that this keeper has had without a break.
    kept_since: u32,
}

/// The epoch to seal to under that keeper, and whether it has begun. `is_first` says that the keeper
/// is the office's own, and that nobody was ever appointed to succeed it.
public(package) fun current_epoch(
    office: &UID,
    keeper: Option<u32>,
    leavings: u32,
    is_first: bool,
): (u32, bool) {
    let stored = lists::read<Epoch>(office, EPOCH);
    let last = if (stored.is_empty()) 0 else stored[0].number;
    let goes_on = if (stored.is_empty()) is_first && leavings == 0
    else stored[0].keeper == keeper && stored[0].leavings == leavings;
    if (goes_on) (last, true) else (last + 1, false)
}

/// `is_first` is as for `current_epoch`.
public(package) fun begin_epoch(
    office: &mut UID,
    number: u32,
    keeper: Option<u32>,
    leavings: u32,
    is_first: bool,
) {
    let stored = lists::edit<Epoch>(office, EPOCH);
    let kept_since = if (stored.is_empty() && is_first) 0
    else if (stored.any!(|it| it.keeper == keeper)) stored[0].kept_since
    else number;
    *stored = vector[Epoch { number, keeper, leavings, kept_since }];
}
