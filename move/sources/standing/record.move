/// A line's record: its acts, oldest first. It lies beside the credential that leads the line, and one
/// that has lost the lead keeps it as it was then.
module sheepskin::record;

use sheepskin::{
    attestation::Attestation,
    authority::Act,
    federation::Federation,
    lists,
    released,
    ruling::{Self, Entry, Ruling},
    standing,
    status
};
use sui::vec_map::{Self, VecMap};

const RECORD: vector<u8> = b"record";

// Room is counted for each rank below the cap, so that no thief can fill it against those above. Acts
// are limited for Sui's 256,000 bytes an object, and keys for its 1,000 fields a transaction.
const MAX_ACTS: u64 = 256;
const MAX_OFFICE_KEYS: u64 = 16;
const MAX_OTHER_KEYS: u64 = 4;
/// More acts, and more keys, for a revocation, a void and a replacement.
const SPARE: u64 = 3;

#[error(code = 0)]
const ETooManyChanges: vector<u8> =
    b"This rank has acted on it too often. Ask a higher one, or date any theft.";

public struct Record has copy, drop, store {
    entries: vector<Entry>,
    /// The credential to which this one gave up the lead.
    passed_to: Option<ID>,
    /// The credential before the first of these, if a release issued it and its acts are not here yet.
    earlier: Option<ID>,
}

/// What is known of one key. It holds for acts from `asked_ms` on.
public struct Theft has drop { since_ms: Option<u64>, asked_ms: u64 }

/// The acts that the credential knows of, oldest first, and whether each counts. The lead knows its line's.
public fun acts(attestation: &Attestation, federation: &Federation): (vector<Entry>, vector<bool>) {
    attestation.check_federation(federation);
    let record = of(attestation);
    (record.entries, record.counts(federation))
}

/// A credential has none until its first act after issue, which keeps a class cheap.
public(package) fun of(attestation: &Attestation): Record {
    let mut stored = lists::read<Record>(attestation.uid(), RECORD);
    if (stored.is_empty()) {
        let (entries, passed_to) = released::acts_of!(attestation);
        return Record { entries, passed_to, earlier: attestation.replaces() }
    };
    let mut self = stored.pop_back();
    // Claims and moves do not write here, so the holder's seat is brought up to date on reading.
    let id = object::id(attestation);
    self.entries.length().do!(|position| {
        let entry = &mut self.entries[position];
        if (entry.on() == id && entry.seat().is_some()) {
            entry.seat_mut().borrow_mut().follow(attestation.holder())
        };
    });
    self
}

/// `seat` is the position of the entry whose holder the credential shows.
public(package) fun store(mut self: Record, attestation: &mut Attestation, seat: u64) {
    let id = object::id(attestation);
    self.entries.length().do!(|position| {
        let entry = &mut self.entries[position];
        if (entry.on() == id && entry.seat().is_some()) {
            entry.seat_mut().borrow_mut().set_shown(position == seat)
        };
    });
    self.store_as_shown(attestation)
}

public(package) fun store_as_shown(self: Record, attestation: &mut Attestation) {
    *lists::edit(attestation.uid_mut(), RECORD) = vector[self];
}

public(package) fun entries(self: &Record): &vector<Entry> { &self.entries }

public(package) fun passed_to(self: &Record): Option<ID> { self.passed_to }

public(package) fun earlier(self: &Record): Option<ID> { self.earlier }

public(package) fun leads(self: &Record): bool { self.passed_to.is_none() }

public(package) fun knows(self: &Record, credential: ID): bool {
    self.entries.any!(|it| it.on() == credential && it.seat().is_some())
}

public(package) fun rule(self: &Record, federation: &Federation, credential: ID): Ruling {
    ruling::of(&self.entries, &self.counts(federation), credential)
}

/// What the rule would say if no key had been stolen.
public(package) fun at_face_value(self: &Record, credential: ID): Ruling {
    ruling::of(&self.entries, &self.entries.map_ref!(|_| true), credential)
}

/// Whether honest keys made each entry.
public(package) fun counts(self: &Record, federation: &Federation): vector<bool> {
    let mut thefts = vec_map::empty();
    self.entries.map_ref!(|entry| {
        let approval = entry.approval();
        is_honest(&entry.act(), federation, &mut thefts) &&
        !approval.is_some_and!(|act| !is_honest(act, federation, &mut thefts))
    })
}

/// `is_grave` lets the act use the spare room.
public(package) fun append(
    self: &mut Record,
    federation: &Federation,
    entry: Entry,
    is_grave: bool,
) {
    let spare = if (is_grave) SPARE else 0;
    if (!self.has_room(&entry, spare)) self.drop_stolen(federation, entry.rank(), entry.on());
    assert!(self.has_room(&entry, spare), ETooManyChanges);
    self.entries.push_back(entry);
}

/// For the second half of a recovery or a replacement, whose first half has taken the room.
public(package) fun append_outcome(self: &mut Record, entry: Entry) {
    self.entries.push_back(entry);
}

public(package) fun pass_to(self: &mut Record, credential: ID) {
    self.passed_to = option::some(credential);
}

/// Takes in the record of the `earlier` credential, which then is no longer missing.
public(package) fun join(self: &mut Record, earlier: Record) {
    self.entries = released::joined!(earlier.entries, self.entries, earlier.leads());
    self.earlier = earlier.earlier;
}

fun has_room(self: &Record, entry: &Entry, spare: u64): bool {
    if (entry.rank() == 0) return true;
    let mut acts = 1u64;
    let mut keys = vector[entry.act().by()];
    self.entries.do_ref!(|it| if (it.rank() == entry.rank()) {
        acts = acts + 1;
        if (!keys.contains(&it.act().by())) keys.push_back(it.act().by());
    });
    let most = if (entry.rank() == status::keeper_rank()) MAX_OFFICE_KEYS else MAX_OTHER_KEYS;
    acts <= MAX_ACTS + spare && keys.length() <= most + spare
}

/// The first credential and the one that is acted on keep their issues, so that a forgery goes on verifying as one.
fun drop_stolen(self: &mut Record, federation: &Federation, rank: u8, credential: ID) {
    let counts = self.counts(federation);
    let mut kept = vector[];
    counts.length().do!(|position| {
        let entry = self.entries[position];
        let is_needed = position == 0 || (entry.is_issue() && entry.on() == credential);
        if (counts[position] || entry.rank() != rank || is_needed) kept.push_back(entry);
    });
    self.entries = kept;
}

/// `thefts` remembers each key's answer, since a record repeats few keys many times.
fun is_honest(act: &Act, federation: &Federation, thefts: &mut VecMap<u32, Theft>): bool {
    if (act.by().is_none()) return true;
    let (key, at_ms) = (act.by().destroy_some(), act.at_ms());
    if (thefts.contains(&key) && at_ms < thefts[&key].asked_ms) { thefts.remove(&key); };
    if (!thefts.contains(&key)) {
        let since_ms = standing::actor_compromised_since(federation, key, at_ms);
        thefts.insert(key, Theft { since_ms, asked_ms: at_ms });
    };
    !thefts[&key].since_ms.is_some_and!(|since_ms| *since_ms <= at_ms)
}
