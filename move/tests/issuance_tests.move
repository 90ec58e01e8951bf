#[test_only]
module sheepskin::issuance_tests;

use sheepskin::{
    attestation,
    bookmark,
    claim,
    holder,
    location,
    revision,
    rule,
    samples,
    status,
    world
};
use std::unit_test::{assert_eq, destroy};

const FACULTY: u32 = 1;
const CAP: u32 = 999;
const REGISTRAR: u32 = 2;
const DEPUTY: u32 = 3;
const RIVAL_REGISTRAR: u32 = 5;
const ALICE: address = @0xA11CE;
const BOB: address = @0xB0B;

#[test]
fun an_attestation_records_what_was_issued() {
    let w = world::new();
    let (attestation, revision) = (w.attestation(), w.attestation().current_revision());
    assert!(attestation.holder().is_student(ALICE));
    assert_eq!(attestation.office(), object::id(w.office()));
    assert_eq!(*revision.claims(), samples::claims());
    assert_eq!(revision.issued().by(), option::some(REGISTRAR));
    assert_eq!(revision.issued().at_ms(), 1000);
    assert_eq!(revision.locations()[0].blob_id(), samples::blob_id());
    assert_eq!(revision.locations()[0].blob_object(), object::id(w.blob()));
    w.expect(b"valid");
    w.end();
}

#[test]
fun the_student_gets_a_bookmark_to_keep_or_discard() {
    let mut w = world::new();
    let bookmark = w.scenario().take_from_address<bookmark::Bookmark>(ALICE);
    assert_eq!(bookmark.attestation(), object::id(w.attestation()));
    bookmark.discard();
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::attestation::EAlreadyIssued)]
fun a_serial_is_issued_once() {
    let mut w = world::new();
    w.issue_id(REGISTRAR, 0, holder::student(BOB), vector[]);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::ENotKeeper)]
fun nobody_issues_from_anothers_office() {
    let mut w = world::new();
    w.issue_id(DEPUTY, 1, holder::student(BOB), vector[]);
    abort
}

fun year(year: u64): vector<claim::Claim> {
    vector[claim::new_public(b"year".to_string(), rule::number(year))]
}

#[test]
fun claims_can_be_checked_once_for_a_class() {
    let mut w = world::new();
    let checked = w.check_claims(REGISTRAR, samples::claims());
    w.issue_checked(&checked, samples::claims());
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::office::EOutOfScope)]
fun that_check_refuses_what_is_out_of_scope() {
    world::new().check_claims(REGISTRAR, year(2000));
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::EOutOfScope)]
fun that_check_covers_no_other_claim() {
    let mut w = world::new();
    let checked = w.check_claims(REGISTRAR, samples::claims());
    w.issue_checked(&checked, year(2000));
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::EPropertyClosed)]
fun that_check_serves_no_other_registrar() {
    let mut w = world::new();
    let checked = w.check_claims(DEPUTY, samples::claims());
    w.retire_property(b"year");
    w.issue_checked(&checked, samples::claims());
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::EPropertyClosed)]
fun that_check_serves_no_other_federation() {
    let mut w = world::new();
    let checked = w.check_claims(REGISTRAR, samples::claims());
    let (mut w, _old_cap) = w.present_other_federation();
    w.accredit(CAP, false, samples::scope(), samples::always());
    w.accredit(0, false, samples::scope(), samples::always());
    w.accredit(1, true, samples::scope(), samples::always());
    w.present_office_of(REGISTRAR);
    w.retire_property(b"year");
    w.issue_checked(&checked, samples::claims());
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::EOutOfScope)]
fun a_value_outside_the_scope_is_refused() {
    let mut w = world::new();
    w.attest_year(2000);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::EOutOfScope)]
fun a_property_outside_the_scope_is_refused() {
    let mut w = world::new();
    w.attest(claim::new_public(b"phd".to_string(), rule::number(1)));
    abort
}

#[test, expected_failure(abort_code = sheepskin::federation::EUnknownProperty)]
fun an_undefined_property_is_refused() {
    let mut w = world::new();
    w.attest(claim::new_sealed(b"height".to_string()));
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::EWrongVisibility)]
fun a_sealed_value_never_goes_on_chain() {
    let mut w = world::new();
    w.attest(claim::new_public(b"gpa".to_string(), rule::number(370)));
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::EWrongVisibility)]
fun sealing_does_not_dodge_the_check_of_a_public_value() {
    let mut w = world::new();
    w.attest(claim::new_sealed(b"year".to_string()));
    abort
}

#[test, expected_failure(abort_code = sheepskin::revision::ERepeatedClaim)]
fun a_property_is_claimed_once() {
    let claim = claim::new_sealed(b"gpa".to_string());
    revision::check_claim_list(&vector[claim, claim]);
    abort
}

#[test, expected_failure(abort_code = sheepskin::revision::ETooManyClaims)]
fun claims_are_limited() {
    revision::check_claim_list(&vector::tabulate!(65, |_| claim::new_sealed(b"gpa".to_string())));
    abort
}

#[test, expected_failure(abort_code = sheepskin::revision::ERecordTooLong)]
fun the_record_is_limited() {
    let w = world::new();
    let location = location::of_blob(w.blob(), samples::digest(0));
    revision::draft(0, samples::digest(0), vector[], samples::bytes(16_001, 0), location);
    abort
}

#[test, expected_failure(abort_code = sheepskin::location::EBlobNotCertified)]
fun an_uncertified_blob_is_refused() {
    let blob = samples::blob(&mut sui::test_scenario::begin(ALICE), false, false);
    location::of_blob(&blob, samples::digest(0));
    abort
}

