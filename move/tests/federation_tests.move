#[test_only]
module sheepskin::federation_tests;

use sheepskin::{authority, claim, federation, property, rule, samples, span, world};
use std::unit_test::{assert_eq, destroy};
use sui::event;

const CAP: u32 = 999;
const REGISTRAR: u32 = 2;
const THIEF: address = @0xBAD;

#[test, expected_failure(abort_code = sheepskin::property::EBadName)]
fun a_property_name_is_lower_case() {
    let mut w = world::new();
    w.add_property(b"Degree", rule::any(), samples::always());
    abort
}

#[test, expected_failure(abort_code = sheepskin::property::EBadName)]
fun a_property_name_has_no_empty_part() {
    let mut w = world::new();
    w.add_property(b"degree..phd", rule::any(), samples::always());
    abort
}

#[test, expected_failure(abort_code = sheepskin::property::EBadName)]
fun a_property_name_does_not_end_in_a_dot() {
    let mut w = world::new();
    w.add_property(b"degree.", rule::any(), samples::always());
    abort
}

#[test, expected_failure(abort_code = sheepskin::property::EBadName)]
fun a_property_name_has_at_most_64_bytes() {
    let mut w = world::new();
    w.add_property(samples::bytes(65, 0x61), rule::any(), samples::always());
    abort
}

#[test, expected_failure(abort_code = sheepskin::property::ETooManyDecimals)]
fun decimals_are_limited() {
    property::new(b"gpa".to_string(), rule::any(), samples::always(), true, 10);
    abort
}

#[test, expected_failure(abort_code = sheepskin::federation::EPropertyExists)]
fun a_property_is_added_once() {
    let mut w = world::new();
    w.add_property(b"year", rule::any(), samples::always());
    abort
}

#[test, expected_failure(abort_code = sheepskin::federation::EUnknownProperty)]
fun only_a_known_property_is_retired() {
    let mut w = world::new();
    w.retire_property(b"height");
    abort
}

#[test, expected_failure(abort_code = sheepskin::property::EPropertyRetired)]
fun a_property_is_retired_once() {
    let mut w = world::new();
    w.retire_property(b"year");
    w.retire_property(b"year");
    abort
}

#[test]
fun retiring_a_property_leaves_credentials_valid() {
    let mut w = world::new();
    w.retire_property(b"year");
    w.expect(b"valid");
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::office::EPropertyClosed)]
fun a_retired_property_takes_no_new_claims() {
    let mut w = world::new();
    w.retire_property(b"year");
    w.attest_year(2026);
    abort
}

#[test, expected_failure(abort_code = sheepskin::office::EPropertyClosed)]
fun a_property_takes_no_claims_outside_its_span() {
    let mut w = world::new();
    w.add_property(b"old", rule::any(), span::new(0, 1000));
    w.attest(claim::new_public(b"old".to_string(), rule::number(1)));
    abort
}

#[test, expected_failure(abort_code = sheepskin::federation::EBadInstitutionName)]
fun a_federation_has_a_name() {
    let w = world::new();
    let servers = vector[object::id_from_address(@0x1)];
    let (_federation, _cap) = federation::new(
        w.version(),
        b"".to_string(),
        servers,
        1,
        &mut tx_context::dummy(),
    );
    abort
}

#[test]
fun key_servers_can_change() {
    let mut w = world::new();
    w.set_key_servers(vector[@0x1, @0x2, @0x3], 3);
    assert_eq!(event::events_by_type<federation::KeyServersChanged>().length(), 1);
    w.end();
}

#[test, expected_failure(abort_code = sheepskin::federation::EBadKeyServers)]
fun the_threshold_is_within_reach() {
    let mut w = world::new();
    w.set_key_servers(vector[@0x1, @0x2], 3);
    abort
}

#[test, expected_failure(abort_code = sheepskin::federation::EBadKeyServers)]
fun the_threshold_is_not_zero() {
    let mut w = world::new();
    w.set_key_servers(vector[@0x1], 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::federation::EBadKeyServers)]
fun a_key_server_counts_once() {
    let mut w = world::new();
    w.set_key_servers(vector[@0x1, @0x1], 2);
    abort
}

#[test, expected_failure(abort_code = sheepskin::federation::EWrongCap)]
fun another_federations_cap_has_no_power() {
    let (w, cap) = world::new().present_other_federation();
    authority::of_cap(w.federation(), &cap, w.clock());
    abort
}

#[test, expected_failure(abort_code = sheepskin::federation::EWrongCap)]
fun another_federations_cap_adds_no_property() {
    let mut w = with_foreign_cap();
    w.add_property(b"new", rule::any(), samples::always());
    abort
}

#[test, expected_failure(abort_code = sheepskin::federation::EWrongCap)]
fun another_federations_cap_retires_no_property() {
    let mut w = with_foreign_cap();
    w.retire_property(b"year");
    abort
}

#[test, expected_failure(abort_code = sheepskin::federation::EWrongCap)]
fun another_federations_cap_sets_no_key_servers() {
    let mut w = with_foreign_cap();
    w.set_key_servers(vector[@0x1], 1);
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::EWrongFederation)]
fun another_federations_authority_revokes_no_member() {
    let mut w = world::new();
    let authority = w.authority(CAP);
    let (mut w, _cap) = w.present_other_federation();
    w.accredit(CAP, true, samples::scope(), samples::always());
    w.retire_with(&authority, 0);
    abort
}

#[test, expected_failure(abort_code = sheepskin::federation::EBadKeyServers)]
fun a_new_federation_needs_key_servers() {
    let w = world::new();
    let (_federation, _cap) = federation::new(
        w.version(),
        b"Name".to_string(),
        vector[],
        1,
        &mut tx_context::dummy(),
    );
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::EWrongFederation)]
fun another_federations_authority_has_no_power() {
    let mut w = world::new();
    let authority = w.authority(CAP);
    let (mut w, _cap) = w.present_other_federation();
    w.accredit_with(&authority, true, samples::scope(), samples::always());
    abort
}

#[test, expected_failure(abort_code = sheepskin::federation::EUnknownAccreditation)]
fun an_accreditation_must_exist() {
    let mut w = world::new();
    w.authority(6);
    abort
}

#[test, expected_failure(abort_code = sheepskin::authority::ENotHolder)]
fun only_its_holder_speaks_for_an_accreditation() {
    let mut w = world::new();
    w.authority_as(THIEF, REGISTRAR);
    abort
}

fun with_foreign_cap(): world::World {
    let (w, foreign) = world::new().present_other_federation();
    let (w, own) = w.present_cap(foreign);
    destroy(own);
    w
}
