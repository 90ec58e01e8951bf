#[test_only]
module sheepskin::keyring_tests;

use sheepskin::{lists, samples, secrets::{Self, Key}, team::{Self, Epoch}, world::{Self, World}};
use std::{bcs, unit_test::assert_eq};

const FACULTY: u32 = 1;
const OFFICE: u32 = 2;
const DEPUTY: u32 = 3;
const FOUNDER: u32 = 6;
const CLERK: u32 = 7;
const REGISTRAR: u32 = 8;

fun add_sealed(w: &mut World, by: u32, links: Option<u32>, position: u64, sealed: vector<u8>) {
    let authority = w.authority(by);
    let (_, version, federation, office, _, _, _) = w.parts(@0x1);
    secrets::add_to_ring(office, version, federation, &authority, links, position, sealed)
}

fun add(w: &mut World, by: u32, position: u64) {
    add_sealed(w, by, option::none(), position, b"key")
}

fun add_for_links(w: &mut World, by: u32, owner: u32, position: u64) {
    add_sealed(w, by, option::some(owner), position, b"key")
}

/// Reads the ring's first page as a client does, and compares each key's epoch and whose it is.
fun expect_ring(w: &World, ring: vector<u8>, epochs: vector<u32>, are_own: vector<bool>) {
    let expected = vector::tabulate!(epochs.length(), |index| {
        let (epoch, is_own) = (epochs[index], are_own[index]);
        lists::key(lists::key(lists::key(bcs::to_bytes(&epoch), is_own), w.now()), b"key")
    });
    let stored = lists::read<Key>(w.office().uid(), lists::key(ring, 0u32));
    assert_eq!(stored.map!(|it| bcs::to_bytes(&it)), expected);
}

fun expect_epoch(w: &World, number: u32, has_begun: bool) {
    let (found, is_found_begun) = w.office().epoch(w.federation(), w.clock());
    assert_eq!(found, number);
    assert_eq!(is_found_begun, has_begun);
}

fun begin(w: &mut World) {
    let (_, version, federation, office, _, clock, _) = w.parts(@0x1);
    office.begin_epoch(version, federation, clock)
}

/// The last field of the epoch that is stored, which only clients read.
fun expect_kept_since(w: &World, epoch: u32) {
    let stored = bcs::to_bytes(&lists::read<Epoch>(w.office().uid(), b"epoch")[0]);
    assert_eq!(vector::tabulate!(4, |it| stored[stored.length() - 4 + it]), bcs::to_bytes(&epoch));
}

// Rings

#[test]
fun a_key_says_in_which_epoch_it_was_added_and_whether_by_a_successor() {
    let mut w = world::new().staffed();
    add(&mut w, CLERK, 0);
    w.retire(FACULTY, CLERK);
    add(&mut w, REGISTRAR, 1);
    expect_epoch(&w, 1, true);
    let heirs_clerk = w.hire(FACULTY, DEPUTY, @0x19, b"clerk");
    w.retire(FACULTY, OFFICE);
    w.appoint_and_record(FACULTY, DEPUTY);
    add(&mut w, heirs_clerk, 2);
    expect_ring(&w, b"keyring", vector[0, 1, 2], vector[true, true, false]);
    w.end();
}

#[test]
fun a_clerk_adds_to_their_own_ring_of_links_and_a_registrar_to_any() {
    let mut w = world::new().staffed();
    add_for_links(&mut w, CLERK, CLERK, 0);
    add_for_links(&mut w, REGISTRAR, CLERK, 1);
    add_for_links(&mut w, REGISTRAR, OFFICE, 0);
    expect_ring(&w, lists::key(b"link keys", CLERK), vector[0, 0], vector[true, true]);
    expect_ring(&w, lists::key(b"link keys", OFFICE), vector[0], vector[true]);
    expect_ring(&w, b"keyring", vector[], vector[]);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::office::ENotPermitted)]
fun a_clerk_adds_nothing_to_the_registrars_ring() {
    add_for_links(&mut world::new().staffed(), CLERK, OFFICE, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::ENotKeeper)]
fun another_office_adds_nothing_even_under_its_own_number() {
    add_for_links(&mut world::new(), DEPUTY, DEPUTY, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::secrets::EKeyringChanged)]
fun of_two_colleagues_only_the_first_renews_a_ring() {
    let mut w = world::new().staffed();
    add(&mut w, CLERK, 0);
    add(&mut w, REGISTRAR, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::ESecretTooLong)]
fun a_key_has_at_most_4096_bytes() {
    add_sealed(&mut world::new(), OFFICE, option::none(), 0, samples::bytes(4097, 0));
    abort
}

