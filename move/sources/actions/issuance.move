/// Issuing, amending and replacing credentials.
///
/// An attestation's ID derives from its office and a key that the client computes as a keyed hash
/// of the kind and the serial. So the ID is known before encryption, the serial stays private, and
/// issuing twice is impossible.
module sheepskin::issuance;

use sheepskin::{
    attestation::{Self, Attestation},
    authority::{Act, Authority},
    claim::Claim,
    federation::Federation,
    grants::Consent,
    holder::{Self, Holder},
    location,
    office::{Self, Office},
    office_log,
    property,
    record,
    revision::{Self, Draft},
    role::{Self, Permission},
    ruling,
    settlement,
    status,
    team,
    version::Version
};
use std::string::String;
use sui::event;

const TRANSCRIPT: vector<u8> = b"transcript";
const NAME: vector<u8> = b"student.name";

#[error(code = 0)]
const ENotOwnOffice: vector<u8> = b"A registrar issues only from their own office.";
#[error(code = 1)]
const EWrongReplacement: vector<u8> = b"The replacement is for another credential or office.";

#[error(code = 2)]
const ETaintedRevision: vector<u8> =
    b"A compromised key issued or amended this. Settle an amendment, or else void and replace it.";

#[error(code = 3)]
const ENameAlone: vector<u8> = b"An agent attests only a name.";

/// A replacement that the voided credential does not point to yet. It cannot be dropped or stored.
public struct Replacement {
    voided: ID,
    replacement: ID,
    issuer: Option<u32>,
    federation: ID,
}

/// Claims that a registrar may attest. It cannot be stored, so it is good for one transaction.
public struct Checked has drop {
    federation: ID,
    act: Act,
    claims: vector<Claim>,
}

public struct Issued has copy, drop { attestation: ID, office: ID, blob_id: u256 }

public struct Amended has copy, drop { attestation: ID, revision: u32, blob_id: u256 }

public fun issue(
    office: &mut Office,
    version: &Version,
    federation: &Federation,
    authority: &Authority,
    key: vector<u8>,
    kind: String,
    holder: Holder,
    draft: Draft,
    ctx: &mut TxContext,
): ID {
    let checked = check_claims(version, federation, authority, vector[]);
    issue_checked(office, version, federation, authority, key, kind, holder, draft, &checked, ctx)
}

/// Issues a transcript for the package that has `desk`, on its word that `student` placed that open order.
/// An agent of that desk may, under the order's ID: with a key of its own choosing, it could take the place
/// of a diploma, or pass for a later term. Anyone can order, a thief too, so it attests no degree or grade.
/// The transcript starts with the grant of `consent`, which only the student can have made.
public fun issue_ordered(
    office: &mut Office,
    version: &Version,
    federation: &Federation,
    authority: &Authority,
    desk: &UID,
    order: ID,
    key: vector<u8>,
    student: address,
    consent: Option<Consent>,
    draft: Draft,
    ctx: &mut TxContext,
): ID {
    let by = authority.accreditation();
    let is_agent = by.is_some() && team::works_at(federation, by.destroy_some(), desk.to_inner());
    let (key, permission) = if (is_agent) (order.to_bytes(), role::to_answer()) else (
        key,
        role::to_issue(),
    );
    let (kind, holder) = (TRANSCRIPT.to_string(), holder::student(student));
    check_issuer(office, version, federation, authority, permission, &key, &kind);
    let revision = revision::new(draft, federation, authority, &vector[]);
    assert!(
        !is_agent || revision.claims().all!(|it| *it.property().as_bytes() == NAME),
        ENameAlone,
    );
    let mut attestation = attestation::new(office, key, kind, holder, revision, option::none());
    if (consent.is_some()) {
        attestation.grants_mut().redeem(consent.destroy_some(), student, authority.act().at_ms())
    };
    publish(attestation, office, ctx)
}

/// Checking claims is most of the work of issuing, and a class repeats the same few lists of them.
public fun check_claims(
    version: &Version,
    federation: &Federation,
    authority: &Authority,
    claims: vector<Claim>,
): Checked {
    version.check();
    claims.do_ref!(|claim| office::check_claim(federation, authority, claim));
    Checked { federation: object::id(federation), act: authority.act(), claims }
}

/// As `issue`, but a claim that was checked for this very registrar is not checked again.
public fun issue_checked(
    office: &mut Office,
    version: &Version,
    federation: &Federation,
    authority: &Authority,
    key: vector<u8>,
    kind: String,
    holder: Holder,
    draft: Draft,
    checked: &Checked,
    ctx: &mut TxContext,
): ID {
    check_issuer(office, version, federation, authority, role::to_issue(), &key, &kind);
    let is_theirs = checked.federation == object::id(federation) && checked.act == authority.act();
    let standing = if (is_theirs) &checked.claims else &vector[];
    let revision = revision::new(draft, federation, authority, standing);
    let attestation = attestation::new(office, key, kind, holder, revision, option::none());
    publish(attestation, office, ctx)
}

