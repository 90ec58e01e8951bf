// The BCS forms of the structs in toolchain/stand-ins/walrus that the services read and write.
import { bcs } from '@mysten/sui/bcs';

/** A u256 on chain, whose little-endian bytes are written in base64url everywhere else. */
export const BlobId = bcs.bytes(32).transform({
  input: (id: string) => Buffer.from(id, 'base64url'),
  output: (bytes) => Buffer.from(bytes).toString('base64url'),
});

/** `Staking` has the same fields. Each keeps its state in a dynamic field keyed by `version`. */
export const System = bcs.struct('System', {
  id: bcs.Address,
  version: bcs.u64(),
  package_id: bcs.Address,
  new_package_id: bcs.option(bcs.Address),
});

export const Member = bcs.struct('BlsCommitteeMember', {
  public_key: bcs.byteVector(),
  weight: bcs.u16(),
  node_id: bcs.Address,
});

const EventBlob = bcs.tuple([bcs.u256(), bcs.u64()]);

export const SystemState = bcs.struct('SystemStateInnerV1', {
  committee: bcs.struct('BlsCommittee', {
    members: bcs.vector(Member),
    n_shards: bcs.u16(),
    epoch: bcs.u32(),
    total_aggregated_key: bcs.byteVector(),
  }),
  total_capacity_size: bcs.u64(),
  used_capacity_size: bcs.u64(),
  storage_price_per_unit_size: bcs.u64(),
  write_price_per_unit_size: bcs.u64(),
  future_accounting: bcs.struct('FutureAccountingRingBuffer', {
    current_index: bcs.u32(),
    length: bcs.u32(),
    ring_buffer: bcs.vector(
      bcs.struct('FutureAccounting', {
        epoch: bcs.u32(),
        used_capacity: bcs.u64(),
        rewards_to_distribute: bcs.u64(),
      }),
    ),
  }),
  event_blob_certification_state: bcs.struct('EventBlobCertificationState', {
    latest_certified_blob: bcs.option(EventBlob),
    aggregate_weight_per_blob: bcs.vector(bcs.tuple([EventBlob, bcs.u16()])),
  }),
  deny_list_sizes: bcs.Address,
});

const ShardsByNode = bcs.vector(bcs.tuple([bcs.Address, bcs.vector(bcs.u16())]));

export const StakingState = bcs.struct('StakingInnerV1', {
  n_shards: bcs.u16(),
  epoch_duration: bcs.u64(),
  first_epoch_start: bcs.u64(),
  pools: bcs.struct('ObjectTable', { id: bcs.Address, size: bcs.u64() }),
  epoch: bcs.u32(),
  active_set: bcs.Address,
  next_committee: bcs.option(ShardsByNode),
  committee: ShardsByNode,
  previous_committee: ShardsByNode,
  next_epoch_params: bcs.option(bcs.tuple([bcs.u64(), bcs.u64(), bcs.u64()])),
  epoch_state: bcs.enum('EpochState', {
    EpochChangeSync: bcs.u16(),
    EpochChangeDone: bcs.u64(),
    NextParamsSelected: bcs.u64(),
  }),
  next_epoch_public_keys: bcs.Address,
});

export const BlobRegistered = bcs.struct('BlobRegistered', {
  epoch: bcs.u32(),
  blob_id: BlobId,
  size: bcs.u64(),
  encoding_type: bcs.u8(),
  end_epoch: bcs.u32(),
  deletable: bcs.bool(),
  object_id: bcs.Address,
});

export const BlobCertified = bcs.struct('BlobCertified', {
  epoch: bcs.u32(),
  blob_id: BlobId,
  end_epoch: bcs.u32(),
  deletable: bcs.bool(),
  object_id: bcs.Address,
  is_extension: bcs.bool(),
});

export const BlobDeleted = bcs.struct('BlobDeleted', {
  epoch: bcs.u32(),
  blob_id: BlobId,
  end_epoch: bcs.u32(),
  object_id: bcs.Address,
  was_certified: bcs.bool(),
});

/** What the nodes sign. `deletable_object` has the bytes of upstream's two-variant enum. */
export const Confirmation = bcs.struct('Confirmation', {
  intent: bcs.bytes(3),
  epoch: bcs.u32(),
  blob_id: BlobId,
  deletable_object: bcs.option(bcs.Address),
});
