#[test_only]
module sheepskin::custody_tests;

use sheepskin::world;

const UNIVERSITY: u32 = 0;
const FACULTY: u32 = 1;
const REGISTRAR: u32 = 2;
const DEPUTY: u32 = 3;
const ALICE: address = @0xA11CE;
const BOB: address = @0xB0B;
const EMPLOYER: address = @0xE0;
const NEW_KEY: address = @0xA2;
const THIEF: address = @0xBAD;
const CLAIM_KEY: address = @0xC1A1;
const WEEK: u64 = 7 * 24 * 60 * 60 * 1000;

#[test]
fun a_student_moves_at_once() {
    let mut w = world::new();
    w.move_to(ALICE, NEW_KEY);
    w.read(NEW_KEY, 0);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun the_old_key_is_out_after_a_move() {
    let mut w = world::new();
    w.move_to(ALICE, NEW_KEY);
    w.read(ALICE, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun a_move_ends_all_grants() {
    let mut w = world::new();
    w.grant(ALICE, EMPLOYER, WEEK);
    w.move_to(ALICE, NEW_KEY);
    w.read(EMPLOYER, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::ENotStudent)]
fun nobody_else_moves_it() {
    let mut w = world::new();
    w.move_to(THIEF, THIEF);
    abort
}

#[test]
fun a_recovery_takes_effect_after_seven_days() {
    let mut w = world::new();
    recover(&mut w, NEW_KEY);
    w.read(NEW_KEY, 0);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun a_recovery_ends_all_grants() {
    let mut w = world::new();
    w.grant(ALICE, EMPLOYER, 2 * WEEK);
    recover(&mut w, NEW_KEY);
    w.read(EMPLOYER, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::holder::ERecoveryNotDue)]
fun not_a_millisecond_sooner() {
    let mut w = world::new();
    w.start_recovery(REGISTRAR, NEW_KEY);
    w.advance(WEEK);
    w.approve_recovery(FACULTY, NEW_KEY);
    w.advance(WEEK - 1);
    w.finish_recovery();
    abort
}

#[test, expected_failure(abort_code = sheepskin::holder::ERecoveryNotDue)]
fun not_without_approval() {
    let mut w = world::new();
    w.start_recovery(REGISTRAR, NEW_KEY);
    w.advance(WEEK);
    w.finish_recovery();
    abort
}

#[test, expected_failure(abort_code = sheepskin::holder::ERecoveryNotDue)]
fun an_approval_does_not_carry_over_to_another_address() {
    let mut w = world::new();
    approved(&mut w, NEW_KEY);
    w.start_recovery(REGISTRAR, THIEF);
    w.advance(WEEK);
    w.finish_recovery();
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotAncestor)]
fun the_office_does_not_approve_its_own_recovery() {
    let mut w = world::new();
    w.start_recovery(REGISTRAR, THIEF);
    w.approve_recovery(REGISTRAR, THIEF);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::ENotKeeper)]
fun an_ancestor_does_not_start_one() {
    let mut w = world::new();
    w.start_recovery(FACULTY, THIEF);
    abort
}

#[test, expected_failure(abort_code = sheepskin::holder::ENoRecovery)]
fun the_approver_names_the_address() {
    let mut w = world::new();
    w.start_recovery(REGISTRAR, THIEF);
    w.approve_recovery(FACULTY, NEW_KEY);
    abort
}

#[test, expected_failure(abort_code = sheepskin::holder::EAlreadyApproved)]
fun it_is_approved_once() {
    let mut w = world::new();
    approved(&mut w, NEW_KEY);
    w.approve_recovery(UNIVERSITY, NEW_KEY);
    abort
}

#[test, expected_failure(abort_code = sheepskin::holder::ENoRecovery)]
fun the_student_vetoes() {
    let mut w = world::new();
    approved(&mut w, THIEF);
    w.veto(ALICE);
    w.advance(WEEK);
    w.finish_recovery();
    abort
}

#[test, expected_failure(abort_code = sheepskin::holder::ENoRecovery)]
fun a_move_cancels_a_recovery() {
    let mut w = world::new();
    approved(&mut w, THIEF);
    w.move_to(ALICE, NEW_KEY);
    w.advance(WEEK);
    w.finish_recovery();
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::ENotStudent)]
fun nobody_else_vetoes() {
    let mut w = world::new();
    approved(&mut w, NEW_KEY);
    w.veto(THIEF);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::EClosed)]
