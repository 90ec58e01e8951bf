// Divides the tasks among uploads: those that an earlier run left sealed, and then new ones.
import type { Context } from '../../context.ts';
import type { OpenedSecret } from '../../institution/office-secrets.ts';
import { readMarket } from '../../walrus/leases.ts';
import { bundleOverhead, fingerprintOf } from '../revisions.ts';
import type { Desk } from './desk.ts';
import { packQuilts } from './packing.ts';
import { idOf, type Task } from './tasks.ts';
import { UnfinishedUploads, uploadsOf, type Manifest } from './unfinished.ts';

/** The tasks of one upload. With a manifest, an earlier run sealed it. */
export interface Lot {
  tasks: Task[];
  bytes: number;
  manifest?: Manifest;
}

export async function divide(context: Context, desk: Desk, tasks: Task[]): Promise<Lot[]> {
  const waiting = new Set(tasks);
  const resumed = await takeSealed(context, desk, waiting);
  const fresh = [...waiting];
  if (fresh.length === 0) return resumed;

  // Badges take thousands of bytes, and in a correction only some rows may have them.
  const badgesOf = ({ record: { badge } }: Task): number => (badge ? (badge.grade ? 2 : 1) : 0);
  const overheads = new Map<number, number>();
  for (const [badges, some] of Map.groupBy(fresh, badgesOf)) {
    overheads.set(
      badges,
      await largestOverhead(some, desk.way.registrar.federation.keyServers.length),
    );
  }
  const sizeOf = (task: Task): number =>
    task.entry.source.size + (task.drawing?.form?.length ?? 0) + overheads.get(badgesOf(task))!;
  const packed =
    fresh.length === 1
      ? [{ items: fresh, bytes: 0 }]
      : packQuilts(fresh, sizeOf, (await readMarket(context)).shards);
  // One document is stored as it is, with no quilt around it.
  return [
    ...resumed,
    ...packed.map(({ items, bytes }) => ({
      tasks: items,
      bytes: items.length === 1 ? sizeOf(items[0]!) : bytes,
    })),
  ];
}

/**
 * Names what a task would seal. An order's ID does not depend on the serial, as any other does. Nor does
 * any ID depend on which of a ring's secrets is used, and what was sealed under an earlier one must not be resumed.
 */
export function fingerprintFor({ secret }: OpenedSecret, task: Task, id: string): Promise<string> {
  const ofRing = secret.generation === null ? secret.name : undefined;
  const parts = [id, task.entry.order && task.record.serial, ofRing];
  return fingerprintOf({ ...task, id: parts.filter((it) => it !== undefined).join(' ') });
}

/** Takes out of `waiting` those whose very document and claims are in an unfinished upload. */
async function takeSealed(
  context: Context,
  { own, way }: Desk,
  waiting: Set<Task>,
): Promise<Lot[]> {
  if (!own?.isWritable) return [];
  const unfinished = new UnfinishedUploads(context, uploadsOf(own.office.id, way.registrar));
  const manifests = await unfinished.list();
  if (manifests.length === 0 && !way.isAlone) return [];
  const byFingerprint = new Map<string, Task>();
  for (const task of waiting) {
    const id = idOf(context, own, way.kind, task);
    const fingerprint = await fingerprintFor(own, task, id);
    byFingerprint.set(fingerprint, task);
    if (way.isAlone)
      manifests.push(...(await unfinished.adopt({ id, number: task.number, fingerprint })));
  }
  return manifests.flatMap((manifest) => {
    const tasks = manifest.patches
      .flatMap(({ fingerprint }) => byFingerprint.get(fingerprint) ?? [])
      .filter((task) => waiting.delete(task));
    return tasks.length > 0 ? [{ tasks, bytes: manifest.size, manifest }] : [];
  });
}

/** The wordiest row stands for all. Rows differ by a few hundred bytes. */
function largestOverhead(tasks: Task[], keyServers: number): Promise<number> {
  const lengths = tasks.map(
    ({ document, record, drawing }) =>
      JSON.stringify([document.name, record.serial, record.claims, drawing?.values]).length,
  );
  const { drawing, ...task } = tasks[lengths.indexOf(lengths.reduce((a, b) => Math.max(a, b)))]!;
  return bundleOverhead({ ...task, drawing: drawing && { values: drawing.values } }, keyServers);
}
