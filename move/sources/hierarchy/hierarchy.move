/// Grows and prunes a federation's tree: consortium, universities, faculties, registrars.
///
/// The cap accredits root authorities, and a holder of the right to accredit adds children. Scope
/// and time span only narrow on the way down. Only an ancestor or the cap revokes or reinstates, so
/// one university has no power over another's subtree.
module sheepskin::hierarchy;

use sheepskin::{
    accreditation::{Self, Right, Standing},
    authority::Authority,
    directory,
    federation::Federation,
    rule::Rule,
    scope::{Self, Scope},
    span::Span,
    staff,
    standing,
    team,
    version::Version
};
use std::string::String;
use sui::event;

const MAX_DEPTH: u8 = 8;

#[error(code = 0)]
const ENoRightToAccredit: vector<u8> = b"This accreditation gives no right to accredit others.";
#[error(code = 1)]
const ETooDeep: vector<u8> = b"A chain is at most 8 accreditations deep.";
#[error(code = 2)]
const EEmptyScope: vector<u8> = b"A scope must list at least one property.";
#[error(code = 3)]
const EScopeTooWide: vector<u8> = b"The scope is wider than the parent's or the federation's.";
#[error(code = 4)]
const ESpanTooLong: vector<u8> = b"The time span reaches outside the parent's.";
#[error(code = 5)]
const EFutureCompromise: vector<u8> = b"A compromise cannot be dated in the future.";
#[error(code = 6)]
const EStaffScope: vector<u8> = b"Staff have no scope but that of their office.";

public struct Accredited has copy, drop {
    federation: ID,
    accreditation: u32,
    parent: Option<u32>,
    holder: address,
}

public struct StandingChanged has copy, drop {
    federation: ID,
    accreditation: u32,
    standing: Standing,
}

public struct Delegated has copy, drop { federation: ID, accreditation: u32, property: String }

/// Adds a child of the authority, or a root if that is the cap, and returns its number.
public fun accredit(
    federation: &mut Federation,
    version: &Version,
    authority: &Authority,
    holder: address,
    name: String,
    right: Right,
    scope: Scope,
    span: Span,
): u32 {
    version.check();
    authority.check_federation(federation);
    let parent = authority.accreditation();
    parent.do!(|number| {
        let parent = federation.accreditation(number);
        assert!(!parent.may_attest(), ENoRightToAccredit);
        assert!(parent.depth() < MAX_DEPTH, ETooDeep);
        assert!(span.is_within(parent.span()), ESpanTooLong);
    });
    check_narrows(federation, parent, &scope);

    let child = accreditation::new(holder, name, parent, authority.rank() + 1, right, scope, span);
    let accreditation = federation.add_accreditation(child);
    directory::add(federation, version, accreditation);
    event::emit(Accredited { federation: object::id(federation), accreditation, parent, holder });
    accreditation
}

/// For a closed university or a rotated key: the subtree can do nothing new, and its degrees stand.
public fun retire(
    federation: &mut Federation,
    version: &Version,
    authority: &Authority,
    number: u32,
) {
    change_standing(
        federation,
        version,
        authority,
        number,
        accreditation::retired(authority.rank()),
    );
}

/// For a stolen key: as `retire`, and what the subtree did from `since_ms` on fails.
public fun declare_compromised(
    federation: &mut Federation,
    version: &Version,
    authority: &Authority,
    number: u32,
    since_ms: u64,
) {
    let asked = accreditation::compromised(authority.rank(), since_ms);
    change_standing(federation, version, authority, number, asked);
    assert!(since_ms <= authority.now_ms(), EFutureCompromise);
}

/// Clears a theft as a false alarm or, if there is none, a retirement, unless a higher authority declared it.
public fun reinstate(
    federation: &mut Federation,
    version: &Version,
    authority: &Authority,
    number: u32,
) {
    change_standing(federation, version, authority, number, accreditation::active());
}

/// A root is held to the federation's own rules, and so by induction is everyone below it.
fun check_narrows(federation: &Federation, parent: Option<u32>, scope: &Scope) {
    let properties = scope.properties();
    assert!(!properties.is_empty(), EEmptyScope);
    properties.do_ref!(|property| {
        let defined = federation.property(property).rule();
        let limit = if (parent.is_none()) option::some(*defined)
        else federation.accreditation(*parent.borrow()).scope().rule_for(property);
        let asked = scope.rule_for(property).destroy_some();
        assert!(limit.is_some_and!(|limit| asked.is_within(limit)), EScopeTooWide);
    });
}

fun change_standing(
    federation: &mut Federation,
    version: &Version,
    authority: &Authority,
    accreditation: u32,
    asked: Standing,
) {
    version.check();
    authority.check_oversees(federation, accreditation);
    standing::change(federation, accreditation, asked, authority.rank(), authority.now_ms());
    let office = federation.office_of(accreditation);
    if (office != accreditation && asked == accreditation::active()) {
        staff::check_one_seat(federation, accreditation)
    } else if (office != accreditation) {
        team::note_leaving(federation, office);
        if (asked.compromised_since().is_some()) {
            team::note_theft(
                federation,
                office,
                accreditation,
                authority.rank(),
                authority.now_ms(),
            )
        };
    };
    let standing = standing::of(federation, accreditation);
    event::emit(StandingChanged { federation: object::id(federation), accreditation, standing });
}

/// Gives a member a property that it does not have, such as one that was defined after it was accredited.
/// A rule that a member has never changes or goes, so whatever was in scope stays in scope.
public fun delegate(
    federation: &mut Federation,
    version: &Version,
    authority: &Authority,
    accreditation: u32,
    property: String,
    rule: Rule,
) {
    version.check();
    authority.check_oversees(federation, accreditation);
    let member = federation.accreditation(accreditation);
    assert!(!member.is_person(), EStaffScope);
    let mut added = scope::new();
    added.allow(property, rule);
    check_narrows(federation, member.parent(), &added);
    federation.accreditation_mut(accreditation).allow(property, rule);
    event::emit(Delegated { federation: object::id(federation), accreditation, property });
}
