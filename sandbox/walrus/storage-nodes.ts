import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BlobEncoder } from '@mysten/walrus-wasm';
import { writeAtomically } from '../files.ts';
import type { SuiNode } from '../sui/index.ts';
import type { Certificate } from './committee.ts';
import { BlobCertified, BlobDeleted, BlobRegistered } from './layouts.ts';
import type { WalrusSystem } from './system.ts';

/** One `Blob` object. Several can have the same blob ID. */
interface Registration {
  objectId: string;
  endEpoch: number;
  deletable: boolean;
  certified: boolean;
}

/**
 * All storage nodes as one, keeping whole blobs instead of slivers. Like real nodes, they follow
 * Walrus's events, so a blob stays readable when its object is wrapped, shared or burnt.
 */
export class StorageNodes {
  readonly shards: number;
  readonly #node: SuiNode;
  readonly #system: WalrusSystem;
  readonly #directory: string;
  readonly #encoder: BlobEncoder;
  /** By blob ID, then by object ID. */
  readonly #registrations = new Map<string, Map<string, Registration>>();
  #transactionsSeen = 0;

  constructor(node: SuiNode, system: WalrusSystem, directory: string) {
    this.shards = system.committee.shards;
    this.#node = node;
    this.#system = system;
    this.#directory = directory;
    this.#encoder = new BlobEncoder(this.shards);
    mkdirSync(directory, { recursive: true });
  }

  /** Throws if the bytes are more than this many shards can encode. */
  blobIdOf(bytes: Uint8Array): string {
    const [id] = this.#encoder.compute_metadata(bytes) as [number[]];
    return Buffer.from(id).toString('base64url');
  }

  /** Stores and confirms a blob, unless nobody has paid for it. The caller has checked its ID. */
  store(blobId: string, bytes: Uint8Array, deletableObject?: string): Certificate | undefined {
    if (!this.isRegistered(blobId, deletableObject)) return undefined;
    this.keep(blobId, bytes);
    return this.#system.committee.confirm(this.#system.epoch, blobId, deletableObject);
  }

  isRegistered(blobId: string, deletableObject?: string): boolean {
    return this.#unexpired(blobId).some(({ objectId, deletable }) =>
      deletable ? objectId === deletableObject : deletableObject === undefined,
    );
  }

  keep(blobId: string, bytes: Uint8Array): void {
    const path = this.#path(blobId);
    if (!existsSync(path)) writeAtomically(path, bytes);
  }

  /** Whether a blob is certified, and neither expired nor deleted. */
  has(blobId: string): boolean {
    const isCertified = this.#unexpired(blobId).some(({ certified }) => certified);
    return isCertified && existsSync(this.#path(blobId));
  }

  read(blobId: string): Buffer<ArrayBuffer> | undefined {
    return this.has(blobId) ? readFileSync(this.#path(blobId)) : undefined;
  }

  /** Hex, because some file systems ignore case. */
  #path(blobId: string): string {
    return join(this.#directory, Buffer.from(blobId, 'base64url').toString('hex'));
  }

  #unexpired(blobId: string): Registration[] {
    for (const { events } of this.#node.transactionsFrom(this.#transactionsSeen)) {
      for (const event of events) this.#follow(event.type, event.contents);
      this.#transactionsSeen++;
    }
    const all = [...(this.#registrations.get(blobId)?.values() ?? [])];
    return all.filter(({ endEpoch }) => this.#system.epoch < endEpoch);
  }

  #follow(type: string, contents: Uint8Array): void {
    const is = (name: string): boolean => type === `${this.#system.packageId}::events::${name}`;
    const certified = is('BlobCertified');
    if (certified || is('BlobRegistered')) {
      const event = (certified ? BlobCertified : BlobRegistered).parse(contents);
      const { blob_id: blobId, object_id: objectId, end_epoch: endEpoch, deletable } = event;
      if (!this.#registrations.has(blobId)) this.#registrations.set(blobId, new Map());
      this.#registrations.get(blobId)!.set(objectId, { objectId, endEpoch, deletable, certified });
    } else if (is('BlobDeleted')) {
      const event = BlobDeleted.parse(contents);
      this.#registrations.get(event.blob_id)?.delete(event.object_id);
    }
  }
}