/// Issues a credential in the place of a voided one, and gives it the line's record. The result must be
/// passed to `link_replacement`, where the voided one gives up the lead: that is a call of its own
/// because the two offices may or may not be the same object.
public fun issue_replacement(
    office: &mut Office,
    version: &Version,
    federation: &Federation,
    authority: &Authority,
    voided: &Attestation,
    key: vector<u8>,
    holder: Holder,
    draft: Draft,
    ctx: &mut TxContext,
): Replacement {
    let (mut record, ruling) = settlement::read(voided, federation);
    let (kind, voided) = (*voided.kind(), object::id(voided));
    check_issuer(office, version, federation, authority, role::to_issue(), &key, &kind);
    status::check_transition(record.leads() && ruling.is_void());
    let revision = revision::new(draft, federation, authority, &vector[]);
    let mut attestation = attestation::new(
        office,
        key,
        kind,
        holder,
        revision,
        option::some(voided),
    );
    let issue = settlement::entry_of(object::id(&attestation), ruling::issue(), authority);
    record.append(federation, issue.seating(attestation.holder().seat_before(0)), true);
    settlement::show(&mut attestation, federation, record);
    let replacement = publish(attestation, office, ctx);
    let issuer = authority.accreditation();
    Replacement { voided, replacement, issuer, federation: object::id(federation) }
}

public fun link_replacement(
    voided: &mut Attestation,
    version: &Version,
    federation: &Federation,
    office: &Office,
    authority: &Authority,
    link: Replacement,
) {
    version.check();
    let Replacement { voided: expected, replacement, issuer, federation: issued_in } = link;
    let same_issuer = issued_in == voided.federation() && issuer == authority.accreditation();
    assert!(expected == object::id(voided) && same_issuer, EWrongReplacement);
    voided.check_permitted(federation, office, authority, role::to_correct());
    let mut record = record::of(voided);
    status::check_transition(record.leads());
    record.append_outcome(settlement::entry_of(replacement, ruling::issue(), authority));
    record.pass_to(replacement);
    settlement::show(voided, federation, record);
    voided.announce(status::replaced(replacement), 0);
}

/// Adds a revision under the same ID. Live grants follow it; earlier copies verify as superseded.
public fun amend(
    attestation: &mut Attestation,
    version: &Version,
    federation: &Federation,
    office: &Office,
    authority: &Authority,
    draft: Draft,
) {
    check_amendable(attestation, version, federation, office, authority);
    let standing = attestation.current_revision().claims();
    let revision = revision::new(draft, federation, authority, standing);
    event::emit(Amended {
        attestation: object::id(attestation),
        revision: revision.number(),
        blob_id: revision.locations()[0].blob_id(),
    });
    let mut numbers = attestation.revision_numbers();
    numbers.push_back(revision.number());
    let mut record = record::of(attestation);
    let deed = ruling::amend(numbers, *revision.commitment());
    let entry = settlement::entry_of(object::id(attestation), deed, authority);
    record.append(federation, entry, false);
    attestation.add_revision(revision);
    settlement::show(attestation, federation, record);
}

/// Clients simulate this before paying for storage.
public fun check_amendable(
    attestation: &Attestation,
    version: &Version,
    federation: &Federation,
    office: &Office,
    authority: &Authority,
) {
    version.check();
    attestation.check_permitted(federation, office, authority, role::to_correct());
    let (record, ruling) = settlement::read(attestation, federation);
    attestation.check_open_if(record.leads() && !ruling.is_void());
    // Claims carry forward from the revision that is shown, so this would put an honest name to a thief's.
    let is_sound = ruling.is_issued() && &attestation.revision_numbers() == ruling.revisions();
    assert!(is_sound, ETaintedRevision);
}

fun check_issuer(
    office: &Office,
    version: &Version,
    federation: &Federation,
    authority: &Authority,
    permission: Permission,
    key: &vector<u8>,
    kind: &String,
) {
    version.check();
    office.check_permitted(federation, authority, permission);
    assert!(office::registrar(federation, authority) == office.accreditation(), ENotOwnOffice);
    property::check_name(kind);
    location::check_digest(key);
}

fun publish(attestation: Attestation, office: &mut Office, ctx: &mut TxContext): ID {
    let id = object::id(&attestation);
    let stored = attestation.current_revision().locations()[0];
    office_log::note(office, id, attestation.kind(), stored.blob_object());
    attestation.share(ctx);
    event::emit(Issued { attestation: id, office: object::id(office), blob_id: stored.blob_id() });
    id
}
