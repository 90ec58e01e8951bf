#[test_only]
module sheepskin::description_tests;

use sheepskin::{office_policy, recoveries, samples, world::{Self, World}};

const CAP: u32 = 999;
const FACULTY: u32 = 1;
const REGISTRAR: u32 = 2;
const DEPUTY: u32 = 3;
const RIVAL: u32 = 4;
const ALICE: address = @0xA11CE;
const NEW_KEY: address = @0xA2;
const SALT: address = @0x5A17;

fun describe(w: &mut World, by: u32, to: address, bytes: u64) {
    let authority = w.authority(by);
    let (attestation, version, federation, office, _, _, _) = w.parts(@0x1);
    let sealed = samples::bytes(bytes, 0);
    recoveries::describe(attestation, version, federation, office, &authority, to, SALT, sealed)
}

fun read(w: &mut World, by: u32, salt: address) {
    let (it, version, federation, office, cap, clock, ctx) = w.parts(world::address_of(by));
    let mut id = samples::identity(5, object::id_address(it));
    id.append(NEW_KEY.to_bytes());
    id.append(salt.to_bytes());
    if (by == CAP) {
        office_policy::seal_approve_recovery_by_cap(id, version, federation, office, it, cap, clock)
    } else office_policy::seal_approve_recovery(id, version, federation, office, it, by, clock, ctx)
}

fun described(): World {
    let mut w = world::new();
    w.start_recovery(REGISTRAR, NEW_KEY);
    describe(&mut w, REGISTRAR, NEW_KEY, 8);
    w
}

#[test]
fun those_who_may_approve_read_a_description() {
    let mut w = described();
    read(&mut w, FACULTY, SALT);
    read(&mut w, CAP, SALT);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotAncestor)]
fun another_university_does_not() {
    read(&mut described(), RIVAL, SALT);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office_policy::EWrongIdentity)]
fun no_key_is_released_for_a_description_to_come() {
    read(&mut described(), FACULTY, @0x1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::recoveries::ENoRecovery)]
fun a_description_is_shut_once_its_recovery_is_over() {
    let mut w = described();
    w.veto(ALICE);
    read(&mut w, FACULTY, SALT);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::ENotKeeper)]
fun only_the_keeper_describes() {
    describe(&mut described(), DEPUTY, NEW_KEY, 8);
    abort
}

#[test, expected_failure(abort_code = sheepskin::recoveries::ENoRecovery)]
fun only_the_recovery_under_way_is_described() {
    describe(&mut described(), REGISTRAR, ALICE, 8);
    abort
}

#[test, expected_failure(abort_code = sheepskin::recoveries::EDescriptionTooLong)]
fun a_description_has_a_size_limit() {
    describe(&mut described(), REGISTRAR, NEW_KEY, 4097);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_describing() {
    let mut w = described();
    w.outdate();
    describe(&mut w, REGISTRAR, NEW_KEY, 8);
    abort
}

#[test, expected_failure(abort_code = sheepskin::version::EWrongVersion)]
fun the_gate_stops_the_policy_for_descriptions() {
    let mut w = described();
    w.outdate();
    read(&mut w, FACULTY, SALT);
    abort
}
