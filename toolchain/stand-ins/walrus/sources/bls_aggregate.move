/// The storage nodes' keys and weights, and the check that enough of them signed.
module walrus::bls_aggregate;

use sui::{bls12381::{Self, G1, UncompressedG1}, group_ops::Element};

const EInvalidBitmap: u64 = 0;
const ESigVerification: u64 = 1;
const ENotEnoughStake: u64 = 2;

/// A node's weight is the number of shards it holds.
#[allow(unused_field)]
public struct BlsCommitteeMember has copy, drop, store {
    public_key: Element<UncompressedG1>,
    weight: u16,
    node_id: ID,
}

#[allow(unused_field)]
public struct BlsCommittee has copy, drop, store {
    members: vector<BlsCommitteeMember>,
    n_shards: u16,
    epoch: u32,
    total_aggregated_key: Element<G1>,
}

public(package) fun epoch(self: &BlsCommittee): u32 { self.epoch }

public(package) fun n_shards(self: &BlsCommittee): u16 { self.n_shards }

/// Bit `i` of `signers`, counting from the low bit of the first byte, stands for member `i`.
public(package) fun assert_quorum_signed(
    self: &BlsCommittee,
    signature: &vector<u8>,
    signers: &vector<u8>,
    message: &vector<u8>,
) {
    let size = self.members.length();
    assert!(signers.length() * 8 < size + 8, EInvalidBitmap);

    let mut keys = vector[];
    let mut shards = 0;
    (signers.length() * 8).do!(|seat| if (signers[seat / 8] & (1 << (seat % 8 as u8)) != 0) {
        assert!(seat < size, EInvalidBitmap);
        keys.push_back(self.members[seat].public_key);
        shards = shards + (self.members[seat].weight as u64);
    });
    assert!(3 * shards > 2 * (self.n_shards as u64), ENotEnoughStake);

    let key = aggregate(&keys);
    assert!(bls12381::bls12381_min_pk_verify(signature, key.bytes(), message), ESigVerification)
}

fun aggregate(keys: &vector<Element<UncompressedG1>>): Element<G1> {
    bls12381::uncompressed_g1_to_g1(&bls12381::uncompressed_g1_sum(keys))
}

#[test_only]
public(package) fun vacant(n_shards: u16): BlsCommittee {
    let total_aggregated_key = aggregate(&vector[]);
    BlsCommittee { members: vector[], n_shards, epoch: 0, total_aggregated_key }
}
