/// The gate that retires old code. Every published version of a package stays callable, Seal
/// policies included, so each policy and each mutation first checks that it is the version in force.
module sheepskin::version;

const VERSION: u64 = 3;

#[error(code = 0)]
const EWrongVersion: vector<u8> = b"This version of the package is not the one in force.";
#[error(code = 1)]
const ENotNewer: vector<u8> = b"The gate already stands at this version or a later one.";

public struct Version has key {
    id: UID,
    version: u64,
    /// Where clients find the code in force. None until the first upgrade.
    latest_package: Option<ID>,
}

/// Lets the publisher choose the moment at which an upgrade takes over.
public struct VersionCap has key, store {
    id: UID,
}

fun init(ctx: &mut TxContext) {
    transfer::share_object(Version {
        id: object::new(ctx),
        version: VERSION,
        latest_package: option::none(),
    });
    transfer::transfer(VersionCap { id: object::new(ctx) }, ctx.sender());
}

/// Call this on a newly published version to shut out all earlier ones.
entry fun raise(self: &mut Version, _: &VersionCap, package: ID) {
    assert!(self.version < VERSION, ENotNewer);
    self.version = VERSION;
    self.latest_package = option::some(package);
}

public fun check(self: &Version) {
    assert!(self.version == VERSION, EWrongVersion);
}

public(package) fun uid_mut(self: &mut Version): &mut UID { &mut self.id }

#[test_only]
public fun init_for_testing(ctx: &mut TxContext) {
    init(ctx)
}

#[test_only]
public fun set_for_testing(self: &mut Version, version: u64) {
    self.version = version;
}
