#[test_only]
module sheepskin::policy_tests;

use sheepskin::{holder, samples, world};

const FACULTY: u32 = 1;
const REGISTRAR: u32 = 2;
const RIVAL_REGISTRAR: u32 = 5;
const ALICE: address = @0xA11CE;
const BOB: address = @0xB0B;
const EMPLOYER: address = @0xE0;
const WEEK: u64 = 7 * 24 * 60 * 60 * 1000;

#[test]
fun the_student_reads_every_revision_whatever_the_status() {
    let mut w = world::new();
    w.amend(REGISTRAR, 1);
    w.revoke(REGISTRAR);
    w.read(ALICE, 0);
    w.read(ALICE, 1);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun a_stranger_is_refused() {
    let mut w = world::new();
    w.read(BOB, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun the_registrar_is_refused() {
    let mut w = world::new();
    w.read(world::address_of(REGISTRAR), 0);
    abort
}

#[test]
fun a_grantee_reads_until_the_last_millisecond() {
    let mut w = world::new();
    w.grant(ALICE, EMPLOYER, WEEK);
    w.advance(WEEK - 1);
    w.read(EMPLOYER, 0);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun a_grantee_is_refused_from_the_millisecond_of_expiry() {
    let mut w = world::new();
    w.grant(ALICE, EMPLOYER, WEEK);
    w.advance(WEEK);
    w.read(EMPLOYER, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun a_grant_admits_nobody_else() {
    let mut w = world::new();
    w.grant(ALICE, EMPLOYER, WEEK);
    w.read(BOB, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun an_ended_grant_admits_nobody() {
    let mut w = world::new();
    w.grant(ALICE, EMPLOYER, WEEK);
    w.end_grant(ALICE, 1);
    w.read(EMPLOYER, 0);
    abort
}

#[test]
fun a_grant_follows_an_amendment() {
    let mut w = world::new();
    w.grant(ALICE, EMPLOYER, WEEK);
    w.amend(REGISTRAR, 1);
    w.read(EMPLOYER, 1);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun a_grantee_does_not_read_old_revisions() {
    let mut w = world::new();
    w.grant(ALICE, EMPLOYER, WEEK);
    w.amend(REGISTRAR, 1);
    w.read(EMPLOYER, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun suspension_stops_a_grantee() {
    let mut w = world::new();
    w.grant(ALICE, EMPLOYER, WEEK);
    w.suspend(REGISTRAR);
    w.read(EMPLOYER, 0);
    abort
}

#[test]
fun reinstatement_revives_a_grant() {
    let mut w = world::new();
    w.grant(ALICE, EMPLOYER, WEEK);
    w.revoke(REGISTRAR);
    w.reinstate(REGISTRAR);
    w.read(EMPLOYER, 0);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun voiding_stops_even_the_holder() {
    let mut w = world::new();
    w.void(REGISTRAR);
    w.read(ALICE, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun erasure_stops_even_the_student() {
    let mut w = world::new();
    w.erase(ALICE);
    w.read(ALICE, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::EWrongIdentity)]
fun a_future_revisions_key_is_not_released() {
    let mut w = world::new();
    w.read(ALICE, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::EWrongIdentity)]
fun ones_own_credential_does_not_open_anothers() {
    let mut w = world::new();
    let id = w.document_id(0);
    let bobs = w.issue(REGISTRAR, 1, holder::student(BOB), vector[]);
    let _alices = w.focus(bobs);
    w.read_identity(BOB, id);
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::EWrongIdentity)]
fun a_ciphertext_that_was_never_attested_stays_shut() {
    let mut w = world::new();
    let mut id = w.document_id(0);
    id.pop_back();
    id.push_back(0xAB);
    w.read_identity(ALICE, id);
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::EWrongIdentity)]
fun a_longer_identity_is_refused() {
    let mut w = world::new();
    let mut id = w.document_id(0);
    id.push_back(0);
    w.read_identity(ALICE, id);
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::EWrongIdentity)]
fun a_shorter_identity_is_refused() {
    let mut w = world::new();
    let mut id = w.document_id(0);
    id.pop_back();
    w.read_identity(ALICE, id);
    abort
}

#[test]
fun a_student_reads_their_own_notes() {
    let mut w = world::new();
    w.read_notes(ALICE, samples::identity(2, ALICE));
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::policy::EWrongIdentity)]
fun nobody_reads_anothers_notes() {
    let mut w = world::new();
    w.read_notes(BOB, samples::identity(2, ALICE));
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::EWrongIdentity)]
fun the_notes_policy_serves_no_other_tag() {
    let mut w = world::new();
    w.read_notes(ALICE, samples::identity(3, ALICE));
    abort
}

#[test]
fun the_registrar_reads_the_office_secret() {
    let mut w = world::new();
    w.read_secret(world::address_of(REGISTRAR));
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun the_faculty_does_not() {
    let mut w = world::new();
    w.read_secret(world::address_of(FACULTY));
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun a_retired_registrar_does_not() {
    let mut w = world::new();
    w.retire(FACULTY, REGISTRAR);
    w.read_secret(world::address_of(REGISTRAR));
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::EWrongIdentity)]
fun ones_own_office_does_not_open_anothers() {
    let mut w = world::new();
    let id = samples::identity(3, object::id_address(w.office()));
    w.present_office_of(RIVAL_REGISTRAR);
    w.read_secret_identity(world::address_of(RIVAL_REGISTRAR), id);
    abort
}
