// What a batch is compared with: one blob for each document, and the work that no batch can avoid.
import { randomBytes } from 'node:crypto';
import { createContext } from '../src/context.ts';
import { localPool } from '../src/office/pipeline/pool.ts';
import { diplomaOf, readLedger, spentSince, studentOf, type Campus } from './campus.ts';

const SEALS = { warming: 15, timed: 40 };

export interface Baseline {
  perSecond: number;
  /** For each document, in FROST. */
  wal: number;
  transactions: number;
}

/** Times only encrypting, writing and attesting: not the checks before, or the read-back after. */
export async function measureBaseline(campus: Campus, sample: number): Promise<Baseline> {
  const issueOne = async (number: number): Promise<number> => {
    const student = studentOf(`B-${number}`);
    const { serial, key, claims } = student;
    const began = new Map<string, number>();
    await campus.client.issue({
      signer: campus.registrar,
      document: { bytes: await diplomaOf(student), name: `${serial}.pdf` },
      to: key.toSuiAddress(),
      serial,
      claims,
      onProgress: (step) => began.set(step, performance.now()),
    });
    return began.get('reading back')! - began.get('sealing')!;
  };

  // The first opens the office and warms everything up.
  await issueOne(0);
  const before = await readLedger(campus);
  let ms = 0;
  for (let number = 1; number <= sample; number++) ms += await issueOne(number);
  const { wal, transactions } = await spentSince(campus, before);
  return {
    perSecond: (1000 * sample) / ms,
    wal: Number(wal) / sample,
    transactions: transactions / sample,
  };
}

/** In seconds of CPU. */
export interface Floor {
  sealing: number;
  encoding: number;
}

/** `SealClient.encrypt` for each document, from a warm sample, and Walrus's encoding of each quilt. */
export async function measureFloor(
  { client, sui, config }: Campus,
  { count, quiltSizes, shards }: { count: number; quiltSizes: number[]; shards: number },
): Promise<Floor> {
  const pool = localPool(createContext(sui, config));
  const { keyServers, threshold } = await client.view.federation();
  const data = await diplomaOf(studentOf('F'));
  const seal = async (times: number): Promise<void> => {
    for (let done = 0; done < times; done++)
      await pool.seal({ keyServers, threshold, identity: randomBytes(37).toString('hex'), data });
  };
  await seal(SEALS.warming);
  const sealing = ((await cpuOf(() => seal(SEALS.timed))) * count) / SEALS.timed;

  let encoding = 0;
  for (const size of quiltSizes) {
    const quilt = randomBytes(size);
    encoding += await cpuOf(() => pool.identify(quilt, shards));
  }
  return { sealing, encoding };
}

/** The seconds that this process, and so the sandbox too, spends on it. */
async function cpuOf(work: () => Promise<unknown>): Promise<number> {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}
