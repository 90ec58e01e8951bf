#[test_only]
module sheepskin::hierarchy_tests;

use sheepskin::{rule, samples, scope, span, world};
use std::unit_test::assert_eq;

const CAP: u32 = 999;
const UNIVERSITY: u32 = 0;
const FACULTY: u32 = 1;
const REGISTRAR: u32 = 2;
const DEPUTY: u32 = 3;
const RIVAL: u32 = 4;
const ALICE: address = @0xA11CE;

#[test]
fun a_chain_is_linked_by_parent_and_depth() {
    let w = world::new();
    let registrar = w.federation().accreditation(REGISTRAR);
    assert_eq!(registrar.parent(), option::some(FACULTY));
    assert_eq!(registrar.depth(), 3);
    assert_eq!(w.federation().accreditation(UNIVERSITY).parent(), option::none());
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::hierarchy::ENoRightToAccredit)]
fun a_registrar_accredits_nobody() {
    let mut w = world::new();
    w.delegate(REGISTRAR, b"year", rule::greater_than(2000));
    abort
}

#[test]
fun a_chain_may_be_eight_deep() {
    let mut w = world::new();
    let last = descend(&mut w, 6);
    assert_eq!(w.federation().accreditation(last).depth(), 8);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::hierarchy::ETooDeep)]
fun a_chain_is_not_nine_deep() {
    let mut w = world::new();
    descend(&mut w, 7);
    abort
}

#[test, expected_failure(abort_code = sheepskin::hierarchy::EEmptyScope)]
fun an_empty_scope_is_not_a_free_hand() {
    let mut w = world::new();
    w.accredit(FACULTY, true, scope::new(), samples::always());
    abort
}

#[test, expected_failure(abort_code = sheepskin::hierarchy::EScopeTooWide)]
fun a_child_cannot_ask_for_any() {
    let mut w = world::new();
    w.delegate(FACULTY, b"year", rule::any());
    abort
}

#[test, expected_failure(abort_code = sheepskin::hierarchy::EScopeTooWide)]
fun a_child_cannot_loosen_a_shape() {
    let mut w = world::new();
    w.delegate(FACULTY, b"year", rule::greater_than(1999));
    abort
}

#[test, expected_failure(abort_code = sheepskin::hierarchy::EScopeTooWide)]
fun a_child_cannot_add_a_property() {
    let mut w = world::new();
    w.delegate(FACULTY, b"phd", rule::any());
    abort
}

#[test, expected_failure(abort_code = sheepskin::hierarchy::EScopeTooWide)]
fun the_federations_limits_bind_a_root() {
    let mut w = world::new();
    w.delegate(CAP, b"year", rule::greater_than(1949));
    abort
}

#[test, expected_failure(abort_code = sheepskin::hierarchy::ESpanTooLong)]
fun a_child_cannot_outlast_its_parent() {
    let mut w = world::new();
    let parent = w.accredit(FACULTY, false, samples::scope(), span::new(0, 5000));
    w.accredit(parent, true, samples::scope(), span::new(0, 5001));
    abort
}

#[test, expected_failure(abort_code = sheepskin::hierarchy::ESpanTooLong)]
fun a_child_cannot_predate_its_parent() {
    let mut w = world::new();
    let parent = w.accredit(FACULTY, false, samples::scope(), span::new(1, 5000));
    w.accredit(parent, true, samples::scope(), span::new(0, 5000));
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotInForce)]
fun an_accreditation_expires() {
    let mut w = world::new();
    let member = w.accredit(FACULTY, true, samples::scope(), span::new(0, 5000));
    w.advance(4000);
    w.authority(member);
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotInForce)]
fun retirement_cascades() {
    let mut w = world::new();
    w.retire(CAP, UNIVERSITY);
    w.attest_year(2026);
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotInForce)]
fun compromise_cascades() {
    let mut w = world::new();
    w.compromise(CAP, UNIVERSITY, 1000);
    w.attest_year(2026);
    abort
}

#[test]
fun degrees_outlive_a_retired_university() {
    let mut w = world::new();
    w.retire(CAP, UNIVERSITY);
    w.expect(b"valid");
    w.read(ALICE, 0);
    w.end();
}

