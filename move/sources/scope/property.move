/// Something that a federation lets its members attest, such as `degree.bachelor`. A property
/// never changes, except to be retired, so a credential that was in scope stays in scope.
module sheepskin::property;

use sheepskin::{rule::Rule, span::Span};
use std::string::String;

const MAX_NAME_BYTES: u64 = 64;
const MAX_DECIMALS: u8 = 9;

#[error(code = 0)]
const EBadName: vector<u8> = b"A name has up to 64 of a-z, 0-9, _ and -, in parts joined by dots.";
#[error(code = 1)]
const ETooManyDecimals: vector<u8> = b"A property has at most 9 decimals.";
#[error(code = 2)]
const EPropertyRetired: vector<u8> = b"The property is retired.";

public struct Property has drop, store {
    name: String,
    rule: Rule,
    /// When claims may be issued; it does not limit how long they stand.
    span: Span,
    /// A sealed property's values never go on chain.
    sealed: bool,
    /// How to read a number: with 2 decimals, 370 stands for 3.70.
    decimals: u8,
    retired: bool,
}

public fun new(name: String, rule: Rule, span: Span, sealed: bool, decimals: u8): Property {
    check_name(&name);
    assert!(decimals <= MAX_DECIMALS, ETooManyDecimals);
    Property { name, rule, span, sealed, decimals, retired: false }
}

public fun name(self: &Property): &String { &self.name }

public fun rule(self: &Property): &Rule { &self.rule }

public fun is_sealed(self: &Property): bool { self.sealed }

public fun is_open_at(self: &Property, time_ms: u64): bool {
    !self.retired && self.span.includes(time_ms)
}

public(package) fun retire(self: &mut Property) {
    assert!(!self.retired, EPropertyRetired);
    self.retired = true;
}

/// Plain ASCII only, so that no name can pass for another on a screen.
public fun check_name(name: &String) {
    let dot = 0x2e;
    let mut previous = dot;
    name.as_bytes().do_ref!(|byte| {
        let byte = *byte;
        let is_letter = 0x61 <= byte && byte <= 0x7a;
        let is_digit = 0x30 <= byte && byte <= 0x39;
        let is_joiner = byte == 0x5f || byte == 0x2d || (byte == dot && previous != dot);
        assert!(is_letter || is_digit || is_joiner, EBadName);
        previous = byte;
    });
    assert!(previous != dot && name.length() <= MAX_NAME_BYTES, EBadName);
}
