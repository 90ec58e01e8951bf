#[test_only]
module sheepskin::office_tests;

use sheepskin::{holder, samples, world};

const CAP: u32 = 999;
const UNIVERSITY: u32 = 0;
const FACULTY: u32 = 1;
const REGISTRAR: u32 = 2;
const DEPUTY: u32 = 3;
const RIVAL: u32 = 4;
const RIVAL_REGISTRAR: u32 = 5;
const BOB: address = @0xB0B;
const THIEF: address = @0xBAD;

#[test, expected_failure(abort_code = sheepskin::office::ENoRightToAttest)]
fun a_faculty_opens_no_office() {
    let mut w = world::new();
    let _office = w.open_office(FACULTY);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::EOfficeExists)]
fun a_registrar_has_one_office() {
    let mut w = world::new();
    let _office = w.open_office(REGISTRAR);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::ESecretTooLong)]
fun the_secret_is_limited() {
    let mut w = world::new();
    let _office = w.open_office_with(DEPUTY, samples::bytes(4097, 0));
    abort
}

#[test]
fun a_successor_looks_after_old_credentials() {
    let mut w = world::new();
    w.retire(FACULTY, REGISTRAR);
    w.appoint(FACULTY, DEPUTY);
    w.read_secret(world::address_of(DEPUTY));
    w.amend(DEPUTY, 1);
    w.revoke(DEPUTY);
    w.expect(b"revoked");
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::issuance::ENotOwnOffice)]
fun a_successor_does_not_issue_in_the_old_name() {
    let mut w = world::new();
    w.retire(FACULTY, REGISTRAR);
    w.appoint(FACULTY, DEPUTY);
    w.issue_id(DEPUTY, 1, holder::student(BOB), vector[]);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::ENotKeeper)]
fun a_reinstated_registrar_displaces_the_successor() {
    let mut w = world::new();
    w.retire(FACULTY, REGISTRAR);
    w.appoint(FACULTY, DEPUTY);
    w.restore(FACULTY, REGISTRAR);
    w.amend(DEPUTY, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::EStillInForce)]
fun a_working_office_gets_no_successor() {
    let mut w = world::new();
    w.appoint(FACULTY, DEPUTY);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::EUnfitSuccessor)]
fun a_successor_must_attest() {
    let mut w = world::new();
    w.retire(FACULTY, REGISTRAR);
    w.appoint(UNIVERSITY, FACULTY);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::EUnfitSuccessor)]
fun a_successor_must_be_in_force() {
    let mut w = world::new();
    w.retire(FACULTY, REGISTRAR);
    w.retire(FACULTY, DEPUTY);
    w.appoint(FACULTY, DEPUTY);
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotAncestor)]
fun a_rival_cannot_take_over_an_office() {
    let mut w = world::new();
    w.retire(FACULTY, REGISTRAR);
    w.appoint(RIVAL, RIVAL_REGISTRAR);
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotAncestor)]
fun an_office_is_not_pushed_on_a_rival() {
    let mut w = world::new();
    w.retire(FACULTY, REGISTRAR);
    w.appoint(UNIVERSITY, RIVAL_REGISTRAR);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::EForeignOffice)]
fun an_outsiders_federation_does_not_open_the_secret() {
    let (mut w, _cap) = world::new().present_other_federation();
    w.read_secret(THIEF);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::EForeignOffice)]
fun an_outsiders_cap_revokes_nothing() {
    let (mut w, _cap) = world::new().present_other_federation();
    w.revoke(CAP);
    abort
}
