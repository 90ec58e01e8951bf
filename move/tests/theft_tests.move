/// What a thief does to a line, and what is left of it once the theft is dated.
#[test_only]
module sheepskin::theft_tests;

use sheepskin::{attestation::Attestation, lifecycle, samples, world::{Self, World}};
use std::unit_test::destroy;

const CAP: u32 = 999;
const UNIVERSITY: u32 = 0;
const FACULTY: u32 = 1;
const REGISTRAR: u32 = 2;
const DEPUTY: u32 = 3;
const ALICE: address = @0xA11CE;
const EMPLOYER: address = @0xE0;
const STOLEN_MS: u64 = 1005;
const WRONG_RECIPIENT: u8 = 4;

/// A thief has voided the diploma and replaced it. Later actions concern the replacement.
fun with_thiefs_replacement(): (World, Attestation) {
    let mut w = world::new();
    w.advance(10);
    w.void(REGISTRAR);
    let original = w.replace_and_follow(REGISTRAR, 1);
    (w, original)
}

/// Dates the theft, passes the lead back, and turns to the original. Returns the replacement.
fun date_and_settle(w: &mut World, mut original: Attestation): Attestation {
    w.compromise(FACULTY, REGISTRAR, STOLEN_MS);
    assert!(lifecycle::awaits(w.attestation(), w.federation()).contains(&object::id(&original)));
    assert!(w.settle_line(&mut original));
    w.focus(original)
}

#[test]
fun the_original_comes_back_and_only_one_of_the_two_is_ever_valid() {
    let (mut w, original) = with_thiefs_replacement();
    let mut replacement = date_and_settle(&mut w, original);
    w.expect(b"valid");
    w.read(ALICE, 0);
    assert!(replacement.is_closed() && !w.settle_line(&mut replacement));

    w.restore(FACULTY, REGISTRAR);
    w.expect(b"voided");
    let original = w.focus(replacement);
    w.expect(b"voided");
    let mut replacement = w.focus(original);
    assert!(w.settle_line(&mut replacement));
    let original = w.focus(replacement);
    assert!(original.is_closed());
    destroy(original);
    w.expect(b"valid");
    w.end();
}

#[test]
fun undoing_the_original_alone_escapes_no_revocation_of_the_replacement() {
    let (mut w, original) = with_thiefs_replacement();
    w.revoke(CAP);
    w.compromise(FACULTY, REGISTRAR, STOLEN_MS);
    let replacement = w.focus(original);
    w.undo(FACULTY);
    w.expect(b"voided");
    let mut original = w.focus(replacement);
    w.settle_line(&mut original);
    destroy(w.focus(original));
    w.expect(b"revoked");
    w.end();
}

#[test]
fun a_second_void_sheds_no_suspension() {
    let (mut w, original) = with_thiefs_replacement();
    w.suspend(CAP);
    w.void(REGISTRAR);
    destroy(date_and_settle(&mut w, original));
    w.expect(b"suspended");
    w.end();
}

#[test]
fun a_reinstatement_lifts_no_revocation_that_a_thief_had_hidden() {
    let mut w = world::new();
    w.revoke(REGISTRAR);
    w.advance(10);
    w.reinstate(REGISTRAR);
    w.suspend(UNIVERSITY);
    w.reinstate(UNIVERSITY);
    w.compromise(FACULTY, REGISTRAR, STOLEN_MS);
    w.expect(b"revoked");
    w.end();
}

