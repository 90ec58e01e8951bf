// The steps that take one lot from files to credentials. A run may die between any two.
import { equalBytes, sha256 } from '../../base/bytes.ts';
import { SheepskinError } from '../../base/errors.ts';
import type { Location } from '../../base/model.ts';
import { onChain } from '../../claims/statements.ts';
import type { Context } from '../../context.ts';
import { lockRecord } from '../../formats/record.ts';
import type { OpenedSecret } from '../../institution/office-secrets.ts';
import type { Thunk } from '../../sui/calls/arguments.ts';
import { execute, simulate, type Commands } from '../../sui/execute.ts';
import { inParts } from '../../sui/parts.ts';
import { inSeries, type Send } from '../../sui/series.ts';
import { readMarket } from '../../walrus/leases.ts';
import { readCiphertext } from '../../walrus/read.ts';
import { storeBlob } from '../../walrus/write.ts';
import { claimKeyOf } from '../claim-keys.ts';
import type { Desk } from './desk.ts';
import { lostRace } from './racing.ts';
import type { Lot } from './lots.ts';
import type { Pool } from './pool.ts';
import type { Meter } from './progress.ts';
import { layOut, release, sealAll, type Sealed, type Upload } from './sealing.ts';
import { idOf, keyOf, lastCall, needsLink, type Task } from './tasks.ts';
import type { Patch, UnfinishedUploads } from './unfinished.ts';
import { finalDocument } from './drawn.ts';

export interface Workshop extends Desk {
  unlocked: OpenedSecret;
  /** The secret of new claim links, if any are to be made. */
  links: OpenedSecret | undefined;
  inEpoch: Commands;
  pool: Pool;
  unfinished: UnfinishedUploads;
  meter: Meter;
  signal: AbortSignal;
}

export interface Stored {
  task: Task;
  patch: Patch;
  location: Location;
}

export class Publisher {
  readonly #context: Context;
  readonly #workshop: Workshop;

  constructor(context: Context, workshop: Workshop) {
    this.#context = context;
    this.#workshop = workshop;
  }

  /** Writes nothing, so it can run while another lot is published. Empty if an earlier run did it. */
  async seal({ tasks, manifest }: Lot): Promise<Sealed[]> {
    if (manifest) return [];
    const { way, meter } = this.#workshop;
    const { keyServers, threshold } = way.registrar.federation;
    const onSealed = (): void => meter.count('sealed', 1);
    return sealAll(
      this.#context,
      { ...this.#workshop, keyServers, threshold, onSealed },
      this.#byId(tasks),
    );
  }

  /** Gives the lot's upload once it is safe in the journal. */
  async keep({ tasks, manifest }: Lot, sealed: Sealed[]): Promise<Upload> {
    const { unfinished, meter } = this.#workshop;
    if (!manifest) {
      const upload = await layOut(sealed, async () => (await readMarket(this.#context)).shards);
      await unfinished.add(upload.manifest, upload.bytes);
      return upload;
    }
    const bytes = await unfinished.read(manifest);
    if (bytes && equalBytes(await sha256(bytes), manifest.digest)) return { manifest, bytes };

    await unfinished.remove(manifest);
    meter.count('sealed', -tasks.length);
    const afresh = { tasks, bytes: manifest.size };
    return this.keep(afresh, await this.seal(afresh));
  }

  /** `sizes` says how many credentials each transaction is expected to take. */
  async publish(lot: Lot, { manifest, bytes }: Upload, sizes: number[]): Promise<Stored[]> {
    const { way, epochs, pool, unfinished, meter, signal } = this.#workshop;
    const { signer } = way.registrar;
    signal.throwIfAborted();
    // What is stored carries the office's copy of the claims, under a secret that a leaver may know by now.
    if (way.registrar.member.person) await simulate(this.#context, this.#workshop.inEpoch);
    const { digest } = manifest;
    const upload = { signer, bytes, digest, epochs, encoder: pool, onProgress: meter.onStep };
    const blob = await storeBlob(this.#context, upload);
    const locationOf = ({ digest, columns }: Patch): Location => ({
      ...blob,
      digest,
      patch: columns,
    });
    meter.onStep('reading back');
    await this.#readBack(locationOf(manifest.patches.at(-1)!));

    meter.onStep('attesting');
    const byId = this.#byId(lot.tasks);
    const waiting = manifest.patches.flatMap((patch) => {
      const task = byId.get(patch.id);
      return task ? [{ task, patch, location: locationOf(patch) }] : [];
    });
    await this.#attestAll(waiting, sizes);
    // Otherwise the journal keeps it for the rows that this roster lacks.
    if (waiting.length === manifest.patches.length) {
      await unfinished.remove(manifest);
      release(bytes);
    }
    return waiting;
  }

  async #readBack(location: Location): Promise<void> {
    try {
      await readCiphertext(this.#context, location);
    } catch (cause) {
      if (!(cause instanceof SheepskinError)) throw cause;
      const message =
        `What was stored could not be read back, so it was not attested. ${cause.message} ` +
        'Run this again: its storage is not bought twice.';
      throw new SheepskinError(cause.code, message, { cause });
    }
  }

  async #attestAll(stored: Stored[], sizes: number[]): Promise<void> {
    const { way, meter, signal, inEpoch } = this.#workshop;
    const { signer } = way.registrar;
    const rest = [...stored];
    const groups = sizes.map((size) => rest.splice(0, size));
    const attest = (send: Send): Promise<unknown> =>
      inParts(groups, async (some) => {
        signal.throwIfAborted();
        const calls = await Promise.all(some.map((it) => this.#attest(it)));
        // `tx.add` would give each call a fork of its own, and they could share no claims.
        await send((tx) => [inEpoch, ...calls].forEach((call) => call(tx)));
        meter.count('done', some.length);
      });
    try {
      // A series takes requests of its own to set up.
      await (groups.length > 1
        ? inSeries(this.#context, signer, attest)
        : attest((commands) => execute(this.#context, signer, commands)));
    } catch (cause) {
      throw await lostRace(this.#context, way, stored, cause);
    }
  }

  async #attest({ task, patch, location }: Stored): Promise<Thunk> {
    const { id, commitment, badgeCommitment } = patch;
    const { way, unlocked, links } = this.#workshop;
    const { entry, number } = task;
    const final = entry.source.showsAddress && (await finalDocument(this.#context, entry, id));
    const record = final ? { ...task.record, digest: final.digest } : task.record;
    return lastCall(this.#context, way, task, {
      actor: way.registrar.actor,
      office: unlocked.office.id,
      key: keyOf(unlocked, way.kind, task),
      holder: needsLink(task)
        ? { claimKey: claimKeyOf(links!.keys, id, 0).address }
        : { student: task.to! },
      draft: {
        number,
        commitment,
        claims: record.claims.map(onChain),
        record: await lockRecord(unlocked.keys.records, id, number, record, badgeCommitment),
        location,
      },
    });
  }

  #byId(tasks: Task[]): Map<string, Task> {
    const { way, unlocked } = this.#workshop;
    return new Map(tasks.map((task) => [idOf(this.#context, unlocked, way.kind, task), task]));
  }
}