#[test]
fun a_compromise_fails_what_descendants_issued_from_then_on() {
    let mut w = world::new();
    w.advance(1);
    w.compromise(CAP, UNIVERSITY, 1001);
    w.expect(b"valid");
    w.compromise(CAP, UNIVERSITY, 1000);
    w.expect(b"issuer_compromised");
    w.restore(CAP, UNIVERSITY);
    w.expect(b"valid");
    w.attest_year(2026);
    w.end();
}

#[test]
fun a_compromise_elsewhere_fails_nothing() {
    let mut w = world::new();
    w.compromise(CAP, RIVAL, 0);
    w.compromise(FACULTY, DEPUTY, 0);
    w.expect(b"valid");
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::hierarchy::EFutureCompromise)]
fun a_compromise_is_not_dated_ahead() {
    let mut w = world::new();
    w.compromise(FACULTY, REGISTRAR, 1001);
    abort
}

#[test, expected_failure(abort_code = sheepskin::accreditation::EAlreadyRevoked)]
fun a_compromise_is_not_moved_later() {
    let mut w = world::new();
    w.compromise(FACULTY, REGISTRAR, 500);
    w.compromise(FACULTY, REGISTRAR, 600);
    abort
}

#[test]
fun a_compromise_is_not_softened_to_retirement() {
    let mut w = world::new();
    w.compromise(FACULTY, REGISTRAR, 500);
    w.retire(UNIVERSITY, REGISTRAR);
    w.expect(b"issuer_compromised");
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotAncestor)]
fun a_rival_has_no_power_here() {
    let mut w = world::new();
    w.retire(RIVAL, REGISTRAR);
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotAncestor)]
fun a_rival_cannot_reinstate() {
    let mut w = world::new();
    w.retire(FACULTY, REGISTRAR);
    w.restore(RIVAL, REGISTRAR);
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotAncestor)]
fun a_sibling_has_no_power() {
    let mut w = world::new();
    w.compromise(DEPUTY, REGISTRAR, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotAncestor)]
fun a_child_has_no_power_over_its_parent() {
    let mut w = world::new();
    w.retire(FACULTY, UNIVERSITY);
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotAncestor)]
fun nobody_is_their_own_ancestor() {
    let mut w = world::new();
    w.compromise(REGISTRAR, REGISTRAR, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotInForce)]
fun a_revoked_party_cannot_reinstate_itself() {
    let mut w = world::new();
    w.retire(CAP, UNIVERSITY);
    w.restore(UNIVERSITY, UNIVERSITY);
    abort
}

#[test, expected_failure(abort_code = sheepskin::accreditation::EOutranked)]
fun a_faculty_cannot_lift_the_universitys_revocation() {
    let mut w = world::new();
    w.retire(UNIVERSITY, REGISTRAR);
    w.restore(FACULTY, REGISTRAR);
    abort
}

#[test, expected_failure(abort_code = sheepskin::accreditation::EOutranked)]
fun clearing_a_theft_leaves_a_higher_ranks_retirement() {
    let mut w = world::new();
    w.retire(UNIVERSITY, REGISTRAR);
    w.compromise(FACULTY, REGISTRAR, 0);
    w.restore(FACULTY, REGISTRAR);
    w.expect(b"valid");
    assert!(w.keeper().is_none());
    w.restore(FACULTY, REGISTRAR);
    abort
}

#[test, expected_failure(abort_code = sheepskin::accreditation::EOutranked)]
fun a_university_can_take_over_a_faculty_revocation() {
    let mut w = world::new();
    w.retire(FACULTY, REGISTRAR);
    w.retire(UNIVERSITY, REGISTRAR);
    w.restore(FACULTY, REGISTRAR);
    abort
}

#[test, expected_failure(abort_code = sheepskin::accreditation::ENotRevoked)]
fun only_the_revoked_are_reinstated() {
    let mut w = world::new();
    w.restore(FACULTY, REGISTRAR);
    abort
}

/// Hangs that many accreditations below the faculty, each below the last.
fun descend(w: &mut world::World, levels: u64): u32 {
    let mut last = FACULTY;
    levels.do!(|_| last = w.accredit(last, false, samples::scope(), samples::always()));
    last
}