fun a_voided_credential_does_not_move() {
    let mut w = world::new();
    w.void(REGISTRAR);
    w.move_to(ALICE, NEW_KEY);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::EClosed)]
fun an_erased_credential_is_not_recovered() {
    let mut w = world::new();
    w.erase(ALICE);
    w.start_recovery(REGISTRAR, NEW_KEY);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::EClosed)]
fun erasure_stops_a_recovery_under_way() {
    let mut w = world::new();
    approved(&mut w, THIEF);
    w.erase(ALICE);
    w.advance(WEEK);
    w.finish_recovery();
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::EForeignFederation)]
fun a_recovery_is_judged_in_the_credentials_own_federation() {
    let (mut w, _cap) = world::new().present_other_federation();
    w.finish_recovery();
    abort
}

#[test, expected_failure(abort_code = sheepskin::holder::ETooManyRecoveries)]
fun recoveries_are_limited() {
    let mut w = world::new();
    33u64.do!(|_| recover(&mut w, NEW_KEY));
    abort
}

#[test, expected_failure(abort_code = sheepskin::holder::ERecoveryTainted)]
fun a_compromised_recovery_does_not_finish() {
    let mut w = world::new();
    approved(&mut w, THIEF);
    w.compromise(UNIVERSITY, FACULTY, 1000);
    w.advance(WEEK);
    w.finish_recovery();
    abort
}

#[test, expected_failure(abort_code = sheepskin::holder::ENoRecovery)]
fun a_compromised_recovery_is_dropped() {
    let mut w = world::new();
    w.start_recovery(REGISTRAR, THIEF);
    w.compromise(FACULTY, REGISTRAR, 1000);
    w.undo(FACULTY);
    w.approve_recovery(FACULTY, THIEF);
    abort
}

#[test]
fun a_compromised_recovery_is_undone_wherever_the_thief_went() {
    let mut w = world::new();
    w.advance(10);
    recover(&mut w, THIEF);
    w.move_to(THIEF, BOB);
    w.compromise(UNIVERSITY, FACULTY, 1005);
    w.expect(b"holder_unconfirmed");
    w.undo(UNIVERSITY);
    w.read(ALICE, 0);
    w.expect(b"valid");
    w.restore(UNIVERSITY, FACULTY);
    w.settle();
    w.read(BOB, 0);
    w.end();
}

#[test]
fun a_claim_key_hands_the_credential_to_the_student() {
    let mut w = world::with_unclaimed(CLAIM_KEY);
    w.replace_claim_key(REGISTRAR, NEW_KEY);
    w.claim(NEW_KEY, BOB);
    w.read(BOB, 0);
    w.end();
}

#[test]
fun a_new_link_takes_a_credential_from_a_holder_in_doubt() {
    let mut w = world::with_unclaimed(CLAIM_KEY);
    w.advance(10);
    w.claim(CLAIM_KEY, THIEF);
    w.compromise(FACULTY, REGISTRAR, 1005);
    w.expect(b"holder_unconfirmed");
    w.appoint(FACULTY, DEPUTY);
    w.replace_claim_key(DEPUTY, NEW_KEY);
    w.claim(NEW_KEY, BOB);
    w.expect(b"valid");
    w.read(BOB, 0);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun undoing_a_claim_ends_the_thiefs_grants() {
    let mut w = world::with_unclaimed(CLAIM_KEY);
    w.advance(10);
    w.claim(CLAIM_KEY, THIEF);
    w.grant(THIEF, BOB, WEEK);
    w.compromise(FACULTY, REGISTRAR, 1005);
    w.undo(FACULTY);
    w.read(BOB, 0);
    abort
}

#[test]
fun a_claim_from_before_the_theft_stands() {
    let mut w = world::with_unclaimed(CLAIM_KEY);
    w.claim(CLAIM_KEY, BOB);
    w.advance(10);
    w.compromise(FACULTY, REGISTRAR, 1005);
    w.expect(b"valid");
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::holder::EClaimKeyTainted)]
fun a_stolen_offices_claim_keys_are_dead() {
    let mut w = world::with_unclaimed(CLAIM_KEY);
    w.advance(10);
    w.compromise(FACULTY, REGISTRAR, 1005);
    w.claim(CLAIM_KEY, THIEF);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::EForeignFederation)]
