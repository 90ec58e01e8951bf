/// An office's ancestors, or the cap, add its people and name them. They remove one, date a theft of
/// their key or reinstate them with `hierarchy`, as for any member.
///
/// A name is sealed, for those who work there and for the ancestors. Nobody in the office can write one,
/// or they could put a colleague's name to their own acts.
///
///     label   0x07 | federation ID (32 bytes) | office (u32, little-endian) | salt (32 bytes)
module sheepskin::staff;

use sheepskin::{
    accreditation,
    authority::{Self, Authority},
    directory,
    federation::{Federation, FederationCap},
    lists,
    role,
    span::Span,
    succession,
    team,
    version::Version
};
use std::{bcs, string::String};
use sui::{clock::Clock, event};

const MAX_PEOPLE: u64 = 1000;
/// For the office's auditor. It decides nothing.
const ADDED_BY: vector<u8> = b"added by";
const LABEL_TAG: u8 = 7;
const LABEL: vector<u8> = b"label";
const MAX_SEALED_BYTES: u64 = 4096;

#[error(code = 0)]
const ENotAnOffice: vector<u8> = b"Only a member with the right to attest has staff.";
#[error(code = 1)]
const EOfficeClosed: vector<u8> = b"Nobody can join an office that is out of force.";
#[error(code = 2)]
const EAlreadyStaff: vector<u8> = b"That account already works in this office.";
#[error(code = 3)]
const ETooManyPeople: vector<u8> =
    b"An office has at most 1,000 people, with those who have left. Hand it to a successor.";
#[error(code = 4)]
const EStolenAccount: vector<u8> =
    b"That account's key is declared stolen. Add the person with a new one.";
#[error(code = 5)]
const EWrongIdentity: vector<u8> = b"The identity does not belong to the object presented.";
#[error(code = 6)]
const ELabelTooLong: vector<u8> = b"A sealed label is over 4,096 bytes.";
#[error(code = 7)]
const ENotAPerson: vector<u8> = b"Only a person of an office's staff has a label.";

public struct Joined has copy, drop { federation: ID, office: u32, person: u32 }

/// The salt keeps the key to one label from opening a later one.
public struct Label has copy, drop, store { salt: address, sealed: vector<u8> }

public struct LabelIdentity(u8, ID, u32, address) has drop;

/// Returns the person's number.
public fun add(
    federation: &mut Federation,
    version: &Version,
    authority: &Authority,
    office: u32,
    account: address,
    role: String,
): u32 {
    founder(federation, version, authority, office);
    role::check_known(&role);
    let now_ms = authority.now_ms();
    assert!(authority::is_in_force(federation, office, now_ms), EOfficeClosed);
    let seats = team::seats_of(federation, office, account);
    let is_stolen = seats.any!(
        |it| federation.accreditation(*it).standing().compromised_since().is_some(),
    );
    assert!(!is_stolen, EStolenAccount);
    assert!(team::people(federation, office).length() < MAX_PEOPLE, ETooManyPeople);
    let span = federation.accreditation(office).span().rest_from(now_ms);
    let person = seat(federation, version, office, account, role, span);
    check_one_seat(federation, person);
    lists::edit(federation.uid_mut(), lists::key(ADDED_BY, person)).push_back(authority.act());
    person
}

/// This package knows nothing of orders. So whoever adds an agent names an object of the package that
/// does, which alone can then have the agent issue: see `issuance::issue_ordered`.
public fun set_desk(
    federation: &mut Federation,
    version: &Version,
    authority: &Authority,
    person: u32,
    desk: ID,
) {
    version.check();
    authority.check_oversees(federation, person);
    team::set_desk(federation, person, desk)
}

/// The founder's number as a person, which is made if they have none yet.
public fun founder(
    federation: &mut Federation,
    version: &Version,
    authority: &Authority,
    office: u32,
): u32 {
    version.check();
    authority.check_oversees(federation, office);
    let member = federation.accreditation(office);
    assert!(member.is_office(), ENotAnOffice);
    let (account, span) = (member.holder(), *member.span());
    let known = team::person_behind(federation, office);
    if (known != office) known
    else seat(federation, version, office, account, role::registrar(), span)
}

/// An account works in an office under one number at a time, so that one removal stops it.
public(package) fun check_one_seat(federation: &Federation, person: u32) {
    let account = federation.accreditation(person).holder();
    let seats = team::seats_of(federation, federation.office_of(person), account);
    let held = seats.count!(
        |it| federation.accreditation(*it).standing() == accreditation::active(),
    );
    assert!(held <= 1, EAlreadyStaff);
}

fun seat(
    federation: &mut Federation,
    version: &Version,
    office: u32,
    account: address,
    role: String,
    span: Span,
): u32 {
    let depth = federation.accreditation(office).depth() + 1;
    let seated = accreditation::new_person(account, role, office, depth, span);
    let person = federation.add_accreditation(seated);
    directory::add(federation, version, person);
    team::join(federation, office, person, account);
    event::emit(Joined { federation: object::id(federation), office, person });
    person
}

// Labels

public fun set_label(
    federation: &mut Federation,
    version: &Version,
    authority: &Authority,
    person: u32,
    salt: address,
    sealed: vector<u8>,
) {
    version.check();
    authority.check_oversees(federation, person);
    assert!(federation.accreditation(person).is_person(), ENotAPerson);
    assert!(sealed.length() <= MAX_SEALED_BYTES, ELabelTooLong);
    *lists::edit(federation.uid_mut(), lists::key(LABEL, person)) = vector[Label { salt, sealed }];
}

/// Admits the people of whichever office keeps that person's, and its ancestors.
entry fun seal_approve_label(
    id: vector<u8>,
    version: &Version,
    federation: &Federation,
    person: u32,
    reader: u32,
    clock: &Clock,
    ctx: &TxContext,
) {
    let authority = authority::of_sender(federation, reader, clock, ctx);
    let office = check_identity(id, version, federation, person);
    let keeper = succession::heir_of(federation, office, authority.now_ms());
    if (federation.office_of(reader) != keeper) {
        succession::check_overseer(federation, &authority, office, &vector[])
    }
}

/// The same, for the federation's cap.
entry fun seal_approve_label_by_cap(
    id: vector<u8>,
    version: &Version,
    federation: &Federation,
    person: u32,
    cap: &FederationCap,
) {
    federation.check_cap(cap);
    check_identity(id, version, federation, person);
}

/// Returns the person's office.
fun check_identity(id: vector<u8>, version: &Version, federation: &Federation, person: u32): u32 {
    version.check();
    let office = federation.office_of(person);
    let stored = lists::read<Label>(federation.uid(), lists::key(LABEL, person));
    let is_theirs = stored.any!(|it| {
        id == bcs::to_bytes(&LabelIdentity(LABEL_TAG, object::id(federation), office, it.salt))
    });
    assert!(is_theirs, EWrongIdentity);
    office
}
