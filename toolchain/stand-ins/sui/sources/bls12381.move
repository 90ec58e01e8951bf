/// As much of BLS12-381 as checking a Walrus certificate takes.
module sui::bls12381;

use sui::group_ops::{Self, Element};

// The numbers by which the natives know the groups.
const G1_TYPE: u8 = 1;
const UNCOMPRESSED_G1_TYPE: u8 = 4;

public struct G1 {}

public struct UncompressedG1 {}

/// Keys are in G1, signatures in G2, and messages are hashed with the basic (NUL) scheme's tag.
public native fun bls12381_min_pk_verify(
    signature: &vector<u8>,
    public_key: &vector<u8>,
    msg: &vector<u8>,
): bool;

public fun uncompressed_g1_sum(terms: &vector<Element<UncompressedG1>>): Element<UncompressedG1> {
    group_ops::sum(UNCOMPRESSED_G1_TYPE, terms)
}

public fun uncompressed_g1_to_g1(e: &Element<UncompressedG1>): Element<G1> {
    group_ops::convert(UNCOMPRESSED_G1_TYPE, G1_TYPE, e)
}