#[test, expected_failure(abort_code = sheepskin::secrets::ETooManyKeys)]
fun one_person_adds_at_most_16_keys_to_a_ring_in_an_epoch() {
    let mut w = world::new().staffed();
    16u64.do!(|position| add(&mut w, CLERK, position));
    add(&mut w, CLERK, 16);
    abort
}

#[test, expected_failure(abort_code = sheepskin::secrets::ETooManyKeys)]
fun a_founder_adds_no_more_for_having_two_numbers() {
    let mut w = world::new().staffed();
    16u64.do!(|position| add(&mut w, OFFICE, position));
    add(&mut w, FOUNDER, 16);
    abort
}

#[test]
fun the_limit_binds_no_colleague_and_no_later_epoch() {
    let mut w = world::new().staffed();
    16u64.do!(|position| add(&mut w, CLERK, position));
    add(&mut w, REGISTRAR, 16);
    w.retire(FACULTY, FOUNDER);
    add(&mut w, CLERK, 17);
    assert_eq!(lists::length(w.office().uid(), b"keyring"), 18);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_adding_a_key() {
    let mut w = world::new();
    w.outdate();
    add(&mut w, OFFICE, 0);
    abort
}

// Links apart

#[test]
fun links_are_apart_from_the_first_time_that_anyone_in_the_office_says_so() {
    let mut w = world::new().staffed();
    w.set_links_apart(CLERK);
    w.advance(1000);
    w.set_links_apart(REGISTRAR);
    assert!(!team::are_links_apart(w.federation(), OFFICE, 999));
    assert!(team::are_links_apart(w.federation(), OFFICE, 1000));
    assert!(!team::are_links_apart(w.federation(), DEPUTY, 2000));
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::office::ENoRightToAttest)]
fun a_faculty_has_no_links_to_set_apart() {
    world::new().set_links_apart(FACULTY);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_setting_links_apart() {
    let mut w = world::new();
    w.outdate();
    w.set_links_apart(OFFICE);
    abort
}

// Epochs

#[test]
fun each_leaving_and_each_theft_ends_the_epoch_and_no_joining_does() {
    let mut w = world::new().staffed();
    expect_epoch(&w, 0, true);
    w.retire(FACULTY, CLERK);
    expect_epoch(&w, 1, false);
    begin(&mut w);
    w.restore(FACULTY, CLERK);
    w.hire(FACULTY, OFFICE, @0x19, b"clerk");
    expect_epoch(&w, 1, true);
    w.retire(FACULTY, CLERK);
    expect_epoch(&w, 2, false);
    begin(&mut w);
    w.compromise(FACULTY, FOUNDER, 1000);
    expect_epoch(&w, 3, false);
    // Nobody can have read an epoch that has not begun.
    w.retire(FACULTY, REGISTRAR);
    expect_epoch(&w, 3, false);
    w.end();
}

#[test]
fun a_leaving_from_another_office_ends_the_epoch_only_if_that_is_the_keeper() {
    let mut w = world::new();
    let first = w.hire(FACULTY, DEPUTY, @0x17, b"clerk");
    let second = w.hire(FACULTY, DEPUTY, @0x18, b"clerk");
    w.retire(FACULTY, first);
    expect_epoch(&w, 0, true);
    w.retire(FACULTY, OFFICE);
    w.appoint_and_record(FACULTY, DEPUTY);
    expect_epoch(&w, 1, true);
    w.retire(FACULTY, second);
    expect_epoch(&w, 2, false);
    w.end();
}

#[test]
fun what_is_sealed_to_an_epoch_that_is_about_to_begin_is_taken() {
    let mut w = world::new().staffed();
    w.retire(FACULTY, CLERK);
    w.office().check_epoch(w.federation(), 1, w.clock());
    expect_epoch(&w, 1, false);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::office::EEpochOver)]
fun what_was_sealed_before_a_leaving_is_refused() {
    let mut w = world::new().staffed();
    w.retire(FACULTY, CLERK);
    w.office().check_epoch(w.federation(), 0, w.clock());
    abort
}

#[test]
fun a_leaving_is_no_break_in_keeping_the_office_and_a_handover_is() {
    let mut w = world::new().staffed();
    vector[CLERK, REGISTRAR].do!(|leaver| {
        w.retire(FACULTY, leaver);
        begin(&mut w);
        expect_kept_since(&w, 0);
    });
    w.retire(FACULTY, OFFICE);
    w.appoint_and_record(FACULTY, DEPUTY);
    expect_kept_since(&w, 3);
    w.restore(FACULTY, OFFICE);
    begin(&mut w);
    expect_kept_since(&w, 4);
    w.end();
}
