/// A credential's public record. It is shared, because key servers must be able to present it on
/// behalf of any reader. This module holds the data; the modules in `actions/` say who may change it.
///
/// Its status, revisions and holder are what the rule gave when it was last settled: see `settlement`.
module sheepskin::attestation;

use sheepskin::{
    authority::Authority,
    bookmark,
    federation::Federation,
    grants::{Self, Grants},
    holder::{Holder, Recovery, Seat},
    lists,
    office::Office,
    revision::Revision,
    role::Permission,
    status::{Self, Change, History, Status}
};
use std::string::String;
use sui::{derived_object, event};

/// With the limits on grants, locations, status changes and recoveries, these keep an attestation
/// under Sui's 256,000 bytes, so that nobody can fill it up to block a revocation.
const MAX_REVISIONS: u64 = 16;
const MAX_REVISIONS_BYTES: u64 = 80_000;
/// Two flags: whether it is forged, and whether its holder is in doubt.
const DOUBTS: vector<u8> = b"doubts";
/// A revision that does not count waits here, in case the alarm was false.
const SET_ASIDE: vector<u8> = b"set aside";

#[error(code = 0)]
const ENotStudent: vector<u8> = b"Only the student who holds the credential may do this.";
#[error(code = 1)]
const EWrongOffice: vector<u8> = b"Another office issued this credential.";
#[error(code = 2)]
const EClosed: vector<u8> = b"The credential is voided or erased.";
#[error(code = 3)]
const EWrongRevision: vector<u8> = b"The document was sealed for another revision.";
#[error(code = 4)]
const EForeignFederation: vector<u8> = b"The credential belongs to another federation.";
#[error(code = 5)]
const EAlreadyIssued: vector<u8> = b"The office has already issued this kind and serial.";

#[error(code = 6)]
const ENoRoom: vector<u8> =
    b"A credential has at most 16 revisions, of 80,000 bytes in all. Void and replace it.";
#[error(code = 7)]
const EHolderInDoubt: vector<u8> =
    b"The office has yet to confirm who holds this credential. Ask the registrar.";

public struct Attestation has key {
    id: UID,
    federation: ID,
    office: ID,
    /// The series, such as `diploma` or `transcript`.
    kind: String,
    holder: Holder,
    history: History,
    /// Apart from the status, so that erasure never hides a revocation.
    erased: bool,
    /// Never empty; the last is current.
    revisions: vector<Revision>,
    next_revision: u32,
    grants: Grants,
    /// The voided credential that this one takes the place of.
    replaces: Option<ID>,
}

/// With the office, this gives the attestation's ID.
public struct SerialKey(vector<u8>) has copy, drop, store;

public struct StatusChanged has copy, drop { attestation: ID, status: Status, reason: u8 }

public struct HolderChanged has copy, drop { attestation: ID, student: address }

public fun federation(self: &Attestation): ID { self.federation }

public fun office(self: &Attestation): ID { self.office }

public fun kind(self: &Attestation): &String { &self.kind }

public fun holder(self: &Attestation): &Holder { &self.holder }

public fun status(self: &Attestation): Status { self.history.current() }

public fun is_erased(self: &Attestation): bool { self.erased }

public fun revisions(self: &Attestation): &vector<Revision> { &self.revisions }

public fun current_revision(self: &Attestation): &Revision {
    &self.revisions[self.revisions.length() - 1]
}

public fun replaces(self: &Attestation): Option<ID> { self.replaces }

/// Once closed, no key is released to anyone.
public fun is_closed(self: &Attestation): bool { self.erased || self.status().is_void() }

/// Whether a compromised key issued it.
public(package) fun is_forged(self: &Attestation): bool { self.doubts()[0] }

public(package) fun is_holder_in_doubt(self: &Attestation): bool { self.doubts()[1] }

public(package) fun new(
    office: &mut Office,
    key: vector<u8>,
    kind: String,
    holder: Holder,
    revision: Revision,
    replaces: Option<ID>,
): Attestation {
    assert!(!derived_object::exists(office.uid_mut(), SerialKey(key)), EAlreadyIssued);
    let mut attestation = Attestation {
        id: derived_object::claim(office.uid_mut(), SerialKey(key)),
        federation: office.federation(),
        office: object::id(office),
        kind,
        holder,
        history: status::new_history(),
        erased: false,
        revisions: vector[],
        next_revision: 0,
        grants: grants::new(),
        replaces,
    };
    attestation.add_revision(revision);
    attestation
}

public(package) fun share(self: Attestation, ctx: &mut TxContext) {
    if (self.holder.is_claimed()) bookmark::send(self.id.to_inner(), self.holder.account(), ctx);
    transfer::share_object(self);
}

