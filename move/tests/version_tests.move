#[test_only]
module sheepskin::version_tests;

use sheepskin::{rule, samples, version, world};
use std::unit_test::destroy;

const FACULTY: u32 = 1;
const REGISTRAR: u32 = 2;
const DEPUTY: u32 = 3;
const ALICE: address = @0xA11CE;
const BOB: address = @0xB0B;

#[test]
fun raising_the_gate_lets_this_version_in() {
    let mut scenario = sui::test_scenario::begin(ALICE);
    let (mut gate, cap) = publish(&mut scenario);
    gate.set_for_testing(0);
    gate.raise(&cap, object::id_from_address(@0x2));
    gate.check();
    destroy(gate);
    destroy(cap);
    scenario.end();
}

#[test, expected_failure(abort_code = sheepskin::version::ENotNewer)]
fun the_gate_only_rises() {
    let (mut gate, cap) = publish(&mut sui::test_scenario::begin(ALICE));
    gate.raise(&cap, object::id_from_address(@0x2));
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_the_document_policy() {
    let mut w = world::new();
    w.outdate();
    w.read(ALICE, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_the_notes_policy() {
    let mut w = world::new();
    w.outdate();
    w.read_notes(ALICE, samples::identity(2, ALICE));
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_the_office_policy() {
    let mut w = world::new();
    w.outdate();
    w.read_secret(world::address_of(REGISTRAR));
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_checking_claims() {
    let mut w = world::new();
    w.outdate();
    w.check_claims(REGISTRAR, vector[]);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_verdicts() {
    let mut w = world::new();
    w.outdate();
    w.expect(b"valid");
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_creating_a_federation() {
    let mut w = world::new();
    w.outdate();
    let (_federation, _cap) = samples::federation(w.version(), &mut tx_context::dummy());
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_adding_a_property() {
    let mut w = world::new();
    w.outdate();
    w.add_property(b"new", rule::any(), samples::always());
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_retiring_a_property() {
    let mut w = world::new();
    w.outdate();
    w.retire_property(b"year");
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_changing_key_servers() {
    let mut w = world::new();
    w.outdate();
    w.set_key_servers(vector[@0x1], 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_accrediting() {
    let mut w = world::new();
    w.outdate();
    w.delegate(FACULTY, b"honours", rule::any());
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_changing_a_standing() {
    let mut w = world::new();
    w.outdate();
    w.retire(FACULTY, REGISTRAR);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_opening_an_office() {
    let mut w = world::new();
    w.outdate();
    let _office = w.open_office(DEPUTY);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_appointing() {
    let mut w = world::new();
    w.outdate();
    w.appoint(FACULTY, DEPUTY);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_issuing() {
    let mut w = world::new();
    w.outdate();
    w.attest_year(2026);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_amending() {
    let mut w = world::new();
    w.outdate();
    w.amend(REGISTRAR, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_changing_a_status() {
    let mut w = world::new();
    w.outdate();
    w.revoke(REGISTRAR);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_undoing() {
    let mut w = world::new();
    w.outdate();
    w.undo(FACULTY);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_granting() {
    let mut w = world::new();
    w.outdate();
    w.grant(ALICE, BOB, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_ending_a_grant() {
    let mut w = world::new();
    w.outdate();
    w.end_grant(ALICE, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_adding_a_location() {
    let mut w = world::new();
    w.outdate();
    w.add_location(ALICE, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_erasing() {
    let mut w = world::new();
    w.outdate();
    w.erase(ALICE);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_moving() {
    let mut w = world::new();
    w.outdate();
    w.move_to(ALICE, BOB);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_claiming() {
    let mut w = world::new();
    w.outdate();
    w.claim(ALICE, BOB);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_starting_a_recovery() {
    let mut w = world::new();
    w.outdate();
    w.start_recovery(REGISTRAR, BOB);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_approving_a_recovery() {
    let mut w = world::new();
    w.outdate();
    w.approve_recovery(FACULTY, BOB);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_vetoing() {
    let mut w = world::new();
    w.outdate();
    w.veto(ALICE);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_finishing_a_recovery() {
    let mut w = world::new();
    w.outdate();
    w.finish_recovery();
    abort
}

fun publish(scenario: &mut sui::test_scenario::Scenario): (version::Version, version::VersionCap) {
    version::init_for_testing(scenario.ctx());
    scenario.next_tx(ALICE);
    (scenario.take_shared(), scenario.take_from_sender())
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_settling() {
    let mut w = world::new();
    w.outdate();
    w.settle();
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_settling_a_line() {
    let mut w = world::new();
    let mut other = w.issue(REGISTRAR, 1, sheepskin::holder::student(BOB), vector[]);
    w.outdate();
    w.settle_line(&mut other);
    abort
}