#[test]
fun a_thief_who_fills_the_offices_room_pushes_nothing_out_and_stops_no_successor() {
    let mut w = world::new();
    w.revoke(REGISTRAR);
    w.advance(10);
    127u64.do!(|_| {
        w.reinstate(REGISTRAR);
        w.suspend(REGISTRAR);
    });
    w.compromise(FACULTY, REGISTRAR, STOLEN_MS);
    w.appoint(FACULTY, DEPUTY);
    w.expect(b"revoked");
    w.reinstate(DEPUTY);
    w.expect(b"valid");
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::record::ETooManyChanges)]
fun a_thief_cannot_fill_a_record_with_keys() {
    let mut w = world::new();
    w.retire(FACULTY, REGISTRAR);
    17u64.do!(|_| {
        let successor = w.accredit(FACULTY, true, samples::scope(), samples::always());
        w.appoint(FACULTY, successor);
        w.suspend(successor);
        w.reinstate(successor);
    });
    abort
}

#[test]
fun an_amendment_is_set_aside_and_comes_back_if_the_alarm_was_false() {
    let mut w = world::new();
    w.advance(10);
    w.amend(REGISTRAR, 1);
    w.compromise(FACULTY, REGISTRAR, STOLEN_MS);
    assert!(w.settle() && !w.settle());
    w.expect_copy(0, b"valid");
    w.restore(FACULTY, REGISTRAR);
    w.expect(b"superseded");
    w.settle();
    w.expect_copy(1, b"valid");
    w.read(ALICE, 1);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::issuance::ETaintedRevision)]
fun no_amendment_is_built_on_a_thiefs_that_is_still_shown() {
    let mut w = world::new();
    w.advance(10);
    w.amend(REGISTRAR, 1);
    w.compromise(FACULTY, REGISTRAR, STOLEN_MS);
    w.appoint(FACULTY, DEPUTY);
    w.amend(DEPUTY, 2);
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun a_settled_forgery_opens_to_no_grantee() {
    let mut w = world::new();
    w.grant(ALICE, EMPLOYER, 1000);
    w.compromise(FACULTY, REGISTRAR, 0);
    w.settle();
    w.read(ALICE, 0);
    w.read(EMPLOYER, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::status::EBadTransition)]
fun what_has_lost_the_lead_is_not_replaced_again() {
    let (mut w, original) = with_thiefs_replacement();
    let _replacement = w.focus(original);
    w.replace(REGISTRAR, 2);
    abort
}

#[test]
fun another_reason_is_recorded() {
    let mut w = world::new();
    w.revoke_for(REGISTRAR, 2);
    w.revoke_for(REGISTRAR, 3);
    assert!(w.attestation().changes()[1].reason() == 3);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::status::EOutranked)]
fun the_office_does_not_change_an_ancestors_reason() {
    let mut w = world::new();
    w.revoke_for(CAP, 2);
    w.revoke_for(REGISTRAR, 3);
    abort
}

#[test]
fun lifting_a_suspension_lifts_no_revocation_that_a_false_alarm_had_hidden() {
    let mut w = world::new();
    w.suspend(REGISTRAR);
    w.advance(10);
    w.revoke(FACULTY);
    w.compromise(UNIVERSITY, FACULTY, STOLEN_MS);
    w.reinstate(CAP);
    w.expect(b"valid");
    w.restore(UNIVERSITY, FACULTY);
    w.expect(b"revoked");
    w.end();
}

#[test]
fun reinstating_a_replacement_lifts_nothing_that_concerned_the_original_alone() {
    let mut w = world::new();
    w.revoke(REGISTRAR);
    w.revoke_for(REGISTRAR, WRONG_RECIPIENT);
    w.advance(10);
    w.void(REGISTRAR);
    let original = w.replace_and_follow(REGISTRAR, 1);
    w.reinstate(CAP);
    w.expect(b"valid");
    destroy(date_and_settle(&mut w, original));
    w.expect(b"revoked");
    w.end();
}

#[test]
fun an_amendment_of_a_forgery_is_set_aside() {
    let mut w = world::new();
    w.retire(FACULTY, REGISTRAR);
    w.appoint(FACULTY, DEPUTY);
    w.amend(DEPUTY, 1);
    w.compromise(FACULTY, REGISTRAR, 0);
    w.settle();
    assert!(w.attestation().revision_numbers() == vector[0]);
    w.end();
}
