/// The node makes an `UpgradeCap` for each Publish command, and turns tickets into receipts.
module sui::package;

public use fun upgrade_package as UpgradeCap.package;
public use fun upgrade_policy as UpgradeCap.policy;

const ETooPermissive: u64 = 1;
const EAlreadyAuthorized: u64 = 2;
const ENotAuthorized: u64 = 3;
const EWrongUpgradeCap: u64 = 4;

/// `package` is zero between the authorization of an upgrade and its commit.
public struct UpgradeCap has key, store { id: UID, package: ID, version: u64, policy: u8 }

public struct UpgradeTicket { cap: ID, package: ID, policy: u8, digest: vector<u8> }

#[allow(unused_field)]
public struct UpgradeReceipt { cap: ID, package: ID }

public fun upgrade_package(cap: &UpgradeCap): ID { cap.package }

public fun version(cap: &UpgradeCap): u64 { cap.version }

public fun upgrade_policy(cap: &UpgradeCap): u8 { cap.policy }

public fun authorize_upgrade(cap: &mut UpgradeCap, policy: u8, digest: vector<u8>): UpgradeTicket {
    assert!(!cap.is_upgrading(), EAlreadyAuthorized);
    assert!(cap.policy <= policy, ETooPermissive);
    let ticket = UpgradeTicket { cap: cap.id.to_inner(), package: cap.package, policy, digest };
    cap.package = object::id_from_address(@0x0);
    ticket
}

public fun commit_upgrade(cap: &mut UpgradeCap, receipt: UpgradeReceipt) {
    let UpgradeReceipt { cap: issuer, package } = receipt;
    assert!(issuer == cap.id.to_inner(), EWrongUpgradeCap);
    assert!(cap.is_upgrading(), ENotAuthorized);
    cap.version = cap.version + 1;
    cap.package = package
}

#[allow(lint(public_entry))]
public entry fun make_immutable(cap: UpgradeCap) {
    let UpgradeCap { id, .. } = cap;
    id.delete()
}

fun is_upgrading(cap: &UpgradeCap): bool { cap.package.to_address() == @0x0 }
