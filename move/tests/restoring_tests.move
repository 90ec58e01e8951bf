#[test_only]
module sheepskin::restoring_tests;

use sheepskin::{lists, office_log, samples, version::{Self, Version}};
use std::unit_test::{assert_eq, destroy};
use sui::test_scenario::{Self, Scenario};
use walrus::shared_blob::SharedBlob;

fun begin(): (Scenario, Version) {
    let mut scenario = test_scenario::begin(@0xC0);
    version::init_for_testing(scenario.ctx());
    scenario.next_tx(@0xC0);
    let version = scenario.take_shared();
    (scenario, version)
}

fun stored_for(scenario: &mut Scenario, epochs: u32): SharedBlob {
    samples::blob_for(scenario, epochs, true, false)
}

#[test]
fun each_restore_takes_the_place_of_the_last() {
    let (mut scenario, mut version) = begin();
    let mut previous = stored_for(&mut scenario, 1);
    20u64.do!(|round| {
        let fresh = stored_for(&mut scenario, (round as u32) + 2);
        office_log::note_restored(&mut version, &fresh, &previous);
        destroy(previous);
        previous = fresh;
    });
    let key = lists::key(b"restored", samples::blob_id());
    assert_eq!(lists::read<ID>(version.uid_mut(), key), vector[object::id(&previous)]);
    destroy(previous);
    destroy(version);
    scenario.end();
}

#[test, expected_failure(abort_code = sheepskin::office_log::ENotLonger)]
fun storage_that_is_no_longer_does_not() {
    let (mut scenario, mut version) = begin();
    let (noted, same) = (stored_for(&mut scenario, 5), stored_for(&mut scenario, 5));
    office_log::note_restored(&mut version, &noted, &noted);
    office_log::note_restored(&mut version, &same, &noted);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office_log::ENotLonger)]
fun nor_does_storage_that_only_outlasts_some_other() {
    let (mut scenario, mut version) = begin();
    let noted = stored_for(&mut scenario, 5);
    let (short, shorter) = (stored_for(&mut scenario, 2), stored_for(&mut scenario, 1));
    office_log::note_restored(&mut version, &noted, &noted);
    office_log::note_restored(&mut version, &short, &shorter);
    abort
}

#[test, expected_failure(abort_code = sheepskin::location::EBlobNotCertified)]
fun storage_that_holds_nothing_is_not_noted() {
    let (mut scenario, mut version) = begin();
    let empty = samples::blob(&mut scenario, false, false);
    office_log::note_restored(&mut version, &empty, &empty);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun an_old_package_notes_nothing() {
    let (mut scenario, mut version) = begin();
    let fresh = stored_for(&mut scenario, 1);
    version.set_for_testing(99);
    office_log::note_restored(&mut version, &fresh, &fresh);
    abort
}
