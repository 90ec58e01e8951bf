/// A registrar's office: the parent from which its attestations' IDs derive, and the home of the
/// secret that keys its serial numbers and its records.
///
/// Its keeper is its own accreditation while that is in force, and after that the heir that
/// `succession` names. The keeper's people do its work, each as far as their role allows. A successor
/// looks after old credentials and issues from its own office.
module sheepskin::office;

use sheepskin::{
    authority::{Self, Authority},
    claim::Claim,
    directory,
    federation::Federation,
    lists,
    role::{Self, Permission},
    succession::{Self, Appointment},
    team,
    version::Version
};
use std::string::String;
use sui::{clock::Clock, derived_object, event};

const MAX_SECRET_BYTES: u64 = 4096;
const UNRECORDED: vector<u8> = b"unrecorded";

#[error(code = 0)]
const ENoRightToAttest: vector<u8> = b"This accreditation gives no right to attest.";
#[error(code = 1)]
const EOfficeExists: vector<u8> = b"This registrar's office is already open.";
#[error(code = 2)]
const ESecretTooLong: vector<u8> = b"The sealed office secret is over 4,096 bytes.";
#[error(code = 3)]
const ENotKeeper: vector<u8> = b"Only the issuing office, or its successor, may do this.";
#[error(code = 4)]
const EForeignOffice: vector<u8> = b"The office belongs to another federation.";
#[error(code = 7)]
const EPropertyClosed: vector<u8> = b"The property is retired or outside its time span.";
#[error(code = 8)]
const EWrongVisibility: vector<u8> = b"A claim is sealed if its property is, and not otherwise.";
#[error(code = 9)]
const EOutOfScope: vector<u8> = b"The claim is outside the registrar's scope.";
#[error(code = 10)]
const ENotPermitted: vector<u8> = b"A clerk or agent may not do this. Ask a registrar.";
#[error(code = 11)]
const EEpochOver: vector<u8> =
    b"Someone has left the office since this was sealed. Run it again, to seal it anew.";

public struct Office has key {
    id: UID,
    federation: ID,
    accreditation: u32,
    /// The last to be appointed. `keeper` says who counts.
    successor: Option<u32>,
    /// A Seal ciphertext that `policy::seal_approve_office` opens to the keeper. `secrets` has more.
    secret: vector<u8>,
}

public struct OfficeKey(u32) has copy, drop, store;

public struct OfficeOpened has copy, drop { office: ID, federation: ID, accreditation: u32 }

public struct SuccessorAppointed has copy, drop { office: ID, successor: u32 }

/// The office's ID derives from the accreditation, so the secret can be sealed to it beforehand.
public fun open(
    federation: &mut Federation,
    version: &Version,
    authority: &Authority,
    secret: vector<u8>,
): ID {
    version.check();
    let accreditation = registrar(federation, authority);
    let key = OfficeKey(accreditation);
    assert!(!derived_object::exists(federation.uid_mut(), key), EOfficeExists);
    check_secret(&secret);

    directory::add_office(federation, accreditation);
    let id = derived_object::claim(federation.uid_mut(), key);
    let (office, federation) = (id.to_inner(), object::id(federation));
    let successor = option::none();
    transfer::share_object(Office { id, federation, accreditation, successor, secret });
    event::emit(OfficeOpened { office, federation, accreditation });
    office
}

/// The authority must be an ancestor of both. Follow this with `record_successors`.
public fun appoint_successor(
    self: &mut Office,
    version: &Version,
    federation: &Federation,
    authority: &Authority,
    successor: u32,
) {
    version.check();
    self.check_federation(federation);
    let mut unrecorded = self.unrecorded();
    let number = self.accreditation;
    let appointment = succession::new_appointment(
        federation,
        authority,
        number,
        &unrecorded,
        successor,
    );
    unrecorded.push_back(appointment);
    *lists::edit(&mut self.id, UNRECORDED) = unrecorded;
    self.successor = option::some(successor);
    self.begin_epoch_at(federation, authority.now_ms());
    event::emit(SuccessorAppointed { office: self.id.to_inner(), successor });
}

/// Tells the federation of this office's appointments, so that they hold for the offices that it had
/// inherited too. Anyone may: it is a call of its own only because it changes the federation.
public fun record_successors(self: &mut Office, version: &Version, federation: &mut Federation) {
    version.check();
    self.check_federation(federation);
    self.unrecorded().do!(|it| succession::record(federation, self.accreditation, it));
    *lists::edit<Appointment>(&mut self.id, UNRECORDED) = vector[];
}

/// Begins the present keeper's epoch, unless it has begun. Anyone may, since an office also changes
/// hands with no call that names it: when a time span ends, or a registrar is reinstated.
public fun begin_epoch(
    self: &mut Office,
    version: &Version,
    federation: &Federation,
    clock: &Clock,
) {
    version.check();
    self.begin_epoch_at(federation, clock.timestamp_ms());
}

/// The epoch to seal to, and whether it has begun. If not, begin it in the same transaction.
public fun epoch(self: &Office, federation: &Federation, clock: &Clock): (u32, bool) {
    self.epoch_of(federation, self.keeper(federation, clock.timestamp_ms()))
}

/// Goes beside whatever was sealed under that epoch's secrets, in case someone has left meanwhile.
public fun check_epoch(self: &Office, federation: &Federation, number: u32, clock: &Clock) {
    let (current, _) = self.epoch(federation, clock);
    assert!(number == current, EEpochOver);
}

/// Lists an office that is older than the directory. Anyone may.
public fun enlist(self: &Office, version: &Version, federation: &mut Federation) {
    version.check();
    self.check_federation(federation);
    directory::add_office(federation, self.accreditation);
}

