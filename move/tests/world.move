/// A small federation with one issued diploma, and a method for each action on it.
///
///     cap ─┬─ 0 university ── 1 faculty ─┬─ 2 registrar (office, Alice's diploma)
///          │                             └─ 3 deputy
///          └─ 4 rival university ── 5 rival registrar
#[test_only]
module sheepskin::world;

use sheepskin::{
    accreditation,
    attestation::Attestation,
    authority::{Self, Authority},
    claim::{Self, Claim},
    custody,
    directory,
    federation::{Federation, FederationCap},
    hierarchy,
    holder::{Self, Holder},
    issuance,
    lifecycle,
    location,
    office::{Self, Office},
    office_log,
    policy,
    property,
    recoveries,
    requests,
    revision::{Self, Draft},
    rule::{Self, Rule},
    samples::{Self, digest, always},
    scope::{Self, Scope},
    secrets,
    sharing,
    span::Span,
    staff,
    succession,
    verdict,
    version::{Self, Version}
};
use std::unit_test::{assert_eq, destroy};
use sui::{clock::{Self, Clock}, test_scenario::{Self, Scenario}};
use walrus::shared_blob::SharedBlob;

/// Stands for the federation's cap wherever an accreditation's number is asked for.
const CAP: u32 = 999;

public struct World {
    scenario: Scenario,
    clock: Clock,
    version: Version,
    federation: Federation,
    cap: FederationCap,
    blob: SharedBlob,
    office: Option<Office>,
    attestation: Option<Attestation>,
}

public fun new(): World {
    let mut scenario = test_scenario::begin(@0xC0);
    let mut clock = clock::create_for_testing(scenario.ctx());
    clock.set_for_testing(1000);
    version::init_for_testing(scenario.ctx());
    let blob = samples::blob(&mut scenario, true, false);
    let version = scenario.take_shared<Version>();
    let (federation, cap) = samples::federation(&version, scenario.ctx());
    let (office, attestation) = (option::none(), option::none());
    let mut world = World { scenario, clock, version, federation, cap, blob, office, attestation };

    let scope = samples::scope();
    world.accredit(CAP, false, scope, always());
    world.accredit(0, false, scope, always());
    world.accredit(1, true, scope, always());
    world.accredit(1, true, scope, always());
    world.accredit(CAP, false, scope, always());
    world.accredit(4, true, scope, always());
    let office = world.open_office(2);
    world.office.fill(office);
    let attestation = world.issue(2, 0, holder::student(@0xA11CE), samples::claims());
    world.attestation.fill(attestation);
    world
}

/// The same, about a second credential that awaits that claim key.
public fun with_unclaimed(claim_key: address): World {
    let mut world = new();
    let attestation = world.issue(2, 1, holder::unclaimed(claim_key), vector[]);
    destroy(world.focus(attestation));
    world
}

/// Gives the registrar's office a clerk and a second registrar. They are 7 and 8, since the founder takes 6.
public fun staffed(mut self: World): World {
    self.hire(1, 2, @0x17, b"clerk");
    self.hire(1, 2, @0x18, b"registrar");
    self
}

public fun end(self: World) { destroy(self) }

public fun advance(self: &mut World, ms: u64) { self.clock.increment_for_testing(ms) }

public fun now(self: &World): u64 { self.clock.timestamp_ms() }

public fun scenario(self: &mut World): &mut Scenario { &mut self.scenario }

public fun version(self: &World): &Version { &self.version }

public fun outdate(self: &mut World) { self.version.set_for_testing(4) }

public fun federation(self: &World): &Federation { &self.federation }

public fun federation_mut(self: &mut World): (&mut Federation, &Version) {
    (&mut self.federation, &self.version)
}

public fun clock(self: &World): &Clock { &self.clock }

public fun blob(self: &World): &SharedBlob { &self.blob }

public fun office(self: &World): &Office { self.office.borrow() }

public fun attestation(self: &World): &Attestation { self.attestation.borrow() }

/// Makes later actions concern another credential, and returns the one they concerned so far.
public fun focus(self: &mut World, attestation: Attestation): Attestation {
    let previous = self.attestation.extract();
    self.attestation.fill(attestation);
    previous
}

