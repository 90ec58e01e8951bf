#[test_only]
module sheepskin_orders::fulfilling_tests;

use sheepskin::office;
use sheepskin_orders::{gate, order, shop};
use std::unit_test::{assert_eq, destroy};
use sui::sui::SUI;

const ALICE: address = @0xA11CE;

#[test]
fun one_call_issues_to_the_student_and_earns_the_fee() {
    let mut shop = shop::new();
    vector[1, 2].do!(|key| {
        let mut order = shop.order(key);
        let clearance = shop.clearance(0, &order);
        let transcript = shop.issue_and_fulfil(0, &mut order, clearance);
        assert_eq!(order.transcript(), option::some(object::id(&transcript)));
        assert_eq!(*transcript.kind(), b"transcript".to_string());
        assert!(transcript.holder().is_student(ALICE));
        destroy(order);
        destroy(transcript);
    });
    assert_eq!(shop.withdraw(0), 100);
    shop.end()
}

#[test]
fun a_successor_issues_from_their_own_office() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    shop.appoint_deputy();
    let clearance = shop.clearance(1, &order);
    destroy(shop.issue_and_fulfil(1, &mut order, clearance));
    assert_eq!(shop.withdraw(1), 50);
    destroy(order);
    shop.end()
}

#[test, expected_failure(abort_code = order::ESettled)]
fun an_order_declined_after_its_clearance_issues_nothing() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    let clearance = shop.clearance(0, &order);
    shop.decline<SUI>(0, &mut order, 0);
    let _transcript = shop.issue_and_fulfil(0, &mut order, clearance);
    abort
}

#[test, expected_failure(abort_code = order::ESettled)]
fun a_settled_order_gets_no_clearance() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    shop.decline<SUI>(0, &mut order, 0);
    shop.clearance(0, &order);
    abort
}

#[test, expected_failure(abort_code = order::EFeeDue)]
fun an_unpaid_bill_gets_no_clearance() {
    let mut shop = shop::new();
    shop.set_cashier(0, option::some(b"10 EUR"));
    let order = shop.place_unpaid(ALICE, 1);
    shop.clearance(0, &order);
    abort
}

#[test, expected_failure(abort_code = office::ENotKeeper)]
fun another_office_gets_no_clearance() {
    let mut shop = shop::new();
    let order = shop.order(1);
    shop.clearance(1, &order);
    abort
}

#[test, expected_failure(abort_code = order::EOtherClearance)]
fun a_clearance_serves_no_other_order() {
    let mut shop = shop::new();
    let first = shop.order(1);
    let mut second = shop.order(2);
    let clearance = shop.clearance(0, &first);
    let _transcript = shop.issue_and_fulfil(0, &mut second, clearance);
    abort
}

#[test, expected_failure(abort_code = order::EOtherClearance)]
fun a_clearance_serves_no_other_office() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    let clearance = shop.clearance(0, &order);
    let _transcript = shop.issue_and_fulfil(1, &mut order, clearance);
    abort
}

#[test, expected_failure(abort_code = gate::EWrongVersion)]
fun retired_code_fulfils_nothing() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    let clearance = shop.clearance(0, &order);
    shop.gate().set_for_testing(99);
    let _transcript = shop.issue_and_fulfil(0, &mut order, clearance);
    abort
}
