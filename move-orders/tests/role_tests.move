#[test_only]
module sheepskin_orders::role_tests;

use sheepskin::{authority, office};
use sheepskin_orders::{counter, ledger, order::{Self, Order}, shop::{Self, Shop}};
use std::unit_test::{assert_eq, destroy};
use sui::sui::SUI;

const OFFICE: u32 = 0;
const DEPUTY: u32 = 1;
const CLERK: u32 = 3;
const REGISTRAR: u32 = 4;
const ALICE: address = @0xA11CE;

/// The founder takes the number 2.
fun staffed(): Shop {
    let mut shop = shop::new();
    shop.hire(OFFICE, @0x13, b"clerk");
    shop.hire(OFFICE, @0x14, b"registrar");
    shop
}

fun billed(shop: &mut Shop): Order {
    shop.set_cashier(REGISTRAR, option::some(b"10 euros"));
    shop.place_unpaid(ALICE, 1)
}

fun fulfil(shop: &mut Shop, by: u32, order: &mut Order) {
    let clearance = shop.clearance(by, order);
    let transcript = shop.issue_and_fulfil(by, order, clearance);
    assert_eq!(order.transcript(), option::some(object::id(&transcript)));
    assert_eq!(transcript.revisions()[0].issued().by(), option::some(by));
    destroy(transcript);
}

fun expect_ledger(parent: &UID, deeds: vector<vector<u8>>, by: vector<u32>, at_ms: vector<u64>) {
    let (found, acts) = ledger::entries(parent);
    assert_eq!(found, deeds);
    assert_eq!(acts.map!(|it| it.by().destroy_some()), by);
    assert_eq!(acts.map!(|it| it.at_ms()), at_ms);
}

// Fulfilling

#[test]
fun a_clerk_and_a_registrar_fulfil_orders() {
    let mut shop = staffed();
    vector[CLERK, REGISTRAR].do!(|by| {
        let mut order = shop.order(by as u8);
        fulfil(&mut shop, by, &mut order);
        destroy(order);
    });
    assert_eq!(shop.withdraw(REGISTRAR), 100);
    shop.end();
}

#[test]
fun a_clerk_fulfils_an_order_with_a_colleagues_transcript() {
    let mut shop = staffed();
    let mut order = shop.order(1);
    let transcript = shop.issue(REGISTRAR, b"transcript", ALICE);
    shop.fulfil(CLERK, &mut order, &transcript);
    assert_eq!(order.transcript(), option::some(object::id(&transcript)));
    destroy(order);
    destroy(transcript);
    shop.end();
}

#[test]
fun a_successors_clerk_fulfils_an_order_with_a_colleagues_transcript() {
    let mut shop = staffed();
    let clerk = shop.hire(DEPUTY, @0x15, b"clerk");
    let colleague = shop.hire(DEPUTY, @0x16, b"clerk");
    let mut order = shop.order(1);
    shop.appoint_deputy();
    let transcript = shop.issue(colleague, b"transcript", ALICE);
    shop.fulfil(clerk, &mut order, &transcript);
    assert_eq!(order.transcript(), option::some(object::id(&transcript)));
    destroy(order);
    destroy(transcript);
    shop.end();
}

#[test, expected_failure(abort_code = order::ESettled)]
fun the_second_of_two_colleagues_does_not_fulfil_an_order_again() {
    let mut shop = staffed();
    let mut order = shop.order(1);
    fulfil(&mut shop, CLERK, &mut order);
    let transcript = shop.issue(REGISTRAR, b"transcript", ALICE);
    shop.fulfil(REGISTRAR, &mut order, &transcript);
    abort
}

#[test, expected_failure(abort_code = order::EOtherClearance)]
fun a_clearance_is_no_use_to_a_colleague() {
    let mut shop = staffed();
    let mut order = shop.order(1);
    let clearance = shop.clearance(REGISTRAR, &order);
    destroy(shop.issue_and_fulfil(CLERK, &mut order, clearance));
    abort
}

#[test, expected_failure(abort_code = office::ENotKeeper)]
fun a_clerk_of_another_office_fulfils_nothing() {
    let mut shop = staffed();
    let clerk = shop.hire(DEPUTY, @0x15, b"clerk");
    let order = shop.order(1);
    shop.clearance(clerk, &order);
    abort
}

#[test, expected_failure(abort_code = authority::ELeft)]
fun a_leaver_takes_nothing_from_the_till() {
    let mut shop = staffed();
    shop.retire(REGISTRAR);
    shop.withdraw(REGISTRAR);
    abort
}

// The till

#[test, expected_failure(abort_code = office::ENotPermitted)]
fun a_clerk_opens_no_counter() {
    let mut shop = staffed();
    let clerk = shop.hire(DEPUTY, @0x15, b"clerk");
    shop.present_deputys_office();
    shop.add_counter(clerk, b"deputy");
    abort
}

#[test, expected_failure(abort_code = office::ENotPermitted)]
fun a_clerk_sets_no_fee() {
    staffed().set_fee(CLERK, option::none());
    abort
}

#[test, expected_failure(abort_code = office::ENotPermitted)]
fun a_clerk_sets_no_cashier() {
    staffed().set_cashier(CLERK, option::some(b"10 euros"));
    abort
}

#[test, expected_failure(abort_code = office::ENotPermitted)]
fun a_clerk_names_no_payee() {
    staffed().configure(CLERK, option::some(@0x13), 30);
    abort
}

