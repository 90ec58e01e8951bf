/// Reads BCS values off the front of a byte string.
module sui::bcs;

const EOutOfRange: u64 = 0;

/// The unread bytes, last first, so that reading is a pop.
public struct BCS has copy, drop, store { bytes: vector<u8> }

public fun to_bytes<T>(value: &T): vector<u8> { std::bcs::to_bytes(value) }

public fun new(bytes: vector<u8>): BCS { BCS { bytes: reversed(bytes) } }

public fun into_remainder_bytes(bcs: BCS): vector<u8> { reversed(bcs.bytes) }

public fun peel_u8(bcs: &mut BCS): u8 { bcs.little_endian(1) as u8 }

public fun peel_u32(bcs: &mut BCS): u32 { bcs.little_endian(4) as u32 }

public fun peel_u64(bcs: &mut BCS): u64 { bcs.little_endian(8) as u64 }

public fun peel_u256(bcs: &mut BCS): u256 { bcs.little_endian(32) }

public fun peel_address(bcs: &mut BCS): address {
    sui::address::from_bytes(vector::tabulate!(32, |_| bcs.peel_u8()))
}

fun little_endian(bcs: &mut BCS, width: u64): u256 {
    assert!(width <= bcs.bytes.length(), EOutOfRange);
    let mut number = 0u256;
    width.do!(|place| number = number | ((bcs.bytes.pop_back() as u256) << (8 * place as u8)));
    number
}

fun reversed(mut bytes: vector<u8>): vector<u8> {
    bytes.reverse();
    bytes
}
