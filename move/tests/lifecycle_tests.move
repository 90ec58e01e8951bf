#[test_only]
module sheepskin::lifecycle_tests;

use sheepskin::{attestation, world};
use std::unit_test::assert_eq;
use sui::event;

const CAP: u32 = 999;
const UNIVERSITY: u32 = 0;
const FACULTY: u32 = 1;
const REGISTRAR: u32 = 2;
const DEPUTY: u32 = 3;
const RIVAL: u32 = 4;
const RIVAL_REGISTRAR: u32 = 5;
const ALICE: address = @0xA11CE;

#[test]
fun a_credential_is_suspended_revoked_and_reinstated() {
    let mut w = world::new();
    w.suspend(REGISTRAR);
    w.expect(b"suspended");
    w.revoke(REGISTRAR);
    w.expect(b"revoked");
    w.reinstate(REGISTRAR);
    assert_eq!(event::events_by_type<attestation::StatusChanged>().length(), 1);
    w.expect(b"valid");
    w.end();
}

#[test]
fun an_ancestor_overrules_the_office() {
    let mut w = world::new();
    w.revoke(REGISTRAR);
    w.reinstate(UNIVERSITY);
    w.revoke(CAP);
    w.expect(b"revoked");
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::status::EOutranked)]
fun the_office_does_not_overrule_an_ancestor() {
    let mut w = world::new();
    w.revoke(FACULTY);
    w.reinstate(REGISTRAR);
    abort
}

#[test]
fun a_stolen_credential_that_an_ancestor_suspended_can_be_voided_and_replaced() {
    let mut w = world::new();
    w.suspend(FACULTY);
    w.void(REGISTRAR);
    w.replace(REGISTRAR, 1);
    w.expect(b"voided");
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::status::EOutranked)]
fun an_ancestor_takes_over_the_offices_revocation() {
    let mut w = world::new();
    w.revoke(REGISTRAR);
    w.revoke(UNIVERSITY);
    w.reinstate(REGISTRAR);
    abort
}

#[test, expected_failure(abort_code = sheepskin::status::EBadTransition)]
fun the_same_rank_says_it_once() {
    let mut w = world::new();
    w.revoke(REGISTRAR);
    w.revoke(REGISTRAR);
    abort
}

#[test]
fun a_successor_confirms_a_thiefs_revocation() {
    let mut w = world::new();
    w.advance(10);
    w.revoke(REGISTRAR);
    w.compromise(FACULTY, REGISTRAR, 1005);
    w.appoint(FACULTY, DEPUTY);
    w.revoke(DEPUTY);
    w.undo(FACULTY);
    w.expect(b"revoked");
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::record::ETooManyChanges)]
fun reinstatements_are_limited() {
    let mut w = world::new();
    129u64.do!(|_| {
        w.suspend(REGISTRAR);
        w.reinstate(REGISTRAR);
    });
    abort
}

#[test]
fun an_amendment_built_on_a_thiefs_falls_with_it() {
    let mut w = world::new();
    w.advance(10);
    w.amend(REGISTRAR, 1);
    w.retire(FACULTY, REGISTRAR);
    w.appoint(FACULTY, DEPUTY);
    w.amend(DEPUTY, 2);
    w.compromise(FACULTY, REGISTRAR, 1005);
    w.expect(b"issuer_compromised");
    w.expect_copy(0, b"valid");
    w.undo(FACULTY);
    w.expect_copy(0, b"valid");
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::attestation::EWrongOffice)]
fun another_offices_ancestor_undoes_nothing() {
    let mut w = world::new();
    w.present_office_of(RIVAL_REGISTRAR);
    w.undo(RIVAL);
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotAncestor)]
fun a_rival_revokes_nothing() {
    let mut w = world::new();
    w.revoke(RIVAL);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::EWrongOffice)]
fun a_rivals_own_office_does_not_help() {
    let mut w = world::new();
    w.present_office_of(RIVAL_REGISTRAR);
    w.revoke(RIVAL_REGISTRAR);
    abort
}

