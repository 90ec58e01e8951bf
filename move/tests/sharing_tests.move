#[test_only]
module sheepskin::sharing_tests;

use sheepskin::{samples, world};
use std::unit_test::assert_eq;

const REGISTRAR: u32 = 2;
const ALICE: address = @0xA11CE;
const BOB: address = @0xB0B;
const EMPLOYER: address = @0xE0;
const WEEK: u64 = 7 * 24 * 60 * 60 * 1000;

#[test]
fun grants_are_numbered_without_reuse() {
    let mut w = world::new();
    assert_eq!(w.grant(ALICE, EMPLOYER, WEEK), 1);
    w.end_grant(ALICE, 1);
    assert_eq!(w.grant(ALICE, EMPLOYER, WEEK), 2);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::attestation::ENotStudent)]
fun only_the_student_grants() {
    let mut w = world::new();
    w.grant(ALICE, EMPLOYER, WEEK);
    w.grant(EMPLOYER, BOB, WEEK);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::ENotStudent)]
fun only_the_student_ends_a_grant() {
    let mut w = world::new();
    w.grant(ALICE, EMPLOYER, WEEK);
    w.end_grant(BOB, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::grants::EUnknownGrant)]
fun only_a_known_grant_ends() {
    let mut w = world::new();
    w.end_grant(ALICE, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::grants::EBadDuration)]
fun a_grant_lasts_some_time() {
    let mut w = world::new();
    w.grant(ALICE, EMPLOYER, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::grants::EBadDuration)]
fun a_grant_does_not_last_for_ever() {
    let mut w = world::new();
    w.grant(ALICE, EMPLOYER, 262 * WEEK);
    abort
}

#[test, expected_failure(abort_code = sheepskin::grants::ETermsTooLong)]
fun terms_are_limited() {
    let mut w = world::new();
    w.grant_with(ALICE, EMPLOYER, WEEK, samples::bytes(3073, 0));
    abort
}

#[test, expected_failure(abort_code = sheepskin::grants::ETooManyGrants)]
fun live_grants_are_limited() {
    let mut w = world::new();
    41u64.do!(|_| w.grant(ALICE, EMPLOYER, WEEK));
    abort
}

#[test]
fun an_expired_grant_makes_room() {
    let mut w = world::new();
    40u64.do!(|_| w.grant(ALICE, EMPLOYER, WEEK));
    w.advance(WEEK);
    assert_eq!(w.grant(ALICE, EMPLOYER, WEEK), 41);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::sharing::ENotActive)]
fun a_suspended_credential_is_not_shared() {
    let mut w = world::new();
    w.suspend(REGISTRAR);
    w.grant(ALICE, EMPLOYER, WEEK);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::EClosed)]
fun an_erased_credential_is_not_shared() {
    let mut w = world::new();
    w.erase(ALICE);
    w.grant(ALICE, EMPLOYER, WEEK);
    abort
}

#[test]
fun a_location_is_added_and_the_commitment_stays() {
    let mut w = world::new();
    w.add_location(ALICE, 0);
    assert_eq!(w.attestation().current_revision().locations().length(), 2);
    w.expect_copy(0, b"valid");
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::attestation::ENotStudent)]
fun only_the_student_adds_a_location() {
    let mut w = world::new();
    w.add_location(BOB, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::EClosed)]
fun an_erased_credential_gets_no_location() {
    let mut w = world::new();
    w.erase(ALICE);
    w.add_location(ALICE, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::EClosed)]
fun a_credential_is_erased_once() {
    let mut w = world::new();
    w.erase(ALICE);
    w.erase(ALICE);
    abort
}

#[test, expected_failure(abort_code = sheepskin::grants::EUnknownGrant)]
fun erasure_leaves_no_grant_behind() {
    let mut w = world::new();
    w.grant(ALICE, EMPLOYER, WEEK);
    w.erase(ALICE);
    w.end_grant(ALICE, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::sharing::EUnknownRevision)]
fun a_location_is_for_a_known_revision() {
    let mut w = world::new();
    w.add_location(ALICE, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::revision::ETooManyLocations)]
fun locations_are_limited() {
    let mut w = world::new();
    16u64.do!(|_| w.add_location(ALICE, 0));
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun a_grant_that_is_kept_as_a_record_admits_nobody() {
    let mut w = world::new();
    let grant = w.grant(ALICE, EMPLOYER, 1000);
    w.expire_grant(ALICE, grant);
    w.read(EMPLOYER, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::ENotStudent)]
fun only_the_student_expires_a_grant() {
    let mut w = world::new();
    let grant = w.grant(ALICE, EMPLOYER, 1000);
    w.expire_grant(EMPLOYER, grant);
    abort
}

#[test, expected_failure(abort_code = sheepskin::grants::EGrantOver)]
fun a_grant_expires_once() {
    let mut w = world::new();
    let grant = w.grant(ALICE, EMPLOYER, 1000);
    w.expire_grant(ALICE, grant);
    w.expire_grant(ALICE, grant);
    abort
}

#[test]
fun a_grant_that_ran_out_gets_more_time_again_and_again() {
    let mut w = world::new();
    let grant = w.grant(ALICE, EMPLOYER, WEEK);
    w.advance(WEEK + 1);
    w.extend_grant(ALICE, grant, WEEK);
    w.advance(WEEK + 1);
    w.extend_grant(ALICE, grant, WEEK);
    w.advance(WEEK - 1000);
    w.read(EMPLOYER, 0);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun more_time_counts_from_now() {
    let mut w = world::new();
    let grant = w.grant(ALICE, EMPLOYER, WEEK);
    w.advance(1000);
    w.extend_grant(ALICE, grant, WEEK);
    w.advance(WEEK);
    w.read(EMPLOYER, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::grants::EGrantOver)]
fun a_withdrawn_grant_gets_no_more_time_even_if_it_ended_on_a_whole_second() {
    let mut w = world::new();
    let grant = w.grant(ALICE, EMPLOYER, WEEK);
    w.advance(1000);
    w.expire_grant(ALICE, grant);
    w.extend_grant(ALICE, grant, WEEK);
    abort
}

#[test, expected_failure(abort_code = sheepskin::grants::EGrantOver)]
fun a_grant_that_was_withdrawn_at_once_gets_no_more_time() {
    let mut w = world::new();
    let grant = w.grant(ALICE, EMPLOYER, WEEK);
    w.expire_grant(ALICE, grant);
    w.extend_grant(ALICE, grant, WEEK);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::ENotStudent)]
fun only_the_student_gives_more_time() {
    let mut w = world::new();
    let grant = w.grant(ALICE, EMPLOYER, WEEK);
    w.extend_grant(EMPLOYER, grant, WEEK);
    abort
}

#[test, expected_failure(abort_code = sheepskin::sharing::ENotActive)]
fun a_suspended_credential_gets_no_more_time() {
    let mut w = world::new();
    let grant = w.grant(ALICE, EMPLOYER, WEEK);
    w.suspend(REGISTRAR);
    w.extend_grant(ALICE, grant, WEEK);
    abort
}

#[test, expected_failure(abort_code = sheepskin::grants::EBadDuration)]
fun more_time_is_at_most_five_years() {
    let mut w = world::new();
    let grant = w.grant(ALICE, EMPLOYER, WEEK);
    w.extend_grant(ALICE, grant, 262 * WEEK);
    abort
}
