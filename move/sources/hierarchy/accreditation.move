/// One member's place in a federation's tree. The `hierarchy` module decides who may change it.
module sheepskin::accreditation;

use sheepskin::{scope::Scope, span::Span};
use std::string::String;

#[error(code = 0)]
const EAlreadyRevoked: vector<u8> = b"The accreditation is already revoked at least that far.";
#[error(code = 1)]
const ENotRevoked: vector<u8> = b"The accreditation is not revoked.";
#[error(code = 2)]
const EOutranked: vector<u8> = b"A higher authority revoked this accreditation.";

public enum Right has copy, drop, store {
    Accredit,
    Attest,
}

/// `rank` is the depth of the highest authority that revoked it, where the federation's cap is 0.
public enum Standing has copy, drop, store {
    Active,
    /// Nothing new may be done; what was done stands.
    Retired { rank: u8 },
    /// Nothing new may be done, and what was done from `since_ms` on does not stand.
    Compromised { rank: u8, since_ms: u64 },
}

public struct Accreditation has store {
    holder: address,
    name: String,
    /// None for a root authority.
    parent: Option<u32>,
    /// 1 for a root authority.
    depth: u8,
    right: Right,
    scope: Scope,
    span: Span,
    standing: Standing,
}

public fun right_to_accredit(): Right { Right::Accredit }

public fun right_to_attest(): Right { Right::Attest }

public fun holder(self: &Accreditation): address { self.holder }

public fun name(self: &Accreditation): &String { &self.name }

public fun parent(self: &Accreditation): Option<u32> { self.parent }

public fun depth(self: &Accreditation): u8 { self.depth }

public fun may_attest(self: &Accreditation): bool { self.right == Right::Attest }

public fun scope(self: &Accreditation): &Scope { &self.scope }

public fun span(self: &Accreditation): &Span { &self.span }

public(package) fun new(
    holder: address,
    name: String,
    parent: Option<u32>,
    depth: u8,
    right: Right,
    scope: Scope,
    span: Span,
): Accreditation {
    Accreditation { holder, name, parent, depth, right, scope, span, standing: Standing::Active }
}

public(package) fun standing(self: &Accreditation): Standing { self.standing }

public(package) fun is_active_at(self: &Accreditation, time_ms: u64): bool {
    self.standing == Standing::Active && self.span.includes(time_ms)
}

public(package) fun was_compromised_at(self: &Accreditation, time_ms: u64): bool {
    match (self.standing) {
        Standing::Compromised { since_ms, .. } => since_ms <= time_ms,
        _ => false,
    }
}

/// Retiring again is allowed only to a higher authority, which thereby locks out lower ones.
public(package) fun retire(self: &mut Accreditation, rank: u8) {
    let goes_further = match (self.standing) {
        Standing::Active => true,
        Standing::Retired { rank: held } => rank < held,
        Standing::Compromised { .. } => false,
    };
    assert!(goes_further, EAlreadyRevoked);
    self.standing = Standing::Retired { rank };
}

/// Only ever tightens: the earliest date and the highest rank are kept.
public(package) fun compromise(self: &mut Accreditation, rank: u8, since_ms: u64) {
    let standing = match (self.standing) {
        Standing::Active => Standing::Compromised { rank, since_ms },
        Standing::Retired { rank: held } => Standing::Compromised {
            rank: rank.min(held),
            since_ms,
        },
        Standing::Compromised { rank: held, since_ms: known } => Standing::Compromised {
            rank: rank.min(held),
            since_ms: since_ms.min(known),
        },
    };
    assert!(standing != self.standing, EAlreadyRevoked);
    self.standing = standing;
}

public(package) fun reinstate(self: &mut Accreditation, rank: u8) {
    match (self.standing) {
        Standing::Active => abort ENotRevoked,
        Standing::Retired { rank: held } | Standing::Compromised { rank: held, .. } => {
            assert!(rank <= held, EOutranked)
        },
    };
    self.standing = Standing::Active;
}
