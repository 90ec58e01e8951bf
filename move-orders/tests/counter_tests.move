#[test_only]
module sheepskin_orders::counter_tests;

use sheepskin::office;
use sheepskin_orders::{counter, gate::{Self, GateCap}, shop, till};
use std::unit_test::destroy;
use sui::sui::SUI;

#[test, expected_failure(abort_code = counter::ECounterExists)]
fun an_office_has_one_counter() {
    let mut shop = shop::new();
    shop.add_counter(0, b"second");
    abort
}

#[test, expected_failure(abort_code = office::ENotKeeper)]
fun another_registrar_cannot_make_the_counter() {
    let mut shop = shop::new();
    shop.present_deputys_office();
    shop.add_counter(0, b"second");
    abort
}

#[test, expected_failure(abort_code = office::ENotKeeper)]
fun another_registrar_cannot_set_the_fee() {
    let mut shop = shop::new();
    shop.set_fee(1, option::none());
    abort
}

#[test, expected_failure(abort_code = office::ENotKeeper)]
fun another_registrar_cannot_name_a_payee() {
    let mut shop = shop::new();
    shop.configure(1, option::some(@0xBAD), 30);
    abort
}

#[test, expected_failure(abort_code = counter::EOtherOffice)]
fun another_registrar_cannot_withdraw_through_their_own_office() {
    let mut shop = shop::new();
    shop.present_deputys_office();
    shop.withdraw(1);
    abort
}

#[test, expected_failure(abort_code = till::ENothingEarned)]
fun the_fee_of_an_open_order_cannot_be_withdrawn() {
    let mut shop = shop::new();
    destroy(shop.order(1));
    shop.withdraw(0);
    abort
}

#[test, expected_failure(abort_code = till::EExpiryTooLong)]
fun record_expiry_has_a_limit() {
    let mut shop = shop::new();
    shop.configure(0, option::none(), 36_501);
    abort
}

#[test]
fun raising_the_gate_lets_this_version_in() {
    let mut shop = shop::new();
    shop.gate().set_for_testing(0);
    shop.scenario().next_tx(@0xC0);
    let cap = shop.scenario().take_from_sender<GateCap>();
    shop.gate().raise(&cap, object::id_from_address(@0x2));
    let order = shop.order(1);
    assert!(order.is_open());
    destroy(order);
    destroy(cap);
    shop.end()
}

#[test, expected_failure(abort_code = gate::ENotNewer)]
fun the_gate_only_rises() {
    let mut shop = shop::new();
    shop.scenario().next_tx(@0xC0);
    let cap = shop.scenario().take_from_sender<GateCap>();
    shop.gate().raise(&cap, object::id_from_address(@0x2));
    abort
}

#[test, expected_failure(abort_code = gate::EWrongVersion)]
fun old_code_makes_no_counter() {
    let mut shop = shop::new();
    shop.gate().set_for_testing(99);
    shop.present_deputys_office();
    shop.add_counter(1, b"deputy");
    abort
}

#[test, expected_failure(abort_code = gate::EWrongVersion)]
fun old_code_enrols_nobody() {
    let mut shop = shop::new();
    shop.gate().set_for_testing(99);
    shop.enrol(@0xA11CE, b"key");
    abort
}

#[test, expected_failure(abort_code = gate::EWrongVersion)]
fun old_code_takes_no_order() {
    let mut shop = shop::new();
    shop.gate().set_for_testing(99);
    destroy(shop.order(1));
    abort
}

#[test, expected_failure(abort_code = gate::EWrongVersion)]
fun old_code_serves_no_keeper() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    shop.gate().set_for_testing(99);
    shop.decline<SUI>(0, &mut order, 0);
    abort
}

#[test, expected_failure(abort_code = gate::EWrongVersion)]
fun old_code_lets_nobody_reclaim() {
    let mut shop = shop::new();
    let mut order = shop.order(1);
    shop.retire_registrar();
    shop.gate().set_for_testing(99);
    shop.reclaim(@0xA11CE, &mut order);
    abort
}
