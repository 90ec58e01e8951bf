#[test_only]
module sheepskin::notebook_tests;

use sheepskin::{claim, issuance, lists, office_log, staff, world::{Self, World}};
use std::unit_test::assert_eq;

const FACULTY: u32 = 1;
const DEPUTY: u32 = 3;
const CLERK: u32 = 7;
const REGISTRAR: u32 = 8;

fun write(w: &mut World, by: u32, subject: address, sealed: vector<u8>) {
    write_in(w, 0, by, subject, sealed)
}

fun write_in(w: &mut World, book: u32, by: u32, subject: address, sealed: vector<u8>) {
    let authority = w.authority(by);
    let (_, version, federation, office, _, _, _) = w.parts(@0x1);
    office_log::write(office, version, federation, &authority, book, subject, sealed)
}

#[test]
fun a_note_lies_under_its_subject_and_is_listed_in_its_book() {
    let mut w = world::new().staffed();
    vector[@0xA, @0xB, @0xA].do!(|subject| write(&mut w, REGISTRAR, subject, b"sealed"));
    let book = lists::key(b"book", 0u32);
    assert_eq!(lists::length(w.office().uid(), lists::key(book, @0xA)), 2);
    let listed = lists::read<address>(w.office().uid(), lists::key(book, 0u32));
    assert_eq!(listed, vector[@0xA, @0xB, @0xA]);
    w.end();
}

#[test]
fun a_theft_dates_which_notes_count() {
    let mut w = world::new().staffed();
    w.advance(5000);
    assert_eq!(office_log::distrusted_since(w.federation(), REGISTRAR), option::none());
    w.compromise(FACULTY, REGISTRAR, 2000);
    assert_eq!(office_log::distrusted_since(w.federation(), REGISTRAR), option::some(2000));
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::office::ENotPermitted)]
fun a_clerk_notes_nothing_of_a_student() {
    write(&mut world::new().staffed(), CLERK, @0xA, b"sealed");
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::ENotKeeper)]
fun another_office_notes_nothing_here() {
    write(&mut world::new(), DEPUTY, @0xA, b"sealed");
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::ESecretTooLong)]
fun a_page_of_notes_fits_in_one_object() {
    write(&mut world::new().staffed(), REGISTRAR, @0xA, vector::tabulate!(4097, |_| 0));
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun old_code_notes_nothing() {
    let mut w = world::new().staffed();
    w.outdate();
    write(&mut w, REGISTRAR, @0xA, b"sealed");
    abort
}

#[test]
fun a_clerk_leaves_letters_and_an_agent_reports() {
    let mut w = world::new().staffed();
    let agent = w.hire(FACULTY, 2, @0x19, b"agent");
    write_in(&mut w, 2, CLERK, @0xA, b"sealed");
    write_in(&mut w, 3, agent, @0xA, b"sealed");
    let authority = w.authority(agent);
    let (_, version, federation, office, _, _, _) = w.parts(@0x1);
    2u64.do!(|_| office_log::pin(office, version, federation, &authority, b"sealed"));
    assert!(lists::exists<office_log::Note>(w.office().uid(), lists::key(b"pinned", agent)));
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::office::ENotPermitted)]
fun an_agent_changes_no_graduates_address() {
    let mut w = world::new().staffed();
    let agent = w.hire(FACULTY, 2, @0x19, b"agent");
    write_in(&mut w, 2, agent, @0xA, b"sealed");
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotAncestor)]
fun an_agent_does_not_choose_its_own_desk() {
    let mut w = world::new().staffed();
    let agent = w.hire(FACULTY, 2, @0x19, b"agent");
    w.set_desk(agent, agent);
    abort
}

#[test, expected_failure(abort_code = sheepskin::issuance::ENameAlone)]
fun an_agent_attests_no_grade() {
    let mut w = world::new().staffed();
    let agent = w.hire(FACULTY, 2, @0x19, b"agent");
    let desk = object::new(w.scenario().ctx());
    let authority = w.authority(FACULTY);
    let (federation, version) = w.federation_mut();
    staff::set_desk(federation, version, &authority, agent, desk.to_inner());
    let authority = w.authority(agent);
    let draft = w.draft(0, vector[claim::new_sealed(b"gpa".to_string())]);
    let (_, version, federation, office, _, _, _) = w.parts(@0x19);
    let order = @0x0D.to_id();
    issuance::issue_ordered(
        office,
        version,
        federation,
        &authority,
        &desk,
        order,
        vector[],
        @0xA,
        option::none(),
        draft,
        &mut tx_context::dummy(),
    );
    abort
}
