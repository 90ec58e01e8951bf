// The two heavy computations of a batch, which a host with threads can take elsewhere.
import { sleep } from '../../base/retry.ts';
import type { Context } from '../../context.ts';
import { sealTo, type KeyServerSet } from '../../seal/seal.ts';
import { identifyBlob, type BlobIdentity } from '../../walrus/walrus.ts';

export interface SealingJob extends KeyServerSet {
  identity: string;
  data: Uint8Array;
  /** Seal's associated data, which is authenticated and not encrypted. */
  aad?: Uint8Array;
}

export interface Pool {
  /** How many jobs to give it at once. */
  readonly capacity: number;
  seal(job: SealingJob): Promise<Uint8Array>;
  identify(bytes: Uint8Array, shards: number): Promise<BlobIdentity>;
}

/** Works on the calling thread. A pool of threads runs one of these on each. */
export function localPool(context: Context): Pool {
  return {
    capacity: 1,
    async seal({ identity, data, aad, ...servers }) {
      // Lets a page draw, and answers from the network in.
      await sleep(0);
      return sealTo(context, servers, identity, data, aad);
    },
    identify: (bytes, shards) => identifyBlob(context, bytes, shards),
  };
}