/// Makes later actions present the office of that registrar.
public fun present_office_of(self: &mut World, registrar: u32) {
    let office = self.open_office(registrar);
    destroy(self.office.extract());
    self.office.fill(office);
}

/// Makes later actions present another cap, and returns the one they presented so far.
public fun present_cap(self: World, cap: FederationCap): (World, FederationCap) {
    let World { scenario, clock, version, federation, cap: own, blob, office, attestation } = self;
    (World { scenario, clock, version, federation, cap, blob, office, attestation }, own)
}

/// Makes later actions present a look-alike federation, made by an outsider, and keeps the old cap.
public fun present_other_federation(self: World): (World, FederationCap) {
    let World { mut scenario, clock, version, federation, cap, blob, office, attestation } = self;
    destroy(federation);
    let old_cap = cap;
    let (federation, cap) = samples::federation(&version, scenario.ctx());
    (World { scenario, clock, version, federation, cap, blob, office, attestation }, old_cap)
}

public fun address_of(number: u32): address {
    vector[@0x10, @0x11, @0x12, @0x13, @0x14, @0x15, @0x16][(number as u64).min(6)]
}

public fun authority(self: &mut World, number: u32): Authority {
    if (number == CAP) return authority::of_cap(&self.federation, &self.cap, &self.clock);
    let holder = self.holder_of(number);
    self.authority_as(holder, number)
}

public fun holder_of(self: &World, number: u32): address {
    self.federation.accreditation(number).holder()
}

public fun authority_as(self: &mut World, sender: address, number: u32): Authority {
    self.scenario.next_tx(sender);
    authority::of_holder(&self.federation, number, &self.clock, self.scenario.ctx())
}

// Federation

public fun add_property(self: &mut World, name: vector<u8>, rule: Rule, span: Span) {
    let property = property::new(name.to_string(), rule, span, false, 0);
    self.federation.add_property(&self.version, &self.cap, property)
}

public fun retire_property(self: &mut World, name: vector<u8>) {
    self.federation.retire_property(&self.version, &self.cap, name.to_string())
}

public fun set_key_servers(self: &mut World, servers: vector<address>, threshold: u8) {
    let servers = servers.map!(|server| object::id_from_address(server));
    self.federation.set_key_servers(&self.version, &self.cap, servers, threshold)
}

public fun accredit(self: &mut World, by: u32, attests: bool, scope: Scope, span: Span): u32 {
    let authority = self.authority(by);
    self.accredit_with(&authority, attests, scope, span)
}

public fun accredit_with(
    self: &mut World,
    authority: &Authority,
    attests: bool,
    scope: Scope,
    span: Span,
): u32 {
    let right = if (attests) accreditation::right_to_attest()
    else accreditation::right_to_accredit();
    let holder = address_of(self.federation.accreditation_count());
    let (federation, name) = (&mut self.federation, b"Member".to_string());
    hierarchy::accredit(federation, &self.version, authority, holder, name, right, scope, span)
}

/// Accredits a child for one property under one rule.
public fun delegate(self: &mut World, by: u32, property: vector<u8>, rule: Rule): u32 {
    let mut scope = scope::new();
    scope.allow(property.to_string(), rule);
    self.accredit(by, true, scope, always())
}

public fun retire(self: &mut World, by: u32, number: u32) {
    let authority = self.authority(by);
    self.retire_with(&authority, number)
}

public fun retire_with(self: &mut World, authority: &Authority, number: u32) {
    hierarchy::retire(&mut self.federation, &self.version, authority, number)
}

public fun compromise(self: &mut World, by: u32, number: u32, since: u64) {
    let authority = self.authority(by);
    hierarchy::declare_compromised(&mut self.federation, &self.version, &authority, number, since)
}

public fun restore(self: &mut World, by: u32, number: u32) {
    let authority = self.authority(by);
    hierarchy::reinstate(&mut self.federation, &self.version, &authority, number)
}

public fun hire(self: &mut World, by: u32, office: u32, account: address, role: vector<u8>): u32 {
    let authority = self.authority(by);
    staff::add(&mut self.federation, &self.version, &authority, office, account, role.to_string())
}

