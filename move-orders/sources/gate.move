/// The gate that retires old code of this package. It is apart from the core package's, since
/// each is upgraded by its own cap and a call into one says nothing of the other's version.
module sheepskin_orders::gate;

const VERSION: u64 = 3;

#[error(code = 0)]
const EWrongVersion: vector<u8> = b"This version of the orders package is not the one in force.";
#[error(code = 1)]
const ENotNewer: vector<u8> = b"The gate already stands at this version or a later one.";

/// Also the parent from which counters' IDs derive, being the package's only singleton.
public struct Gate has key {
    id: UID,
    version: u64,
    /// Where clients find the code in force. None until the first upgrade.
    latest_package: Option<ID>,
}

public struct GateCap has key, store {
    id: UID,
}

fun init(ctx: &mut TxContext) {
    let latest_package = option::none();
    transfer::share_object(Gate { id: object::new(ctx), version: VERSION, latest_package });
    transfer::transfer(GateCap { id: object::new(ctx) }, ctx.sender());
}

/// Call this on a newly published version to shut out all earlier ones.
entry fun raise(self: &mut Gate, _: &GateCap, package: ID) {
    assert!(self.version < VERSION, ENotNewer);
    self.version = VERSION;
    self.latest_package = option::some(package);
}

public(package) fun check(self: &Gate) {
    assert!(self.version == VERSION, EWrongVersion);
}

public(package) fun uid(self: &Gate): &UID { &self.id }

public(package) fun uid_mut(self: &mut Gate): &mut UID { &mut self.id }

#[test_only]
public fun init_for_testing(ctx: &mut TxContext) {
    init(ctx)
}

#[test_only]
public fun set_for_testing(self: &mut Gate, version: u64) {
    self.version = version;
}
