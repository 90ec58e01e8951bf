// Seals the documents of one lot, and lays them out for upload.
import { equalBytes, sha256 } from '../../base/bytes.ts';
import { SheepskinError } from '../../base/errors.ts';
import type { Context } from '../../context.ts';
import type { OpenedSecret } from '../../institution/office-secrets.ts';
import type { KeyServerSet } from '../../seal/seal.ts';
import { identities } from '../../sui/ids.ts';
import { bundleOf } from '../revisions.ts';
import { finalDocument } from './drawn.ts';
import { fingerprintFor } from './lots.ts';
import type { Pool } from './pool.ts';
import type { Task } from './tasks.ts';
import type { Manifest, Patch } from './unfinished.ts';

export interface Sealer extends KeyServerSet {
  unlocked: OpenedSecret;
  pool: Pool;
  signal: AbortSignal;
  onSealed: () => void;
}

export interface Upload {
  manifest: Manifest;
  bytes: Uint8Array;
}

export type Sealed = Omit<Patch, 'columns'> & { contents: Uint8Array };

/** `tasks` are by credential ID. */
export async function sealAll(
  context: Context,
  sealer: Sealer,
  tasks: Map<string, Task>,
): Promise<Sealed[]> {
  // In the order of their IDs, so that a place in the quilt says nothing of a place in the roster.
  const queue = [...tasks].sort(([a], [b]) => (a < b ? -1 : 1));
  const sealed: Sealed[] = [];
  let next = 0;
  const lanes = Array.from({ length: sealer.pool.capacity }, async () => {
    for (let at = next++; at < queue.length; at = next++) {
      sealer.signal.throwIfAborted();
      sealed[at] = await sealOne(context, sealer, ...queue[at]!);
      sealer.onSealed();
    }
  });
  await Promise.all(lanes);
  return sealed;
}

/** Uses up the ciphertexts. Several make a quilt, and one is a blob by itself. */
export async function layOut(sealed: Sealed[], shards: () => Promise<number>): Promise<Upload> {
  if (sealed.length === 1) {
    const { contents: bytes, ...patch } = sealed[0]!;
    const patches = [{ ...patch, columns: null }];
    return { bytes, manifest: { digest: patch.digest, size: bytes.length, patches } };
  }
  const { encodeQuilt } = await import('@mysten/walrus');
  // Identifiers are public, and Walrus sorts by them.
  const blobs = sealed.map(({ contents }, at) => ({
    contents,
    identifier: `${at}`.padStart(3, '0'),
  }));
  const { quilt: bytes, index } = encodeQuilt({ blobs, numShards: await shards() });
  const patches = sealed.map(({ contents, ...patch }, at) => {
    release(contents);
    const { startIndex: start, endIndex: end } = index.patches[at]!;
    return { ...patch, columns: { start, end } };
  });
  return { bytes, manifest: { digest: await sha256(bytes), size: bytes.length, patches } };
}

/** Frees a buffer now. Left to the collector, a quilt's worth is still there at the next peak. */
export function release({ buffer, byteLength }: Uint8Array): void {
  if (buffer instanceof ArrayBuffer && buffer.byteLength === byteLength) buffer.transfer?.(0);
}

async function sealOne(context: Context, sealer: Sealer, id: string, task: Task): Promise<Sealed> {
  const { unlocked, pool, keyServers, threshold } = sealer;
  const { entry, record, number } = task;
  const bytes = await entry.source.read();
  if (!equalBytes(await sha256(bytes), record.digest)) {
    const message = `${entry.source.path} has changed since it was checked. Run again.`;
    throw new SheepskinError('invalid_input', message);
  }
  const final = entry.source.showsAddress ? await finalDocument(context, entry, id) : { bytes };
  const revision = { ...task, id, document: { ...task.document, ...final } };
  const { commitment, badgeCommitment, bundle, officeCopy } = await bundleOf(unlocked, revision);
  const identity = identities.document(id, { number, commitment });
  const contents = await pool.seal({
    keyServers,
    threshold,
    identity,
    data: bundle,
    aad: officeCopy,
  });
  const fingerprint = await fingerprintFor(unlocked, task, id);
  const digest = await sha256(contents);
  return { id, number, fingerprint, commitment, badgeCommitment, digest, contents };
}
