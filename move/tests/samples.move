/// Ready-made values for tests.
#[test_only]
module sheepskin::samples;

use sheepskin::{
    claim::{Self, Claim},
    federation::{Self, Federation, FederationCap},
    property,
    rule,
    scope::{Self, Scope},
    span::{Self, Span},
    version::Version
};
use std::unit_test::destroy;
use sui::{coin, test_scenario::Scenario};
use wal::wal::WAL;
use walrus::{blob, messages, shared_blob::{Self, SharedBlob}, system};

public fun digest(byte: u8): vector<u8> { bytes(32, byte) }

public fun bytes(length: u64, byte: u8): vector<u8> { vector::tabulate!(length, |_| byte) }

public fun always(): Span { span::new(0, std::u64::max_value!()) }

public fun identity(tag: u8, subject: address): vector<u8> {
    let mut id = vector[tag];
    id.append(subject.to_bytes());
    id
}

public fun blob_id(): u256 { blob::derive_blob_id(0xABC, 1, 1000) }

public fun blob(scenario: &mut Scenario, certified: bool, deletable: bool): SharedBlob {
    blob_for(scenario, 3, certified, deletable)
}

public fun blob_for(
    scenario: &mut Scenario,
    epochs: u32,
    certified: bool,
    deletable: bool,
): SharedBlob {
    let ctx = scenario.ctx();
    let mut system = system::new_for_testing(ctx);
    let mut coin = coin::mint_for_testing<WAL>(1_000_000_000_000, ctx);
    let storage = system.reserve_space(100_000_000, epochs, &mut coin, ctx);
    let mut blob = system.register_blob(
        storage,
        blob_id(),
        0xABC,
        1000,
        1,
        deletable,
        &mut coin,
        ctx,
    );
    if (certified) {
        let message = if (deletable) {
            messages::certified_deletable_blob_message_for_testing(blob_id(), blob.object_id())
        } else {
            messages::certified_permanent_blob_message_for_testing(blob_id())
        };
        blob.certify_with_certified_msg_for_testing(system.epoch(), message);
    };
    // Walrus's test system resets the context, so every such blob would otherwise get one ID.
    (epochs as u64).do!(|_| { ctx.fresh_object_address(); });
    shared_blob::new(blob, ctx);
    destroy(system);
    destroy(coin);
    scenario.next_tx(@0xC0);
    scenario.take_shared()
}

/// `year` above 1950, `honours` and `phd` of any value, and a sealed `gpa`.
public fun federation(version: &Version, ctx: &mut TxContext): (Federation, FederationCap) {
    let servers = vector[object::id_from_address(@0x51), object::id_from_address(@0x52)];
    let (mut federation, cap) = federation::new(
        version,
        b"Consortium".to_string(),
        servers,
        2,
        ctx,
    );
    vector[
        property::new(b"year".to_string(), rule::greater_than(1950), always(), false, 0),
        property::new(b"honours".to_string(), rule::any(), always(), false, 0),
        property::new(b"phd".to_string(), rule::any(), always(), false, 0),
        property::new(b"gpa".to_string(), rule::lower_than(401), always(), true, 2),
    ].do!(|property| federation.add_property(version, &cap, property));
    (federation, cap)
}

/// Narrower than the federation on `year`, and without `phd`.
public fun scope(): Scope {
    let mut scope = scope::new();
    scope.allow(b"year".to_string(), rule::greater_than(2000));
    scope.allow(b"honours".to_string(), rule::any());
    scope.allow(b"gpa".to_string(), rule::lower_than(401));
    scope
}

public fun claims(): vector<Claim> {
    vector[
        claim::new_public(b"year".to_string(), rule::number(2026)),
        claim::new_sealed(b"gpa".to_string()),
    ]
}