public fun set_desk(self: &mut World, by: u32, person: u32) {
    let authority = self.authority(by);
    staff::set_desk(&mut self.federation, &self.version, &authority, person, @0xDE5C.to_id())
}

public fun set_links_apart(self: &mut World, by: u32) {
    let authority = self.authority(by);
    secrets::set_links_apart(&mut self.federation, &self.version, &authority)
}

public fun open_office(self: &mut World, by: u32): Office {
    self.open_office_with(by, b"sealed secret")
}

public fun open_office_with(self: &mut World, by: u32, secret: vector<u8>): Office {
    let authority = self.authority(by);
    let id = office::open(&mut self.federation, &self.version, &authority, secret);
    self.scenario.next_tx(@0x0);
    self.scenario.take_shared_by_id(id)
}

public fun appoint(self: &mut World, by: u32, successor: u32) {
    let authority = self.authority(by);
    let office = self.office.borrow_mut();
    office.appoint_successor(&self.version, &self.federation, &authority, successor)
}

/// As the SDK does it: the federation is told too.
public fun appoint_and_record(self: &mut World, by: u32, successor: u32) {
    self.appoint(by, successor);
    self.office.borrow_mut().record_successors(&self.version, &mut self.federation)
}

public fun appoint_heir(self: &mut World, by: u32, number: u32, successor: u32) {
    let authority = self.authority(by);
    succession::appoint(&mut self.federation, &self.version, &authority, number, successor)
}

public fun keeper(self: &World): Option<u32> { self.office().keeper(&self.federation, self.now()) }

public fun add_secret(self: &mut World, by: u32, ciphertext: vector<u8>) {
    let authority = self.authority(by);
    secrets::add(
        self.office.borrow_mut(),
        &self.version,
        &self.federation,
        &authority,
        0,
        ciphertext,
    )
}

/// In a new transaction of that sender, for a test that makes a call of its own.
public fun parts(
    self: &mut World,
    sender: address,
): (&Attestation, &Version, &Federation, &mut Office, &FederationCap, &Clock, &TxContext) {
    self.scenario.next_tx(sender);
    let World { attestation, version, federation, office, cap, clock, scenario, .. } = self;
    (attestation.borrow(), version, federation, office.borrow_mut(), cap, clock, scenario.ctx())
}

public fun enlist(self: &mut World) {
    self.office.borrow().enlist(&self.version, &mut self.federation)
}

public fun note_change(self: &mut World) {
    office_log::note_change(self.attestation.borrow(), &self.version, self.office.borrow_mut())
}

public fun note_storage(self: &mut World) {
    office_log::note_storage(self.attestation.borrow(), &self.version, self.office.borrow_mut(), 0)
}

public fun list_members(self: &mut World, most: u32) {
    directory::catch_up(&mut self.federation, &self.version, most)
}

public fun list_branches(self: &mut World, most: u32) {
    directory::catch_up_branches(&mut self.federation, &self.version, most)
}

// Issuing

/// Revision `n` commits to `digest(n)`.
public fun draft(self: &World, number: u32, claims: vector<Claim>): Draft {
    let location = location::of_blob(&self.blob, digest(0xFF));
    revision::draft(number, digest(number as u8), claims, b"record", location)
}

public fun issue(
    self: &mut World,
    by: u32,
    serial: u8,
    holder: Holder,
    claims: vector<Claim>,
): Attestation {
    let id = self.issue_id(by, serial, holder, claims);
    self.scenario.next_tx(@0x0);
    self.scenario.take_shared_by_id(id)
}

public fun issue_id(self: &mut World, by: u32, serial: u8, to: Holder, claims: vector<Claim>): ID {
    self.issue_as(by, digest(serial), b"diploma", to, claims)
}

public fun issue_as(
    self: &mut World,
    by: u32,
    key: vector<u8>,
    kind: vector<u8>,
    to: Holder,
    claims: vector<Claim>,
): ID {
    let (authority, draft) = (self.authority(by), self.draft(0, claims));
    let World { office, version, federation, scenario, .. } = self;
    let (office, kind) = (office.borrow_mut(), kind.to_string());
    issuance::issue(office, version, federation, &authority, key, kind, to, draft, scenario.ctx())
}

