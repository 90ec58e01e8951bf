import { bcs } from '@mysten/sui/bcs';
import { seededAddress } from '../seed.ts';
import type { SuiNode } from '../sui/index.ts';
import { Committee } from './committee.ts';
import { StakingState, System, SystemState } from './layouts.ts';

const EPOCH_MS = 14 * 24 * 60 * 60 * 1000;
const MAX_EPOCHS_AHEAD = 53;

/** FROST for each MiB. Walrus's $0.023 a GB-month comes to this when a WAL costs about $0.11. */
const STORAGE_PRICE = 100_000;
const WRITE_PRICE = 20_000;

/** Must match `VERSION` in the stand-in's `system` module. */
const VERSION = 3;
const STATE_KEY = { type: 'u64', bcs: bcs.u64().serialize(VERSION).toBytes() };

export interface SystemOptions {
  packageId: string;
  seed: string;
  shards: number;
  genesisMs: number;
}

/** Walrus's `System` and `Staking` objects, and what its nodes would vote on: epochs and prices. */
export class WalrusSystem {
  readonly objectId: string;
  readonly stakingId: string;
  readonly packageId: string;
  readonly committee: Committee;
  readonly #node: SuiNode;
  readonly #seed: string;
  readonly #genesisMs: number;
  #epoch: number;

  constructor(node: SuiNode, { packageId, seed, shards, genesisMs }: SystemOptions) {
    this.objectId = seededAddress(seed, 'walrus/system');
    this.stakingId = seededAddress(seed, 'walrus/staking');
    this.packageId = packageId;
    this.committee = new Committee(seed, shards);
    this.#node = node;
    this.#seed = seed;
    this.#genesisMs = genesisMs;
    if (!node.getObject(this.objectId)) this.#create(seed);
    this.#epoch = this.#read().committee.epoch;
    if (!node.getObject(this.stakingId)) {
      this.#writeStaking(this.#epoch);
      this.#share('staking::Staking', this.stakingId);
    }
  }

  /** The epoch on chain. The first is 1. */
  get epoch(): number {
    return this.#epoch;
  }

  /** Moves the epoch on chain up to the one that the chain's clock is in. */
  syncEpoch(): void {
    const epoch = 1 + Math.floor((this.#node.clock.now() - this.#genesisMs) / EPOCH_MS);
    if (epoch <= this.#epoch) return;
    this.#writeStaking(epoch);
    const state = this.#read();
    this.#write({ ...state, committee: { ...state.committee, epoch } });
    this.#epoch = epoch;
  }

  setPrices({ storage, write }: { storage: bigint; write: bigint }): void {
    this.#write({
      ...this.#read(),
      storage_price_per_unit_size: storage,
      write_price_per_unit_size: write,
    });
  }

  #create(seed: string): void {
    this.#write({
      committee: {
        members: this.committee.members(),
        n_shards: this.committee.shards,
        epoch: 1,
        total_aggregated_key: this.committee.aggregateKey(),
      },
      total_capacity_size: 2n ** 60n,
      used_capacity_size: 0,
      storage_price_per_unit_size: STORAGE_PRICE,
      write_price_per_unit_size: WRITE_PRICE,
      future_accounting: {
        current_index: 0,
        length: MAX_EPOCHS_AHEAD,
        ring_buffer: Array.from({ length: MAX_EPOCHS_AHEAD }, (_, index) => ({
          epoch: 1 + index,
          used_capacity: 0,
          rewards_to_distribute: 0,
        })),
      },
      event_blob_certification_state: {
        latest_certified_blob: null,
        aggregate_weight_per_blob: [],
      },
      deny_list_sizes: seededAddress(seed, 'walrus/deny-list'),
    });
    // Written last: while it is missing, a restart does all of this again.
    this.#share('system::System', this.objectId);
  }

  #writeStaking(epoch: number): void {
    const idOf = (name: string): string => seededAddress(this.#seed, `walrus/${name}`);
    const committee = this.committee.assignment();
    this.#node.writeField(this.stakingId, STATE_KEY, {
      type: `${this.packageId}::staking_inner::StakingInnerV1`,
      bcs: StakingState.serialize({
        n_shards: this.committee.shards,
        epoch_duration: EPOCH_MS,
        first_epoch_start: this.#genesisMs,
        pools: { id: idOf('pools'), size: 0 },
        epoch,
        active_set: idOf('active-set'),
        next_committee: null,
        committee,
        previous_committee: committee,
        next_epoch_params: null,
        epoch_state: { EpochChangeDone: this.#genesisMs + (epoch - 1) * EPOCH_MS },
        next_epoch_public_keys: idOf('next-keys'),
      }).toBytes(),
    });
  }

  #share(type: string, id: string): void {
    this.#node.writeObject({
      type: `${this.packageId}::${type}`,
      contents: System.serialize({
        id,
        version: VERSION,
        package_id: this.packageId,
        new_package_id: null,
      }).toBytes(),
      owner: 'shared',
    });
  }

  #read(): typeof SystemState.$inferType {
    return SystemState.parse(this.#node.readField(this.objectId, STATE_KEY)!);
  }

  #write(state: typeof SystemState.$inferInput): void {
    this.#node.writeField(this.objectId, STATE_KEY, {
      type: `${this.packageId}::system_state_inner::SystemStateInnerV1`,
      bcs: SystemState.serialize(state).toBytes(),
    });
  }
}
