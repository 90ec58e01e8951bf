#[test_only]
module sheepskin_orders::consent_tests;

use sheepskin::{grants, sharing};
use sheepskin_orders::{order::{Self, Order}, shop::{Self, Shop}};
use std::unit_test::destroy;

const ALICE: address = @0xA11CE;
const BOB: address = @0xB0B;
const RECEIVER: address = @0xEE;
const LIFETIME_MS: u64 = 30 * 24 * 60 * 60 * 1000;

/// Whether the transcript that `by` issues admits the receiver. It never does for longer than was agreed.
fun is_shared(shop: &mut Shop, by: u32, mut order: Order): bool {
    let clearance = shop.clearance(by, &order);
    let transcript = shop.issue_and_fulfil(by, &mut order, clearance);
    let admits = transcript.admits(RECEIVER, shop.now_ms() + 999);
    assert!(!transcript.admits(RECEIVER, shop.now_ms() + 1000));
    destroy(order);
    destroy(transcript);
    admits
}

#[test]
fun a_consent_shares_its_own_order_and_no_other() {
    let mut shop = shop::new();
    shop.leave_consent(ALICE, ALICE, 2);
    let (before, own, after) = (shop.order(1), shop.order(2), shop.order(3));
    assert!(!is_shared(&mut shop, 0, before));
    assert!(is_shared(&mut shop, 0, own));
    assert!(!is_shared(&mut shop, 0, after));
    shop.end()
}

#[test]
fun it_works_for_an_agent_and_for_a_successor() {
    let mut shop = shop::new();
    vector[1, 2].do!(|key| shop.leave_consent(ALICE, ALICE, key));
    let (first, second) = (shop.order(1), shop.order(2));
    let desk = object::id(shop.gate());
    let agent = shop.hire_agent(option::some(desk));
    assert!(is_shared(&mut shop, agent, first));
    shop.appoint_deputy();
    assert!(is_shared(&mut shop, 1, second));
    shop.end()
}

#[test]
fun it_expires_and_the_order_is_still_fulfilled() {
    let mut shop = shop::new();
    vector[1, 2].do!(|key| shop.leave_consent(ALICE, ALICE, key));
    let (first, second) = (shop.order(1), shop.order(2));
    shop.advance(LIFETIME_MS - 1);
    assert!(is_shared(&mut shop, 0, first));
    shop.advance(1);
    assert!(!is_shared(&mut shop, 0, second));
    shop.end()
}

#[test]
fun the_student_can_withdraw_it() {
    let mut shop = shop::new();
    shop.leave_consent(ALICE, ALICE, 1);
    let order = shop.order(1);
    shop.withdraw_consent(ALICE, &order);
    assert!(!is_shared(&mut shop, 0, order));
    shop.end()
}

#[test]
fun nobody_consents_for_another() {
    let mut shop = shop::new();
    shop.leave_consent(BOB, BOB, 1);
    shop.leave_consent(BOB, ALICE, 2);
    let (first, second) = (shop.order(1), shop.order(2));
    assert!(!is_shared(&mut shop, 0, first));
    assert!(!is_shared(&mut shop, 0, second));
    shop.end()
}

#[test, expected_failure(abort_code = order::ENotOrderer)]
fun nobody_else_withdraws_it() {
    let mut shop = shop::new();
    shop.leave_consent(ALICE, ALICE, 1);
    let order = shop.order(1);
    shop.withdraw_consent(BOB, &order);
    abort
}

#[test, expected_failure(abort_code = order::EAlreadyOrdered)]
fun it_cannot_be_added_to_an_order_that_is_placed() {
    let mut shop = shop::new();
    let _order = shop.order(1);
    shop.leave_consent(ALICE, ALICE, 1);
    abort
}

#[test, expected_failure(abort_code = grants::EBadDuration)]
fun one_that_would_make_the_issue_fail_is_refused_at_once() {
    sharing::consent(RECEIVER, 0, b"", b"", &tx_context::dummy());
}