public fun check_claims(self: &mut World, by: u32, claims: vector<Claim>): issuance::Checked {
    let authority = self.authority(by);
    issuance::check_claims(&self.version, &self.federation, &authority, claims)
}

public fun issue_checked(self: &mut World, checked: &issuance::Checked, claims: vector<Claim>) {
    let (authority, draft) = (self.authority(2), self.draft(0, claims));
    let World { office, version, federation, scenario, .. } = self;
    let (office, kind, to) = (office.borrow_mut(), b"diploma".to_string(), holder::student(@0xB0B));
    let (key, ctx) = (digest(1), scenario.ctx());
    issuance::issue_checked(
        office,
        version,
        federation,
        &authority,
        key,
        kind,
        to,
        draft,
        checked,
        ctx,
    );
}

/// Issues another credential with that one claim.
public fun attest(self: &mut World, claim: Claim) {
    self.issue_id(2, 1, holder::student(@0xB0B), vector[claim]);
}

public fun attest_year(self: &mut World, year: u64) {
    self.attest(claim::new_public(b"year".to_string(), rule::number(year)))
}

public fun amend(self: &mut World, by: u32, number: u32) {
    self.amend_with(by, number, samples::claims())
}

public fun amend_with(self: &mut World, by: u32, number: u32, claims: vector<Claim>) {
    let (authority, draft) = (self.authority(by), self.draft(number, claims));
    self.as_institution!(|it, version, federation, office, _| {
        issuance::amend(it, version, federation, office, &authority, draft)
    })
}

public fun start_replacement(self: &mut World, by: u32, serial: u8): issuance::Replacement {
    let (authority, draft) = (self.authority(by), self.draft(0, vector[]));
    let World { office, version, federation, scenario, attestation, .. } = self;
    issuance::issue_replacement(
        office.borrow_mut(),
        version,
        federation,
        &authority,
        attestation.borrow(),
        digest(serial),
        holder::student(@0xB0B),
        draft,
        scenario.ctx(),
    )
}

public fun link_replacement(self: &mut World, by: u32, link: issuance::Replacement) {
    let authority = self.authority(by);
    self.as_institution!(|it, version, federation, office, _| {
        issuance::link_replacement(it, version, federation, office, &authority, link)
    })
}

public fun replace(self: &mut World, by: u32, serial: u8) {
    let link = self.start_replacement(by, serial);
    self.link_replacement(by, link)
}

/// Replaces the voided credential, turns to its replacement, and returns the voided one.
public fun replace_and_follow(self: &mut World, by: u32, serial: u8): Attestation {
    self.replace(by, serial);
    self.scenario.next_tx(@0x0);
    let replacement = self.scenario.take_shared();
    self.focus(replacement)
}

public fun carry_sanction(self: &mut World, voided: &Attestation): bool {
    lifecycle::carry_sanction(
        self.attestation.borrow_mut(),
        &self.version,
        voided,
    )
}

// Lifecycle

public fun suspend(self: &mut World, by: u32) {
    let authority = self.authority(by);
    self.as_institution!(|it, v, f, o, _| lifecycle::suspend(it, v, f, o, &authority, 1))
}

public fun revoke(self: &mut World, by: u32) {
    self.revoke_for(by, 2)
}

public fun reinstate(self: &mut World, by: u32) {
    let authority = self.authority(by);
    self.as_institution!(|it, v, f, o, _| lifecycle::reinstate(it, v, f, o, &authority, 3))
}

public fun void(self: &mut World, by: u32) {
    let authority = self.authority(by);
    self.as_institution!(|it, v, f, o, _| lifecycle::void(it, v, f, o, &authority, 4))
}

public fun undo(self: &mut World, by: u32) {
    let authority = self.authority(by);
    self.as_institution!(|it, v, f, o, ctx| {
        lifecycle::undo_compromised(it, v, f, o, &authority, ctx)
    })
}

public fun settle(self: &mut World): bool {
    let World { attestation, version, federation, scenario, .. } = self;
    lifecycle::settle(attestation.borrow_mut(), version, federation, scenario.ctx())
}

public fun settle_line(self: &mut World, other: &mut Attestation): bool {
    let World { attestation, version, federation, scenario, .. } = self;
    lifecycle::settle_line(attestation.borrow_mut(), other, version, federation, scenario.ctx())
}

