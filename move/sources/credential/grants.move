/// The addresses that a student has authorized, each until a set time.
///
/// Their number and size are capped. Otherwise a student could grow the attestation to Sui's size
/// limit, and leave no room for a revocation.
///
/// A grant has no field to say that it was withdrawn, and its layout is fixed. So clients make
/// grants for whole seconds, `extend` keeps them so, and `expire` never leaves whole seconds.
module sheepskin::grants;

const MAX_GRANTS: u64 = 40;
const MAX_DURATION_MS: u64 = 1827 * 24 * 60 * 60 * 1000;
const MAX_TERMS_BYTES: u64 = 3072;

#[error(code = 0)]
const EBadDuration: vector<u8> = b"A grant lasts from one millisecond to five years.";
#[error(code = 1)]
const ETermsTooLong: vector<u8> = b"A grant's terms and note are over 3,072 bytes.";
#[error(code = 2)]
const ETooManyGrants: vector<u8> = b"A credential has at most 40 live grants; end one first.";
#[error(code = 3)]
const EUnknownGrant: vector<u8> = b"The credential has no such grant.";
#[error(code = 4)]
const EGrantOver: vector<u8> = b"The grant has already ended.";

public struct Grant has drop, store {
    number: u32,
    grantee: address,
    created_ms: u64,
    /// The first millisecond at which the grantee is refused.
    expires_ms: u64,
    /// Recipient, purpose and limits, encrypted under a key that derives from the share's secret.
    terms: vector<u8>,
    /// That secret, sealed to the student's notes.
    note: vector<u8>,
}

public struct Grants has store {
    /// How many were ever made, so that no number is used twice.
    made: u32,
    list: vector<Grant>,
}

/// A student's word that one grant may be added to a credential that they do not have yet. It cannot
/// be copied, so it works once.
public struct Consent has drop, store {
    student: address,
    grantee: address,
    duration_ms: u64,
    terms: vector<u8>,
    note: vector<u8>,
}

public(package) fun new(): Grants { Grants { made: 0, list: vector[] } }

public(package) fun add(
    self: &mut Grants,
    grantee: address,
    now_ms: u64,
    duration_ms: u64,
    terms: vector<u8>,
    note: vector<u8>,
): u32 {
    check(duration_ms, &terms, &note);
    // Expired grants stay as the student's record until their place is needed.
    if (self.list.length() == MAX_GRANTS) {
        let expired = self.list.find_index!(|grant| grant.expires_ms <= now_ms);
        assert!(expired.is_some(), ETooManyGrants);
        self.list.remove(expired.destroy_some());
    };
    self.made = self.made + 1;
    let (number, expires_ms) = (self.made, now_ms + duration_ms);
    self.list.push_back(Grant { number, grantee, created_ms: now_ms, expires_ms, terms, note });
    number
}

/// It is checked here, so that it can never make an issue fail.
public(package) fun consent(
    student: address,
    grantee: address,
    duration_ms: u64,
    terms: vector<u8>,
    note: vector<u8>,
): Consent {
    check(duration_ms, &terms, &note);
    Consent { student, grantee, duration_ms, terms, note }
}

/// Adds nothing unless it is the holder's own.
public(package) fun redeem(self: &mut Grants, consent: Consent, holder: address, now_ms: u64) {
    let Consent { student, grantee, duration_ms, terms, note } = consent;
    if (student == holder) { self.add(grantee, now_ms, duration_ms, terms, note); }
}

public(package) fun remove(self: &mut Grants, number: u32) {
    let index = self.index_of(number);
    self.list.remove(index);
}

public(package) fun expire(self: &mut Grants, number: u32, now_ms: u64) {
    let index = self.index_of(number);
    let grant = &mut self.list[index];
    assert!(now_ms < grant.expires_ms, EGrantOver);
    grant.expires_ms = if (grant.odd_ms(now_ms) == 0) now_ms - 1 else now_ms;
}

/// Gives the grantee and the new end, which is up to a second short of what was asked.
public(package) fun extend(
    self: &mut Grants,
    number: u32,
    now_ms: u64,
    duration_ms: u64,
): (address, u64) {
    assert!(duration_ms <= MAX_DURATION_MS, EBadDuration);
    let index = self.index_of(number);
    let grant = &mut self.list[index];
    let old_ms = grant.expires_ms;
    assert!(
        now_ms < old_ms || (grant.created_ms < old_ms && grant.odd_ms(old_ms) == 0),
        EGrantOver,
    );
    let end_ms = now_ms + duration_ms;
    grant.expires_ms = end_ms - grant.odd_ms(end_ms);
    (grant.grantee, grant.expires_ms)
}

public(package) fun clear(self: &mut Grants) {
    self.list = vector[];
}

public(package) fun admit(self: &Grants, reader: address, now_ms: u64): bool {
    self.list.any!(|grant| grant.grantee == reader && now_ms < grant.expires_ms)
}

fun check(duration_ms: u64, terms: &vector<u8>, note: &vector<u8>) {
    assert!(0 < duration_ms && duration_ms <= MAX_DURATION_MS, EBadDuration);
    assert!(terms.length() + note.length() <= MAX_TERMS_BYTES, ETermsTooLong);
}

fun index_of(self: &Grants, number: u32): u64 {
    let index = self.list.find_index!(|grant| grant.number == number);
    assert!(index.is_some(), EUnknownGrant);
    index.destroy_some()
}

/// By how much that time passes a whole number of seconds since the grant was made.
fun odd_ms(grant: &Grant, time_ms: u64): u64 { (time_ms - grant.created_ms) % 1000 }