#[test, expected_failure(abort_code = sheepskin::location::EBlobDeletable)]
fun a_deletable_blob_is_refused() {
    let blob = samples::blob(&mut sui::test_scenario::begin(ALICE), true, true);
    location::of_blob(&blob, samples::digest(0));
    abort
}

#[test, expected_failure(abort_code = sheepskin::location::EBadDigest)]
fun a_digest_has_32_bytes() {
    let w = world::new();
    location::of_blob(w.blob(), samples::bytes(31, 0));
    abort
}

#[test, expected_failure(abort_code = sheepskin::location::EEmptyPatch)]
fun a_patch_is_not_empty() {
    let w = world::new();
    location::of_patch(w.blob(), samples::digest(0), 3, 3);
    abort
}

#[test]
fun an_amendment_supersedes_older_copies() {
    let mut w = world::new();
    w.amend(REGISTRAR, 1);
    w.expect(b"valid");
    w.expect_copy(1, b"valid");
    w.expect_copy(0, b"superseded");
    w.expect_copy(2, b"tampered");
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::office::EOutOfScope)]
fun an_amendment_is_held_to_the_scope() {
    let mut w = world::new();
    w.amend_with(REGISTRAR, 1, vector[claim::new_public(b"year".to_string(), rule::number(1999))]);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::EWrongRevision)]
fun an_amendment_is_sealed_for_the_next_revision() {
    let mut w = world::new();
    w.amend(REGISTRAR, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::ENoRoom)]
fun revisions_are_limited_in_number() {
    let mut w = world::new();
    16u64.do!(|index| w.amend(REGISTRAR, index as u32 + 1));
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::ENoRoom)]
fun revisions_are_limited_in_size() {
    let mut w = world::new();
    let text = rule::text(samples::bytes(30_000, 0x61).to_string());
    let claims = vector[claim::new_public(b"honours".to_string(), text)];
    3u64.do!(|index| w.amend_with(REGISTRAR, index as u32 + 1, claims));
    abort
}

#[test, expected_failure(abort_code = sheepskin::revision::ERepeatedClaim)]
fun an_issued_list_of_claims_is_checked() {
    let mut w = world::new();
    let claim = claim::new_sealed(b"gpa".to_string());
    w.issue_id(REGISTRAR, 1, holder::student(BOB), vector[claim, claim]);
    abort
}

#[test, expected_failure(abort_code = sheepskin::location::EBadDigest)]
fun a_commitment_has_32_bytes() {
    let w = world::new();
    revision::draft(0, b"short", vector[], b"", location::of_blob(w.blob(), samples::digest(0)));
    abort
}

#[test, expected_failure(abort_code = sheepskin::location::EBadDigest)]
fun a_key_has_32_bytes() {
    let mut w = world::new();
    w.issue_as(REGISTRAR, b"short", b"diploma", holder::student(BOB), vector[]);
    abort
}

#[test, expected_failure(abort_code = sheepskin::property::EBadName)]
fun a_kind_is_a_plain_name() {
    let mut w = world::new();
    w.issue_as(REGISTRAR, samples::digest(1), b"Alice Example", holder::student(BOB), vector[]);
    abort
}

#[test]
fun an_amendment_may_keep_a_claim_of_a_retired_property() {
    let mut w = world::new();
    w.retire_property(b"year");
    w.amend(REGISTRAR, 1);
    w.expect_copy(1, b"valid");
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::attestation::EWrongOffice)]
fun another_office_replaces_nothing() {
    let mut w = world::new();
    w.void(REGISTRAR);
    w.present_office_of(RIVAL_REGISTRAR);
    w.replace(RIVAL_REGISTRAR, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::ENotKeeper)]
fun an_ancestor_does_not_amend() {
    let mut w = world::new();
    w.amend(FACULTY, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::EWrongOffice)]
fun another_office_does_not_amend() {
    let mut w = world::new();
    w.present_office_of(RIVAL_REGISTRAR);
    w.amend(RIVAL_REGISTRAR, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::EClosed)]
fun a_voided_credential_is_not_amended() {
    let mut w = world::new();
    w.void(REGISTRAR);
    w.amend(REGISTRAR, 1);
    abort
}

#[test]
fun a_replacement_is_linked_both_ways() {
    let mut w = world::new();
    w.void(REGISTRAR);
    w.replace(REGISTRAR, 1);
    w.expect(b"voided");
    let replacement = w.scenario().take_shared<attestation::Attestation>();
    assert_eq!(replacement.replaces(), option::some(object::id(w.attestation())));
    assert_eq!(w.attestation().status(), status::replaced(object::id(&replacement)));
    destroy(replacement);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::status::EBadTransition)]
fun only_a_voided_credential_is_replaced() {
    let mut w = world::new();
    w.replace(REGISTRAR, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::status::EBadTransition)]
fun a_credential_is_replaced_once() {
    let mut w = world::new();
    w.void(REGISTRAR);
    w.replace(REGISTRAR, 1);
    w.replace(REGISTRAR, 2);
    abort
}

#[test, expected_failure(abort_code = sheepskin::issuance::EWrongReplacement)]
fun a_replacement_links_only_to_its_own_original() {
    let mut w = world::new();
    let other = w.issue(REGISTRAR, 1, holder::student(BOB), vector[]);
    w.void(REGISTRAR);
    let link = w.start_replacement(REGISTRAR, 2);
    let _first = w.focus(other);
    w.void(REGISTRAR);
    w.link_replacement(REGISTRAR, link);
    abort
}
