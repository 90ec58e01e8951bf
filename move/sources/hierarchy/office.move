/// A registrar's office: the parent from which its attestations' IDs derive, and the home of the
/// secret that keys its serial numbers and its records.
///
/// Its keeper is the registrar while that accreditation is in force, and after that the successor
/// whom an ancestor appoints. A successor looks after old credentials and issues from its own office.
module sheepskin::office;

use sheepskin::{
    authority::{Self, Authority},
    claim::Claim,
    federation::Federation,
    version::Version
};
use sui::{derived_object, event};

const MAX_SECRET_BYTES: u64 = 4096;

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
#[error(code = 5)]
const EStillInForce: vector<u8> = b"An office gets a successor only once it is revoked or expired.";
#[error(code = 6)]
const EUnfitSuccessor: vector<u8> = b"A successor must be in force and have the right to attest.";
#[error(code = 7)]
const EPropertyClosed: vector<u8> = b"The property is retired or outside its time span.";
#[error(code = 8)]
const EWrongVisibility: vector<u8> =
    b"A sealed property cannot be claimed in public, nor a public one under seal.";
#[error(code = 9)]
const EOutOfScope: vector<u8> = b"The claim is outside the registrar's scope.";

public struct Office has key {
    id: UID,
    federation: ID,
    accreditation: u32,
    successor: Option<u32>,
    /// A Seal ciphertext that `policy::seal_approve_office` opens to the keeper.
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
    assert!(secret.length() <= MAX_SECRET_BYTES, ESecretTooLong);

    let id = derived_object::claim(federation.uid_mut(), key);
    let (office, federation) = (id.to_inner(), object::id(federation));
    let successor = option::none();
    transfer::share_object(Office { id, federation, accreditation, successor, secret });
    event::emit(OfficeOpened { office, federation, accreditation });
    office
}

/// The authority must be an ancestor of both offices.
public fun appoint_successor(
    self: &mut Office,
    version: &Version,
    federation: &Federation,
    authority: &Authority,
    successor: u32,
) {
    version.check();
    self.check_overseer(federation, authority);
    authority.check_oversees(federation, successor);
    let now_ms = authority.now_ms();
    assert!(!authority::is_in_force(federation, self.accreditation, now_ms), EStillInForce);
    let may_attest = federation.accreditation(successor).may_attest();
    assert!(may_attest && authority::is_in_force(federation, successor, now_ms), EUnfitSuccessor);
    self.successor = option::some(successor);
    event::emit(SuccessorAppointed { office: self.id.to_inner(), successor });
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
    if (authority::is_in_force(federation, self.accreditation, time_ms)) {
        option::some(self.accreditation)
    } else if (self.successor.is_some_and!(|it| authority::is_in_force(federation, *it, time_ms))) {
        self.successor
    } else {
        option::none()
    }
}

public fun federation(self: &Office): ID { self.federation }

public fun accreditation(self: &Office): u32 { self.accreditation }

public fun is_kept_by(self: &Office, federation: &Federation, authority: &Authority): bool {
    authority.check_federation(federation);
    let keeper = self.keeper(federation, authority.now_ms());
    keeper.is_some() && keeper == authority.accreditation()
}

public fun check_keeper(self: &Office, federation: &Federation, authority: &Authority) {
    assert!(self.is_kept_by(federation, authority), ENotKeeper);
}

/// A successor's ancestors count while it keeps the office, so that a university that has rotated
/// its own key still oversees its degrees.
public(package) fun check_overseer(self: &Office, federation: &Federation, authority: &Authority) {
    let keeper = self.keeper(federation, authority.now_ms());
    if (keeper.is_some_and!(|it| authority.oversees(federation, *it))) return;
    authority.check_oversees(federation, self.accreditation);
}

public(package) fun uid_mut(self: &mut Office): &mut UID { &mut self.id }

fun check_federation(self: &Office, federation: &Federation) {
    assert!(self.federation == object::id(federation), EForeignOffice);
}

fun registrar(federation: &Federation, authority: &Authority): u32 {
    authority.check_federation(federation);
    let number = authority.accreditation();
    assert!(number.is_some_and!(|it| federation.accreditation(*it).may_attest()), ENoRightToAttest);
    number.destroy_some()
}