public fun revoke_for(self: &mut World, by: u32, reason: u8) {
    let authority = self.authority(by);
    self.as_institution!(|it, v, f, o, _| lifecycle::revoke(it, v, f, o, &authority, reason))
}

public fun confirm_holder(self: &mut World, by: u32, holder: address) {
    let authority = self.authority(by);
    self.as_institution!(|it, v, f, o, _| custody::confirm_holder(it, v, f, o, &authority, holder))
}

public fun start_recovery(self: &mut World, by: u32, to: address) {
    let authority = self.authority(by);
    self.as_institution!(|it, v, f, o, _| custody::start_recovery(it, v, f, o, &authority, to))
}

public fun approve_recovery(self: &mut World, by: u32, to: address) {
    let authority = self.authority(by);
    self.as_institution!(|it, v, f, o, _| custody::approve_recovery(it, v, f, o, &authority, to))
}

public fun decline_recovery(self: &mut World, by: u32, to: address) {
    let authority = self.authority(by);
    self.as_institution!(|it, v, f, o, _| custody::decline_recovery(it, v, f, o, &authority, to))
}

public fun replace_claim_key(self: &mut World, by: u32, key: address) {
    let authority = self.authority(by);
    self.as_institution!(|it, v, f, o, _| custody::replace_claim_key(it, v, f, o, &authority, key))
}

public fun finish_recovery(self: &mut World) {
    self.scenario.next_tx(@0xBAD);
    let World { attestation, version, federation, clock, scenario, .. } = self;
    custody::finish_recovery(attestation.borrow_mut(), version, federation, clock, scenario.ctx())
}

/// Returns how many are listed afterwards.
public fun note_recovery(self: &mut World): u64 {
    let World { attestation, version, federation, scenario, .. } = self;
    recoveries::note(attestation.borrow(), version, federation, scenario.ctx());
    recoveries::count(federation)
}

// Requests

public fun ask_for_recovery(self: &mut World, sender: address, sealed: vector<u8>) {
    self.scenario.next_tx(sender);
    let World { office, version, clock, scenario, .. } = self;
    requests::ask_for_recovery(office.borrow_mut(), version, sealed, clock, scenario.ctx())
}

public fun ask_for_copy(self: &mut World, sender: address, copied: u8) {
    self.scenario.next_tx(sender);
    let World { attestation, office, version, clock, scenario, .. } = self;
    let (it, office) = (attestation.borrow(), office.borrow_mut());
    requests::ask_for_copy(it, version, office, 0, digest(copied), clock, scenario.ctx())
}

public fun answer(self: &mut World, by: u32, subject: address) {
    let authority = self.authority(by);
    let World { office, version, federation, scenario, .. } = self;
    let (office, ctx) = (office.borrow_mut(), scenario.ctx());
    requests::answer(office, version, federation, &authority, subject, vector[], ctx)
}

public fun add_copy(self: &mut World, by: u32, copied: u8) {
    let authority = self.authority(by);
    let World { attestation, office, version, federation, blob, scenario, .. } = self;
    let (it, office, ctx) = (attestation.borrow_mut(), office.borrow_mut(), scenario.ctx());
    requests::add_copy(it, version, federation, office, &authority, blob, digest(copied), ctx)
}

// Students and readers

public fun grant(self: &mut World, sender: address, to: address, duration_ms: u64): u32 {
    self.grant_with(sender, to, duration_ms, b"terms")
}

public fun grant_with(self: &mut World, by: address, to: address, ms: u64, terms: vector<u8>): u32 {
    self.scenario.next_tx(by);
    let World { attestation, version, clock, scenario, .. } = self;
    let (it, ctx) = (attestation.borrow_mut(), scenario.ctx());
    sharing::grant(it, version, to, ms, terms, b"", true, clock, ctx)
}

public fun end_grant(self: &mut World, sender: address, grant: u32) {
    self.as_person!(sender, |it, version, ctx| sharing::end_grant(it, version, grant, ctx))
}

public fun expire_grant(self: &mut World, sender: address, grant: u32) {
    self.scenario.next_tx(sender);
    let World { attestation, version, clock, scenario, .. } = self;
    sharing::expire_grant(attestation.borrow_mut(), version, grant, clock, scenario.ctx())
}

