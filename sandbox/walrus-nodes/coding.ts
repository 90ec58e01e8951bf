// Between whole blobs, which the sandbox keeps, and the slivers that nodes exchange.
import { bcs } from '@mysten/sui/bcs';
import { BlobEncoder } from '@mysten/walrus-wasm';

export const SLIVER_TYPES = ['primary', 'secondary'] as const;
export type SliverType = (typeof SLIVER_TYPES)[number];

const MerkleNode = bcs.enum('MerkleNode', { Empty: null, Digest: bcs.bytes(32) });

export const Metadata = bcs.enum('BlobMetadata', {
  V1: bcs.struct('BlobMetadataV1', {
    encoding_type: bcs.enum('EncodingType', { RedStuff: null, RS2: null }),
    unencoded_length: bcs.u64(),
    hashes: bcs.vector(
      bcs.struct('Pair', { primary_hash: MerkleNode, secondary_hash: MerkleNode }),
    ),
  }),
});

/** Slivers by their pair's index, and the metadata, all as BCS. */
export type Encoded = Record<SliverType, Uint8Array[]> & { blobId: string; metadata: Uint8Array };

interface EncoderMetadata {
  blob_id: number[];
  metadata: { V1: Omit<NonNullable<(typeof Metadata.$inferInput)['V1']>, 'encoding_type'> };
}

export class Coder {
  readonly shards: number;
  /** So many primary slivers make the blob. */
  readonly rows: number;
  readonly #columns: number;
  readonly #encoder: BlobEncoder;

  constructor(shards: number) {
    const faulty = Math.floor((shards - 1) / 3);
    this.shards = shards;
    this.rows = shards - 2 * faulty;
    this.#columns = shards - faulty;
    this.#encoder = new BlobEncoder(shards);
  }

  /** Each blob starts at a shard of its own, so that no node always gets the first pair. */
  shardOf(blobId: string, pair: number): number {
    const rotation = BigInt(`0x${Buffer.from(blobId, 'base64url').toString('hex')}`);
    return Number((rotation + BigInt(pair)) % BigInt(this.shards));
  }

  encode(blob: Uint8Array): Encoded {
    const symbol = 2 * Math.ceil(Math.max(blob.length, 1) / (2 * this.rows * this.#columns));
    const [primary, secondary] = [
      this.#buffers(symbol * this.#columns),
      this.#buffers(symbol * this.rows),
    ];
    const [{ blob_id, metadata }] = this.#encoder.encode(blob, primary, secondary) as [
      EncoderMetadata,
    ];
    const V1 = { ...metadata.V1, encoding_type: { RS2: true } };
    return {
      primary,
      secondary,
      blobId: Buffer.from(blob_id).toString('base64url'),
      metadata: Metadata.serialize({ V1 }, { maxSize: Infinity }).toBytes(),
    };
  }

  /** Throws if the slivers are malformed. Slivers that are merely wrong give another blob. */
  decode(blobId: string, size: number, primary: Uint8Array[]): Uint8Array {
    const blob = new Uint8Array(size);
    this.#encoder.decode(Buffer.from(blobId, 'base64url'), BigInt(size), primary, blob);
    return blob;
  }

  /** A sliver is its symbols as a byte vector, then their size and its index as two u16. */
  #buffers(symbolBytes: number): Uint8Array[] {
    const prefix = Math.ceil(symbolBytes.toString(2).length / 7);
    return Array.from({ length: this.shards }, () => new Uint8Array(prefix + symbolBytes + 4));
  }
}
