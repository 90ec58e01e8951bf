// A real node checks each sliver against the metadata as it arrives. The WebAssembly has no such
// check, so here a node waits until the nodes together can decode the blob, and compares then.
import { EventEmitter, once } from 'node:events';
import { Metadata, type Coder, type Encoded, type SliverType } from './coding.ts';

const PATIENCE_MS = 20_000;

/** What the nodes have been sent of one blob. */
export class Upload {
  /** The metadata that each node got, by the node's index. */
  readonly metadata = new Map<number, Uint8Array>();
  readonly slivers = {
    primary: new Map<number, Uint8Array>(),
    secondary: new Map<number, Uint8Array>(),
  };
  readonly #blobId: string;
  readonly #coder: Coder;
  readonly #events = new EventEmitter().setMaxListeners(0);
  #decoded: { blob: Uint8Array; encoded: Encoded } | undefined;

  constructor(blobId: string, coder: Coder) {
    this.#blobId = blobId;
    this.#coder = coder;
  }

  add(type: SliverType, pair: number, sliver: Uint8Array): void {
    this.slivers[type].set(pair, sliver);
    if (this.slivers.primary.size >= this.#coder.rows) this.#events.emit('decodable');
  }

  /** The blob, if what this node got for its `pairs` is part of it. Otherwise Walrus's reason. */
  async check(
    node: number,
    pairs: number[],
  ): Promise<Uint8Array | 'MISSING_SLIVERS' | 'INVALID_SLIVER'> {
    const { primary, secondary } = this.slivers;
    const metadata = this.metadata.get(node);
    if (!metadata || !pairs.every((pair) => primary.has(pair) && secondary.has(pair))) {
      return 'MISSING_SLIVERS';
    }
    try {
      const signal = AbortSignal.timeout(PATIENCE_MS);
      if (primary.size < this.#coder.rows) await once(this.#events, 'decodable', { signal });
    } catch {
      return 'MISSING_SLIVERS';
    }

    const decoded = (this.#decoded ??= this.#decode(metadata));
    const same = (a?: Uint8Array, b?: Uint8Array): boolean => Buffer.compare(a!, b!) === 0;
    const isSound =
      decoded &&
      same(metadata, decoded.encoded.metadata) &&
      pairs.every((pair) => same(primary.get(pair), decoded.encoded.primary[pair])) &&
      pairs.every((pair) => same(secondary.get(pair), decoded.encoded.secondary[pair]));
    return isSound ? decoded.blob : 'INVALID_SLIVER';
  }

  #decode(metadata: Uint8Array): { blob: Uint8Array; encoded: Encoded } | undefined {
    try {
      const size = Number(Metadata.parse(metadata).V1.unencoded_length);
      const blob = this.#coder.decode(this.#blobId, size, [...this.slivers.primary.values()]);
      const encoded = this.#coder.encode(blob);
      return encoded.blobId === this.#blobId ? { blob, encoded } : undefined;
    } catch {
      return undefined;
    }
  }
}