fun a_claim_is_judged_in_the_credentials_own_federation() {
    let (mut w, _cap) = world::with_unclaimed(CLAIM_KEY).present_other_federation();
    w.claim(CLAIM_KEY, BOB);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::EClosed)]
fun a_voided_credential_is_not_claimed() {
    let mut w = world::with_unclaimed(CLAIM_KEY);
    w.void(REGISTRAR);
    w.claim(CLAIM_KEY, BOB);
    abort
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun a_claim_key_does_not_decrypt() {
    let mut w = world::with_unclaimed(CLAIM_KEY);
    w.read(CLAIM_KEY, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::ENotStudent)]
fun a_claim_key_does_not_grant() {
    let mut w = world::with_unclaimed(CLAIM_KEY);
    w.grant(CLAIM_KEY, EMPLOYER, WEEK);
    abort
}

#[test, expected_failure(abort_code = sheepskin::custody::ENotClaimKey)]
fun a_replaced_claim_key_is_dead() {
    let mut w = world::with_unclaimed(CLAIM_KEY);
    w.replace_claim_key(REGISTRAR, NEW_KEY);
    w.claim(CLAIM_KEY, BOB);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::ENotKeeper)]
fun only_the_office_replaces_a_claim_key() {
    let mut w = world::with_unclaimed(CLAIM_KEY);
    w.replace_claim_key(FACULTY, THIEF);
    abort
}

#[test, expected_failure(abort_code = sheepskin::custody::EAlreadyClaimed)]
fun a_claim_key_works_once() {
    let mut w = world::with_unclaimed(CLAIM_KEY);
    w.claim(CLAIM_KEY, BOB);
    w.claim(CLAIM_KEY, THIEF);
    abort
}

#[test, expected_failure(abort_code = sheepskin::custody::EAlreadyClaimed)]
fun the_office_cannot_unclaim_a_credential() {
    let mut w = world::new();
    w.replace_claim_key(REGISTRAR, THIEF);
    abort
}

#[test, expected_failure(abort_code = sheepskin::holder::EUnclaimed)]
fun an_unclaimed_credential_has_nothing_to_recover() {
    let mut w = world::with_unclaimed(CLAIM_KEY);
    w.start_recovery(REGISTRAR, NEW_KEY);
    abort
}

fun approved(w: &mut world::World, to: address) {
    w.start_recovery(REGISTRAR, to);
    w.approve_recovery(FACULTY, to);
}

fun recover(w: &mut world::World, to: address) {
    approved(w, to);
    w.advance(WEEK);
    w.finish_recovery();
}

fun with_holder_in_doubt(): world::World {
    let mut w = world::with_unclaimed(CLAIM_KEY);
    w.advance(10);
    w.claim(CLAIM_KEY, BOB);
    w.grant(BOB, EMPLOYER, WEEK);
    w.compromise(FACULTY, REGISTRAR, 1005);
    w.appoint(FACULTY, DEPUTY);
    assert!(w.settle());
    w
}

#[test]
fun a_confirmed_holder_has_their_credential_and_their_grants_again() {
    let mut w = with_holder_in_doubt();
    w.advance(10);
    w.confirm_holder(DEPUTY, BOB);
    w.expect(b"valid");
    w.read(EMPLOYER, 0);
    w.compromise(FACULTY, DEPUTY, 1015);
    w.expect(b"holder_unconfirmed");
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::policy::ENoAccess)]
fun a_holder_in_doubt_gets_no_key() {
    with_holder_in_doubt().read(BOB, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::attestation::EHolderInDoubt)]
fun a_holder_in_doubt_erases_nothing() {
    with_holder_in_doubt().erase(BOB);
    abort
}

#[test, expected_failure(abort_code = sheepskin::custody::ENotInDoubt)]
fun the_office_confirms_only_the_account_that_holds_it() {
    with_holder_in_doubt().confirm_holder(DEPUTY, THIEF);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::ENotKeeper)]
fun only_the_office_confirms_a_holder() {
    with_holder_in_doubt().confirm_holder(FACULTY, BOB);
    abort
}