#[test, expected_failure(abort_code = sheepskin::status::EBadTransition)]
fun a_revocation_is_not_softened_to_a_suspension() {
    let mut w = world::new();
    w.revoke(REGISTRAR);
    w.suspend(REGISTRAR);
    abort
}

#[test, expected_failure(abort_code = sheepskin::status::EBadTransition)]
fun voiding_is_final() {
    let mut w = world::new();
    w.void(REGISTRAR);
    w.reinstate(CAP);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::ENotKeeper)]
fun only_the_office_voids() {
    let mut w = world::new();
    w.void(UNIVERSITY);
    abort
}

#[test]
fun erasure_never_hides_a_revocation() {
    let mut w = world::new();
    w.erase(ALICE);
    w.expect(b"erased");
    w.suspend(REGISTRAR);
    w.expect(b"suspended");
    w.revoke(REGISTRAR);
    w.expect(b"revoked");
    w.reinstate(REGISTRAR);
    w.compromise(FACULTY, REGISTRAR, 0);
    w.expect(b"issuer_compromised");
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::attestation::ENotStudent)]
fun only_the_student_erases() {
    let mut w = world::new();
    w.erase(world::address_of(REGISTRAR));
    abort
}

#[test]
fun a_thiefs_amendment_and_voiding_are_undone() {
    let mut w = world::new();
    w.advance(10);
    w.amend(REGISTRAR, 1);
    w.advance(10);
    w.amend(REGISTRAR, 2);
    w.compromise(FACULTY, REGISTRAR, 1015);
    w.expect(b"issuer_compromised");
    w.restore(FACULTY, REGISTRAR);
    w.void(REGISTRAR);
    w.compromise(FACULTY, REGISTRAR, 1015);
    w.undo(FACULTY);
    w.expect_copy(1, b"valid");
    w.expect_copy(2, b"issuer_compromised");
    w.read(ALICE, 1);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::attestation::EWrongRevision)]
fun an_undone_revisions_number_is_not_used_again() {
    let mut w = world::new();
    w.advance(10);
    w.amend(REGISTRAR, 1);
    w.compromise(FACULTY, REGISTRAR, 1005);
    w.undo(FACULTY);
    w.appoint(FACULTY, DEPUTY);
    w.amend(DEPUTY, 1);
    abort
}

#[test]
fun a_thiefs_reinstatement_does_not_count() {
    let mut w = world::new();
    w.revoke(REGISTRAR);
    w.advance(10);
    w.reinstate(REGISTRAR);
    w.compromise(FACULTY, REGISTRAR, 1005);
    w.expect(b"revoked");
    w.undo(UNIVERSITY);
    w.expect(b"revoked");
    w.end();
}

#[test]
fun undoing_keeps_honest_changes() {
    let mut w = world::new();
    w.advance(10);
    w.suspend(REGISTRAR);
    w.revoke(UNIVERSITY);
    w.compromise(FACULTY, REGISTRAR, 1005);
    w.undo(FACULTY);
    w.expect(b"revoked");
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::issuance::ETaintedRevision)]
fun an_amendment_does_not_launder_a_forgery() {
    let mut w = world::new();
    w.compromise(FACULTY, REGISTRAR, 0);
    w.appoint(FACULTY, DEPUTY);
    w.amend(DEPUTY, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::lifecycle::ENothingToUndo)]
fun honest_work_is_not_undone() {
    let mut w = world::new();
    w.revoke(REGISTRAR);
    w.retire(FACULTY, REGISTRAR);
    w.undo(FACULTY);
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotAncestor)]
fun a_rival_undoes_nothing() {
    let mut w = world::new();
    w.revoke(REGISTRAR);
    w.compromise(FACULTY, REGISTRAR, 0);
    w.undo(RIVAL);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::EForeignFederation)]
fun a_verdict_needs_the_credentials_own_federation() {
    let (w, _cap) = world::new().present_other_federation();
    w.expect(b"valid");
    abort
}