/// Appointments that the federation does not know of yet.
public fun unrecorded(self: &Office): vector<Appointment> {
    let is_undated = self.successor.is_some() && !lists::exists<Appointment>(&self.id, UNRECORDED);
    if (is_undated) vector[succession::undated(*self.successor.borrow())] else if (
        self.successor.is_none()
    ) vector[] else lists::read(&self.id, UNRECORDED)
}

/// Aborts unless the authority may attest this claim now. Clients simulate it before paying for storage.
public fun check_claim(federation: &Federation, authority: &Authority, claim: &Claim) {
    let scope = federation.accreditation(registrar(federation, authority)).scope();
    let property = federation.property(claim.property());
    assert!(property.is_open_at(authority.now_ms()), EPropertyClosed);
    assert!(property.is_sealed() == claim.value().is_none(), EWrongVisibility);
    let admitted = scope.rule_for(claim.property()).is_some_and!(|rule| {
        property.is_sealed() || rule.admits(claim.value().borrow())
    });
    assert!(admitted, EOutOfScope);
}

/// The accreditation that runs the office at that time, if any does.
public fun keeper(self: &Office, federation: &Federation, time_ms: u64): Option<u32> {
    self.check_federation(federation);
    let own = self.accreditation;
    if (authority::is_in_force(federation, own, time_ms)) return option::some(own);
    let heir = succession::heir(federation, own, &self.unrecorded(), time_ms);
    if (authority::is_in_force(federation, heir, time_ms)) option::some(heir) else option::none()
}

public fun federation(self: &Office): ID { self.federation }

public fun accreditation(self: &Office): u32 { self.accreditation }

/// Whether the authority is one of the keeper's registrars, who have every permission.
public fun is_kept_by(self: &Office, federation: &Federation, authority: &Authority): bool {
    self.role_of(federation, authority).contains(&role::registrar())
}

public fun check_keeper(self: &Office, federation: &Federation, authority: &Authority) {
    assert!(self.is_kept_by(federation, authority), ENotKeeper);
}

/// Aborts unless the authority is one of the keeper's people, in a role that has the permission.
public fun check_permitted(
    self: &Office,
    federation: &Federation,
    authority: &Authority,
    permission: Permission,
) {
    let role = self.role_of(federation, authority);
    assert!(role.is_some(), ENotKeeper);
    assert!(permission.is_given_to(role.borrow()), ENotPermitted);
}

/// None unless the authority is one of the keeper's people.
public(package) fun role_of(
    self: &Office,
    federation: &Federation,
    authority: &Authority,
): Option<String> {
    authority.check_federation(federation);
    let keeper = self.keeper(federation, authority.now_ms());
    let number = authority.accreditation();
    if (!number.is_some_and!(|it| keeper.contains(&federation.office_of(*it))))
        return option::none();
    option::some(federation.accreditation(number.destroy_some()).role())
}

/// For a Seal policy, which has only the sender: whether that account is one of the keeper's people,
/// and either has the permission or is the person named. It is given the keeper, since a key server's
/// budget would not stretch to following a long line of successors twice.
public(package) fun admits(
    federation: &Federation,
    keeper: Option<u32>,
    account: address,
    permission: Permission,
    owner: Option<u32>,
    time_ms: u64,
): bool {
    keeper.is_some_and!(|keeper| {
        team::seats_of(federation, *keeper, account).any!(|seat| {
            let person = federation.accreditation(*seat);
            person.is_active_at(time_ms) &&
            (permission.is_given_to(&person.role()) || owner.contains(seat))
        })
    })
}

public(package) fun check_overseer(self: &Office, federation: &Federation, authority: &Authority) {
    self.check_federation(federation);
    succession::check_overseer(federation, authority, self.accreditation, &self.unrecorded());
}

public(package) fun check_secret(secret: &vector<u8>) {
    assert!(secret.length() <= MAX_SECRET_BYTES, ESecretTooLong);
}

public(package) fun uid(self: &Office): &UID { &self.id }

public(package) fun uid_mut(self: &mut Office): &mut UID { &mut self.id }

public(package) fun check_federation(self: &Office, federation: &Federation) {
    assert!(self.federation == object::id(federation), EForeignOffice);
}

/// Returns its number.
public(package) fun begin_epoch_at(self: &mut Office, federation: &Federation, time_ms: u64): u32 {
    let keeper = self.keeper(federation, time_ms);
    let (number, has_begun) = self.epoch_of(federation, keeper);
    if (!has_begun) {
        let is_first = self.is_first_keeper(federation, keeper);
        team::begin_epoch(&mut self.id, number, keeper, leavings(federation, keeper), is_first)
    };
    number
}

/// The office whose scope the authority has.
public(package) fun registrar(federation: &Federation, authority: &Authority): u32 {
    authority.check_federation(federation);
    let number = authority.accreditation();
    assert!(number.is_some_and!(|it| federation.accreditation(*it).may_attest()), ENoRightToAttest);
    federation.office_of(number.destroy_some())
}

public(package) fun epoch_of(
    self: &Office,
    federation: &Federation,
    keeper: Option<u32>,
): (u32, bool) {
    let is_first = self.is_first_keeper(federation, keeper);
    team::current_epoch(&self.id, keeper, leavings(federation, keeper), is_first)
}

fun is_first_keeper(self: &Office, federation: &Federation, keeper: Option<u32>): bool {
    keeper.contains(&self.accreditation) &&
    self.successor.is_none() &&
    succession::appointments(federation, self.accreditation).is_empty()
}

fun leavings(federation: &Federation, keeper: Option<u32>): u32 {
    keeper.map!(|it| team::leavings(federation, it)).destroy_with_default(0)
}
