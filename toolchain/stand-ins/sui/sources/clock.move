module sui::clock;

/// The node creates the one at 0x6 and writes its time.
public struct Clock has key { id: UID, timestamp_ms: u64 }

public fun timestamp_ms(clock: &Clock): u64 { clock.timestamp_ms }

#[test_only]
public fun create_for_testing(ctx: &mut TxContext): Clock {
    Clock { id: object::new(ctx), timestamp_ms: 0 }
}

#[test_only]
public fun set_for_testing(clock: &mut Clock, timestamp_ms: u64) {
    assert!(clock.timestamp_ms <= timestamp_ms);
    clock.timestamp_ms = timestamp_ms
}

#[test_only]
public fun increment_for_testing(clock: &mut Clock, tick: u64) {
    let later = clock.timestamp_ms + tick;
    clock.set_for_testing(later)
}

#[test_only]
public fun destroy_for_testing(clock: Clock) { std::unit_test::destroy(clock) }
