/// Whether a credential is good. Clients simulate this module, and other packages can call it. It
/// follows a theft from the moment that it is dated, whether or not the credential is settled.
///
/// It speaks only within the federation given. Whether that federation deserves trust is for the
/// caller to decide, since anyone can create one.
module sheepskin::verdict;

use sheepskin::{attestation::Attestation, federation::Federation, settlement, version::Version};

public enum Verdict has copy, drop {
    Valid,
    Suspended,
    Revoked,
    Voided,
    Erased,
    Superseded,
    IssuerCompromised,
    Tampered,
}

/// `commitment` is that of a copy in hand; with none, the revision that the credential shows is judged.
/// No upgrade can add to `Verdict`, so one whose holder is in doubt is `Suspended` here: see `name_of`.
public fun of(
    attestation: &Attestation,
    version: &Version,
    federation: &Federation,
    commitment: Option<vector<u8>>,
): Verdict {
    judge(attestation, version, federation, commitment).destroy_with_default(Verdict::Suspended)
}

/// As `of` and `name`, but it says `holder_unconfirmed` where that is the reason.
public fun name_of(
    attestation: &Attestation,
    version: &Version,
    federation: &Federation,
    commitment: Option<vector<u8>>,
): vector<u8> {
    let verdict = judge(attestation, version, federation, commitment);
    verdict.map!(|it| it.name()).destroy_with_default(b"holder_unconfirmed")
}

public fun is_valid(self: Verdict): bool { self == Verdict::Valid }

/// True only if nothing graver applies.
public fun is_erased(self: Verdict): bool { self == Verdict::Erased }

/// The name by which the SDK and the command line know the verdict.
public fun name(self: Verdict): vector<u8> {
    match (self) {
        Verdict::Valid => b"valid",
        Verdict::Suspended => b"suspended",
        Verdict::Revoked => b"revoked",
        Verdict::Voided => b"voided",
        Verdict::Erased => b"erased",
        Verdict::Superseded => b"superseded",
        Verdict::IssuerCompromised => b"issuer_compromised",
        Verdict::Tampered => b"tampered",
    }
}

/// None if the holder is in doubt, and nothing graver applies.
fun judge(
    attestation: &Attestation,
    version: &Version,
    federation: &Federation,
    commitment: Option<vector<u8>>,
): Option<Verdict> {
    version.check();
    let (record, ruling) = settlement::read(attestation, federation);
    // The latest wins, should an amendment ever repeat an earlier commitment.
    let mut judged = option::none();
    attestation.revisions().do_ref!(|it| {
        if (commitment.is_none() || commitment.contains(it.commitment())) {
            judged = option::some(it.number())
        };
    });
    // A copy of a revision that is set aside is no forgery.
    if (judged.is_none()) record.entries().do_ref!(|it| {
            let made = it.revision_with(commitment.borrow());
            if (made.is_some() && it.on() == object::id(attestation)) judged = made;
        });
    if (judged.is_none()) return option::some(Verdict::Tampered);
    let judged = judged.destroy_some();
    let current = ruling.revisions()[ruling.revisions().length() - 1];

    // Gravest first, so that nothing else, a void or an erasure least of all, hides a revocation.
    let status = ruling.status();
    let verdict = if (status.is_revoked()) Verdict::Revoked
    else if (ruling.is_void()) Verdict::Voided
    else if (!ruling.is_issued()) Verdict::IssuerCompromised
    else if (!record.leads()) Verdict::Voided
    else if (!ruling.is_sound(judged)) Verdict::IssuerCompromised
    else if (status.is_suspended()) Verdict::Suspended
    else if (attestation.is_erased()) Verdict::Erased
    else if (settlement::doubts_holder(attestation, federation, &record, &ruling)) {
        return option::none()
    } else if (judged != current) Verdict::Superseded
    else Verdict::Valid;
    option::some(verdict)
}