public(package) fun add_revision(self: &mut Attestation, revision: Revision) {
    assert!(revision.number() == self.next_revision, EWrongRevision);
    self.next_revision = self.next_revision + 1;
    self.revisions.push_back(revision);
    self.check_room(0, 0);
}

/// Aborts unless that many more revisions, and bytes, would fit.
public fun check_room(self: &Attestation, revisions: u64, bytes: u64) {
    let size = std::bcs::to_bytes(&self.revisions).length() + bytes;
    let count = self.revisions.length() + revisions;
    assert!(count <= MAX_REVISIONS && size <= MAX_REVISIONS_BYTES, ENoRoom);
}

public(package) fun announce(self: &Attestation, status: Status, reason: u8) {
    event::emit(StatusChanged { attestation: self.id.to_inner(), status, reason });
}

/// Every change of holder ends all grants.
public(package) fun hand_to(self: &mut Attestation, student: address, ctx: &mut TxContext) {
    self.holder.move_to(student);
    self.grants.clear();
    bookmark::send(self.id.to_inner(), student, ctx);
    event::emit(HolderChanged { attestation: self.id.to_inner(), student });
}

public(package) fun show_changes(self: &mut Attestation, changes: vector<Change>) {
    self.history.set_changes(changes)
}

public(package) fun show_revisions(self: &mut Attestation, numbers: &vector<u32>) {
    while (!numbers.contains(&self.current_revision().number())) {
        let revision = self.revisions.pop_back();
        lists::edit(&mut self.id, lists::key(SET_ASIDE, revision.number())).push_back(revision);
    };
    while (self.revisions.length() < numbers.length()) {
        let key = lists::key(SET_ASIDE, numbers[self.revisions.length()]);
        let revision = lists::edit(&mut self.id, key).pop_back();
        self.revisions.push_back(revision);
    };
}

public(package) fun show_holder(self: &mut Attestation, seat: Seat, recoveries: vector<Recovery>) {
    let has_changed = !self.holder.is_in(&seat);
    self.holder.show(seat, recoveries);
    if (has_changed) self.grants.clear();
    if (has_changed && self.holder.is_claimed()) {
        event::emit(HolderChanged {
            attestation: self.id.to_inner(),
            student: self.holder.account(),
        });
    };
}

public(package) fun show_doubts(self: &mut Attestation, is_forged: bool, doubts_holder: bool) {
    let doubts = vector[is_forged, doubts_holder];
    if (self.doubts() != doubts) *lists::edit(&mut self.id, DOUBTS) = doubts;
}

public(package) fun revision_numbers(self: &Attestation): vector<u32> {
    self.revisions.map_ref!(|it| it.number())
}

public(package) fun mark_erased(self: &mut Attestation) {
    self.erased = true;
    self.grants.clear();
}

public(package) fun grants(self: &Attestation): &Grants { &self.grants }

public(package) fun changes(self: &Attestation): &vector<Change> { self.history.changes() }

public(package) fun uid(self: &Attestation): &UID { &self.id }

public(package) fun uid_mut(self: &mut Attestation): &mut UID { &mut self.id }

public(package) fun grants_mut(self: &mut Attestation): &mut Grants { &mut self.grants }

public(package) fun holder_mut(self: &mut Attestation): &mut Holder { &mut self.holder }

public(package) fun revisions_mut(self: &mut Attestation): &mut vector<Revision> {
    &mut self.revisions
}

public(package) fun check_open(self: &Attestation) {
    self.check_open_if(!self.status().is_void())
}

/// For a caller that has asked the rule whether it is voided.
public(package) fun check_open_if(self: &Attestation, stands: bool) {
    assert!(stands && !self.erased, EClosed);
}

public(package) fun check_student(self: &Attestation, ctx: &TxContext) {
    assert!(self.holder.is_student(ctx.sender()), ENotStudent);
    assert!(!self.is_holder_in_doubt(), EHolderInDoubt);
}

public(package) fun check_federation(self: &Attestation, federation: &Federation) {
    assert!(self.federation == object::id(federation), EForeignFederation);
}

public(package) fun check_office(self: &Attestation, office: &Office) {
    assert!(self.office == object::id(office), EWrongOffice);
}

public(package) fun check_permitted(
    self: &Attestation,
    federation: &Federation,
    office: &Office,
    authority: &Authority,
    permission: Permission,
) {
    self.check_office(office);
    office.check_permitted(federation, authority, permission);
}

public(package) fun check_overseer(
    self: &Attestation,
    federation: &Federation,
    office: &Office,
    authority: &Authority,
) {
    self.check_office(office);
    office.check_overseer(federation, authority);
}

fun doubts(self: &Attestation): vector<bool> {
    let stored = lists::read(&self.id, DOUBTS);
    if (stored.is_empty()) vector[false, false] else stored
}

#[test_only]
public fun admits(self: &Attestation, reader: address, now_ms: u64): bool {
    self.grants.admit(reader, now_ms)
}