#[test, expected_failure(abort_code = office::ENotPermitted)]
fun a_clerk_withdraws_nothing() {
    staffed().withdraw(CLERK);
    abort
}

#[test, expected_failure(abort_code = office::ENotPermitted)]
fun a_clerk_clears_no_bill() {
    let mut shop = staffed();
    let mut order = billed(&mut shop);
    shop.clear_bill(CLERK, &mut order);
    abort
}

#[test, expected_failure(abort_code = office::ENotPermitted)]
fun a_clerk_declines_no_order() {
    let mut shop = staffed();
    let mut order = shop.order(1);
    shop.decline<SUI>(CLERK, &mut order, 0);
    abort
}

#[test]
fun a_registrar_opens_a_counter() {
    let mut shop = staffed();
    let registrar = shop.hire(DEPUTY, @0x15, b"registrar");
    shop.present_deputys_office();
    shop.add_counter(registrar, b"deputy");
    assert_eq!(sui::event::events_by_type<counter::CounterCreated>().length(), 1);
    shop.end();
}

// The ledger

#[test]
fun a_till_says_who_did_what_with_it() {
    let mut shop = staffed();
    let mut order = shop.order(1);
    fulfil(&mut shop, CLERK, &mut order);
    shop.advance(5);
    shop.set_fee(REGISTRAR, option::some(counter::fee<SUI>(60)));
    shop.set_cashier(REGISTRAR, option::some(b"10 euros"));
    shop.configure(REGISTRAR, option::some(@0xFEE), 30);
    // The payee stays, so this is not entered.
    shop.configure(REGISTRAR, option::some(@0xFEE), 60);
    shop.advance(5);
    shop.withdraw(OFFICE);
    expect_ledger(
        shop.counter().till_mut().uid(),
        vector[b"set_fee", b"set_fee", b"set_cashier", b"set_payee", b"withdraw"],
        vector[OFFICE, REGISTRAR, REGISTRAR, REGISTRAR, OFFICE],
        vector[0, 5, 5, 5, 10],
    );
    expect_ledger(order.uid(), vector[], vector[], vector[]);
    destroy(order);
    shop.end();
}

#[test]
fun an_order_says_who_did_what_with_its_fee() {
    let mut shop = staffed();
    let mut order = billed(&mut shop);
    shop.clear_bill(REGISTRAR, &mut order);
    shop.advance(5);
    shop.decline<SUI>(OFFICE, &mut order, 0);
    expect_ledger(
        order.uid(),
        vector[b"mark_paid", b"decline_order"],
        vector[REGISTRAR, OFFICE],
        vector[0, 5],
    );

    let mut waived = shop.place_unpaid(ALICE, 2);
    shop.clear_bill_as(REGISTRAR, &mut waived, true);
    expect_ledger(waived.uid(), vector[b"waive_fee"], vector[REGISTRAR], vector[5]);
    destroy(vector[order, waived]);
    shop.end();
}

// A thief's terms

fun robbed(): Shop {
    let mut shop = staffed();
    shop.advance(5);
    shop.configure(REGISTRAR, option::some(@0xBAD), 30);
    // A colleague who repeats it unawares does not vouch for it.
    shop.configure(OFFICE, option::some(@0xBAD), 60);
    shop.declare_stolen(REGISTRAR, 5);
    shop
}

#[test, expected_failure(abort_code = counter::ENotTakingOrders)]
fun a_counter_sells_nothing_on_a_thiefs_terms() {
    destroy(robbed().order(1));
    abort
}

#[test]
fun a_counter_sells_again_once_a_colleague_has_set_that_term() {
    let mut shop = robbed();
    shop.configure(OFFICE, option::none(), 30);
    destroy(shop.order(1));
    assert_eq!(shop.counter().till_mut().payee(), option::none());
    shop.end();
}

// An agent

#[test]
fun an_agent_issues_an_orders_transcript_to_whoever_placed_it() {
    let mut shop = staffed();
    let agent = shop.hire_agent(option::none());
    let mut order = shop.order(1);
    let clearance = shop.clearance(agent, &order);
    let transcript = shop.issue_and_fulfil(agent, &mut order, clearance);
    assert_eq!(*transcript.kind(), b"transcript".to_string());
    assert!(transcript.holder().is_student(order.student()));
    destroy(transcript);
    destroy(order);
    shop.end();
}

#[test, expected_failure(abort_code = order::ESettled)]
fun an_agent_answers_an_order_once() {
    let mut shop = staffed();
    let agent = shop.hire_agent(option::none());
    let mut order = shop.order(1);
    fulfil(&mut shop, agent, &mut order);
    fulfil(&mut shop, agent, &mut order);
    abort
}

#[test, expected_failure(abort_code = office::ENotPermitted)]
fun an_agent_issues_for_no_other_package() {
    let mut shop = staffed();
    let agent = shop.hire_agent(option::some(@0xBAD.to_id()));
    let mut order = shop.order(1);
    fulfil(&mut shop, agent, &mut order);
    abort
}

#[test, expected_failure(abort_code = office::ENotPermitted)]
fun an_agent_issues_no_transcript_without_an_order() {
    let mut shop = staffed();
    let agent = shop.hire_agent(option::none());
    let _transcript = shop.issue(agent, b"transcript", ALICE);
    abort
}

#[test, expected_failure(abort_code = office::ENotPermitted)]
fun an_agent_declines_nothing() {
    let mut shop = staffed();
    let agent = shop.hire_agent(option::none());
    let mut order = shop.order(1);
    shop.decline<SUI>(agent, &mut order, 0);
    abort
}