public fun extend_grant(self: &mut World, sender: address, grant: u32, duration_ms: u64) {
    self.scenario.next_tx(sender);
    let World { attestation, version, clock, scenario, .. } = self;
    let (it, ctx) = (attestation.borrow_mut(), scenario.ctx());
    sharing::extend_grant(it, version, grant, duration_ms, clock, ctx)
}

public fun add_location(self: &mut World, sender: address, revision: u32) {
    self.scenario.next_tx(sender);
    let World { attestation, version, blob, scenario, .. } = self;
    let (it, ctx) = (attestation.borrow_mut(), scenario.ctx());
    sharing::add_location(it, version, revision, blob, digest(0xEE), ctx)
}

public fun erase(self: &mut World, sender: address) {
    self.as_person!(sender, |it, version, ctx| sharing::erase(it, version, ctx))
}

public fun move_to(self: &mut World, sender: address, to: address) {
    self.as_person!(sender, |it, version, ctx| custody::move_to(it, version, to, ctx))
}

public fun claim(self: &mut World, sender: address, to: address) {
    self.scenario.next_tx(sender);
    let World { attestation, version, federation, clock, scenario, .. } = self;
    custody::claim(attestation.borrow_mut(), version, federation, to, clock, scenario.ctx())
}

public fun veto(self: &mut World, sender: address) {
    self.as_person!(sender, |it, version, ctx| custody::veto_recovery(it, version, ctx))
}

public fun document_id(self: &World, revision: u32): vector<u8> {
    let mut id = samples::identity(1, object::id_address(self.attestation()));
    id.append(std::bcs::to_bytes(&revision));
    id.append(digest(revision as u8));
    id
}

public fun read(self: &mut World, sender: address, revision: u32) {
    let id = self.document_id(revision);
    self.read_identity(sender, id)
}

public fun read_identity(self: &mut World, sender: address, id: vector<u8>) {
    self.scenario.next_tx(sender);
    let World { attestation, version, clock, scenario, .. } = self;
    policy::seal_approve(id, version, attestation.borrow(), clock, scenario.ctx())
}

public fun read_notes(self: &mut World, sender: address, id: vector<u8>) {
    self.scenario.next_tx(sender);
    policy::seal_approve_notes(id, &self.version, self.scenario.ctx())
}

public fun read_secret(self: &mut World, sender: address) {
    let id = samples::identity(3, object::id_address(self.office()));
    self.read_secret_identity(sender, id)
}

public fun read_secret_identity(self: &mut World, sender: address, id: vector<u8>) {
    self.scenario.next_tx(sender);
    let World { office, version, federation, clock, scenario, .. } = self;
    policy::seal_approve_office(id, version, federation, office.borrow(), clock, scenario.ctx())
}

public fun expect(self: &World, name: vector<u8>) {
    let verdict = verdict::of(self.attestation(), &self.version, &self.federation, option::none());
    let exact = verdict::name_of(
        self.attestation(),
        &self.version,
        &self.federation,
        option::none(),
    );
    assert_eq!(exact, name);
    assert_eq!(verdict.name(), if (name == b"holder_unconfirmed") b"suspended" else name);
    assert_eq!(verdict.is_valid(), name == b"valid");
}

public fun expect_copy(self: &World, revision: u8, name: vector<u8>) {
    let commitment = option::some(digest(revision));
    let verdict = verdict::of(self.attestation(), &self.version, &self.federation, commitment);
    assert_eq!(verdict.name(), name);
}

macro fun as_institution(
    $self: &mut World,
    $action: |&mut Attestation, &Version, &Federation, &Office, &mut TxContext|,
) {
    let World { attestation, version, federation, office, scenario, .. } = $self;
    $action(attestation.borrow_mut(), version, federation, office.borrow(), scenario.ctx())
}

macro fun as_person(
    $self: &mut World,
    $sender: address,
    $action: |&mut Attestation, &Version, &mut TxContext|,
) {
    let World { attestation, version, scenario, .. } = $self;
    scenario.next_tx($sender);
    $action(attestation.borrow_mut(), version, scenario.ctx())
}
