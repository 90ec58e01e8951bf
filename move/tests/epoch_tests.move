#[test_only]
module sheepskin::epoch_tests;

use sheepskin::{office_policy, samples, world::{Self, World}};
use std::{bcs, unit_test::assert_eq};

const FACULTY: u32 = 1;
const REGISTRAR: u32 = 2;
const DEPUTY: u32 = 3;

fun expect_epoch(w: &World, number: u32, has_begun: bool) {
    let (found, is_found_begun) = w.office().epoch(w.federation(), w.clock());
    assert_eq!(found, number);
    assert_eq!(is_found_begun, has_begun);
}

fun begin(w: &mut World) {
    let (_, version, federation, office, _, clock, _) = w.parts(@0x1);
    office.begin_epoch(version, federation, clock)
}

/// Presents the identity of purpose 1 in one epoch, as being that of another.
fun read_as(w: &mut World, member: u32, epoch: u32, claimed: u32) {
    let (_, version, federation, office, _, clock, ctx) = w.parts(world::address_of(member));
    let mut id = samples::identity(4, object::id_address(office));
    id.push_back(1);
    id.append(bcs::to_bytes(&epoch));
    office_policy::seal_approve_epoch(id, version, federation, office, 1, claimed, clock, ctx)
}

fun read(w: &mut World, member: u32, epoch: u32) { read_as(w, member, epoch, epoch) }

fun with_stand_in(): World {
    let mut w = world::new();
    w.retire(FACULTY, REGISTRAR);
    w.appoint_and_record(FACULTY, DEPUTY);
    w
}

#[test]
fun each_change_of_keeper_takes_a_new_epoch() {
    let mut w = world::new();
    begin(&mut w);
    expect_epoch(&w, 0, true);
    w.retire(FACULTY, REGISTRAR);
    expect_epoch(&w, 1, false);
    w.appoint_and_record(FACULTY, DEPUTY);
    begin(&mut w);
    expect_epoch(&w, 1, true);
    read(&mut w, DEPUTY, 1);

    w.restore(FACULTY, REGISTRAR);
    expect_epoch(&w, 2, false);
    begin(&mut w);
    read(&mut w, REGISTRAR, 1);
    read(&mut w, REGISTRAR, 2);
    w.retire(FACULTY, REGISTRAR);
    expect_epoch(&w, 3, false);
    w.end();
}

#[test]
fun a_successor_whom_the_office_was_never_told_of_ends_its_first_epoch() {
    let mut w = world::new();
    w.retire(FACULTY, REGISTRAR);
    w.appoint_heir(FACULTY, REGISTRAR, DEPUTY);
    w.restore(FACULTY, REGISTRAR);
    expect_epoch(&w, 1, false);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::office_policy::ENoAccess)]
fun nobody_reads_an_epoch_to_come() {
    read(&mut with_stand_in(), DEPUTY, 2);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office_policy::ENoAccess)]
fun a_leaver_reads_no_epoch() {
    read(&mut with_stand_in(), REGISTRAR, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office_policy::ENoAccess)]
fun a_keeper_reads_nothing_until_their_own_epoch_has_begun() {
    let mut w = with_stand_in();
    w.restore(FACULTY, REGISTRAR);
    read(&mut w, REGISTRAR, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office_policy::EWrongIdentity)]
fun an_epoch_to_come_does_not_pass_for_the_present() {
    read_as(&mut with_stand_in(), DEPUTY, 2, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_the_epoch_policy() {
    let mut w = with_stand_in();
    w.outdate();
    read(&mut w, DEPUTY, 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_beginning_an_epoch() {
    let mut w = world::new();
    w.outdate();
    begin(&mut w);
    abort
}
