#[test_only]
module sheepskin::replacement_tests;

use sheepskin::world::{Self, World};
use std::unit_test::destroy;

const CAP: u32 = 999;

fun replaced(world: &mut World, serial: u8) {
    world.void(2);
    destroy(world.replace_and_follow(2, serial));
}

#[test]
fun a_revocation_shows_through_a_void_and_passes_to_each_replacement() {
    let mut world = world::new();
    world.revoke(CAP);
    world.void(2);
    world.expect(b"revoked");
    let voided = world.replace_and_follow(2, 1);
    world.expect(b"revoked");
    replaced(&mut world, 2);
    world.expect(b"revoked");
    world.reinstate(CAP);
    world.expect(b"valid");

    destroy(world.focus(voided));
    world.reinstate(CAP);
    world.expect(b"voided");
    world.end();
}

#[test]
fun an_ancestors_suspension_and_the_offices_own_revocation_pass_too() {
    let mut world = world::new();
    world.suspend(1);
    replaced(&mut world, 1);
    world.expect(b"suspended");
    world.reinstate(1);
    world.revoke(2);
    replaced(&mut world, 2);
    world.expect(b"revoked");
    world.end();
}

#[test]
fun a_replacement_cures_what_the_office_issued_in_error() {
    let mut world = world::new();
    world.suspend(2);
    replaced(&mut world, 1);
    world.expect(b"valid");
    world.end();
}

#[test]
fun voiding_first_escapes_no_revocation() {
    let mut world = world::new();
    world.void(2);
    world.revoke(CAP);
    destroy(world.replace_and_follow(2, 1));
    world.expect(b"revoked");
    world.end();
}

#[test]
fun a_thiefs_reinstatement_hides_no_revocation_behind_a_void_or_a_suspension() {
    let mut world = world::new();
    world.revoke(2);
    world.advance(1000);
    world.reinstate(2);
    world.suspend(2);
    world.compromise(1, 2, 2000);
    world.expect(b"revoked");
    world.appoint(1, 3);
    world.void(3);
    world.expect(b"revoked");
    world.end();
}

#[test]
fun a_revocation_comes_back_through_a_void_if_the_alarm_was_false() {
    let mut world = world::new();
    world.advance(1000);
    world.revoke(2);
    world.compromise(1, 2, 2000);
    world.appoint(1, 3);
    world.void(3);
    world.expect(b"voided");
    world.restore(1, 2);
    destroy(world.replace_and_follow(2, 1));
    world.expect(b"revoked");
    world.end();
}

#[test]
fun a_sanction_that_came_with_the_replacement_is_not_carried_again() {
    let mut world = world::new();
    world.revoke(CAP);
    world.void(2);
    let voided = world.replace_and_follow(2, 1);
    world.reinstate(CAP);
    assert!(!world.carry_sanction(&voided));
    world.expect(b"valid");
    destroy(voided);
    world.end();
}

#[test, expected_failure(abort_code = sheepskin::status::EOutranked)]
fun the_office_cannot_lift_what_was_carried() {
    let mut world = world::new();
    world.revoke(CAP);
    replaced(&mut world, 1);
    world.reinstate(2);
    abort
}

#[test, expected_failure(abort_code = sheepskin::status::EOutranked)]
fun the_office_cannot_lift_a_revocation_beneath_its_void() {
    let mut world = world::new();
    world.revoke(CAP);
    world.void(2);
    world.reinstate(2);
    abort
}

#[test, expected_failure(abort_code = sheepskin::status::EBadTransition)]
fun a_replaced_credential_is_not_revoked_in_vain() {
    let mut world = world::new();
    world.void(2);
    world.replace(2, 1);
    world.revoke(CAP);
    abort
}

#[test, expected_failure(abort_code = sheepskin::lifecycle::ENotItsReplacement)]
fun a_sanction_passes_to_no_other_credential() {
    let mut world = world::new();
    let other = world.issue(2, 1, sheepskin::holder::student(@0xB0B), vector[]);
    world.carry_sanction(&other);
    abort
}
