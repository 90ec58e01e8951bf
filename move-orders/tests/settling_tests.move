#[test_only]
module sheepskin_orders::settling_tests;

use sheepskin::office;
use sheepskin_orders::{counter, order, shop, till};
use std::unit_test::{assert_eq, destroy};
use sui::sui::SUI;

const ALICE: address = @0xA11CE;

public struct OTHER has drop {}

#[test]
fun only_settled_fees_can_be_withdrawn() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    let mut open = shop.order(2);
    let transcript = shop.issue(0, b"transcript", ALICE);
    shop.fulfil(0, &mut order, &transcript);
    assert_eq!(order.transcript(), option::some(object::id(&transcript)));
    assert_eq!(shop.withdraw(0), 50);
    shop.decline<SUI>(0, &mut open, 0);
    assert_eq!(shop.received(ALICE), 50);
    destroy(vector[order, open]);
    destroy(transcript);
    shop.end()
}

#[test]
fun a_refund_is_what_was_paid_not_the_present_fee() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    shop.set_fee(0, option::some(counter::fee<OTHER>(7)));
    shop.configure(0, option::some(@0xFEE), 30);
    shop.decline<SUI>(0, &mut order, 0);
    assert!(!order.is_open() && order.transcript().is_none());
    assert_eq!(shop.received(ALICE), 50);
    destroy(order);
    shop.end()
}

#[test]
fun a_fee_that_went_to_a_payee_is_repaid_by_the_keeper() {
    let mut shop = shop::new();
    shop.configure(0, option::some(@0xFEE), 30);
    let mut order = shop.order(1);
    assert_eq!(shop.received(@0xFEE), 50);
    shop.decline<SUI>(0, &mut order, 50);
    assert_eq!(shop.received(ALICE), 50);
    destroy(order);
    shop.end()
}

#[test]
fun a_successor_fulfils_from_their_own_office_and_withdraws() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    shop.appoint_deputy();
    let transcript = shop.issue(1, b"transcript", ALICE);
    shop.fulfil(1, &mut order, &transcript);
    assert_eq!(shop.withdraw(1), 50);
    destroy(order);
    destroy(transcript);
    shop.end()
}

#[test]
fun a_student_reclaims_from_an_office_with_no_keeper() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    shop.retire_registrar();
    shop.reclaim(ALICE, &mut order);
    assert_eq!(shop.received(ALICE), 50);
    destroy(order);
    shop.end()
}

#[test, expected_failure(abort_code = till::EWrongRefund)]
fun a_short_refund_is_refused() {
    let mut shop = shop::new();
    shop.configure(0, option::some(@0xFEE), 30);
    let mut order = shop.order(1);
    shop.decline<SUI>(0, &mut order, 49);
    abort
}

#[test, expected_failure(abort_code = till::EOtherCoin)]
fun a_refund_in_another_coin_is_refused() {
    let mut shop = shop::new();
    shop.configure(0, option::some(@0xFEE), 30);
    let mut order = shop.order(1);
    shop.decline<OTHER>(0, &mut order, 50);
    abort
}

#[test, expected_failure(abort_code = order::ESettled)]
fun an_order_is_refunded_once() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    destroy(shop.order(2));
    shop.decline<SUI>(0, &mut order, 0);
    shop.decline<SUI>(0, &mut order, 0);
    abort
}

#[test, expected_failure(abort_code = order::ESettled)]
fun a_declined_order_cannot_be_fulfilled() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    let transcript = shop.issue(0, b"transcript", ALICE);
    shop.decline<SUI>(0, &mut order, 0);
    shop.fulfil(0, &mut order, &transcript);
    abort
}

#[test, expected_failure(abort_code = order::EOtherCounter)]
fun another_counter_cannot_settle_an_order() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    shop.present_all_of_deputys();
    shop.decline<SUI>(1, &mut order, 0);
    abort
}

#[test, expected_failure(abort_code = office::ENotKeeper)]
fun another_registrar_cannot_decline() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    shop.decline<SUI>(1, &mut order, 0);
    abort
}

#[test, expected_failure(abort_code = office::ENotKeeper)]
fun another_registrar_cannot_fulfil() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    let transcript = shop.issue(0, b"transcript", ALICE);
    shop.fulfil(1, &mut order, &transcript);
    abort
}

#[test, expected_failure(abort_code = order::EOtherStudent)]
fun another_students_transcript_fulfils_nothing() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    let transcript = shop.issue(0, b"transcript", @0xB0B);
    shop.fulfil(0, &mut order, &transcript);
    abort
}

#[test, expected_failure(abort_code = order::EOtherIssuer)]
fun another_offices_transcript_fulfils_nothing() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    let transcript = shop.issue(1, b"transcript", ALICE);
    shop.fulfil(0, &mut order, &transcript);
    abort
}

#[test, expected_failure(abort_code = order::ENotFreshTranscript)]
fun a_diploma_fulfils_nothing() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    let diploma = shop.issue(0, b"diploma", ALICE);
    shop.fulfil(0, &mut order, &diploma);
    abort
}

#[test, expected_failure(abort_code = order::ENotFreshTranscript)]
fun an_older_transcript_fulfils_nothing() {
    let mut shop = shop::new();
    let transcript = shop.issue(0, b"transcript", ALICE);
    shop.advance(1);
    let mut order = shop.order(1);
    shop.fulfil(0, &mut order, &transcript);
    abort
}

#[test, expected_failure(abort_code = order::ENotFreshTranscript)]
fun a_revoked_transcript_fulfils_nothing() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    let mut transcript = shop.issue(0, b"transcript", ALICE);
    shop.revoke(&mut transcript);
    shop.fulfil(0, &mut order, &transcript);
    abort
}

#[test, expected_failure(abort_code = order::ENotOrderer)]
fun only_its_student_reclaims_an_order() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    shop.retire_registrar();
    shop.reclaim(@0xB0B, &mut order);
    abort
}

#[test, expected_failure(abort_code = order::EStillAttended)]
fun nothing_is_reclaimed_from_a_successor() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    shop.appoint_deputy();
    shop.reclaim(ALICE, &mut order);
    abort
}

#[test, expected_failure(abort_code = order::EPaidOut)]
fun a_fee_that_went_to_a_payee_cannot_be_reclaimed() {
    let mut shop = shop::new();
    shop.configure(0, option::some(@0xFEE), 30);
    let mut order = shop.order(1);
    shop.retire_registrar();
    shop.reclaim(ALICE, &mut order);
    abort
}
