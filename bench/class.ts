// Issues a class with the real command, in a process of its own, and reads the bill off the chain.
import { availableParallelism } from 'node:os';
import type { BatchPlan, BatchResult, BlobStatus, IssuedRow } from '../src/index.ts';
import { readLedger, spentSince, studentOf, type Campus, type Ledger } from './campus.ts';
import { runCommand, type Took } from './command.ts';

export interface ClassRun extends Ledger, Took {
  count: number;
  cores: number;
  /** All the SUI spent, less the computation of attesting, in MIST. */
  storageFee: bigint;
  /** The SUI that the command said it would cost. */
  quoted: bigint;
  quiltSizes: number[];
  opening: Opening;
}

type Answer = BatchResult & Pick<BatchPlan, 'documentCheck'> & { cost: { sui: string } };

interface Opening {
  patches: number;
  quiltBytes: number;
  downloads: string[];
  downloadedBytes: number;
}

export interface ClassOptions {
  /** A class can be issued once for each kind. */
  kind?: string;
  badge?: boolean;
  update?: boolean;
  /** How many the command is told that the machine has. */
  cores?: number;
}

export async function measureClass(
  campus: Campus,
  folder: string,
  { kind = 'diploma', badge, update, cores }: ClassOptions = {},
): Promise<ClassRun> {
  const before = await readLedger(campus);
  const flags = ['--kind', kind, ...(badge ? ['--badge'] : []), ...(update ? ['--update'] : [])];
  const args = ['batch', 'roster.csv', '--documents', 'documents', '--as', 'registrar', ...flags];
  const { answer, took } = await runCommand<Answer>(campus, args, { cwd: folder, cores });
  const { rows, cost, documentCheck } = answer;
  if (documentCheck?.confirmed !== rows.length)
    throw new Error(`Not every document was checked: ${JSON.stringify(documentCheck)}`);
  const spent = await spentSince(campus, before);
  const ids = new Set(rows.map(({ id }) => id));
  const { blobs } = await campus.client.storage.status();
  const quilts = blobs.filter(({ credentials }) => ids.has(credentials[0]!));

  return {
    ...spent,
    ...took,
    count: rows.length,
    cores: cores ?? availableParallelism(),
    storageFee: spent.sui - (await computationOf(campus, rows)),
    quoted: BigInt(cost.sui),
    quiltSizes: quilts.map(({ size }) => size),
    opening: await openFromFullestQuilt(campus, rows, quilts),
  };
}

/** Also proves that every credential is there. */
async function computationOf({ sui }: Campus, rows: IssuedRow[]): Promise<bigint> {
  const objectIds = rows.map(({ id }) => id);
  const { objects } = await sui.core.getObjects({
    objectIds,
    include: { previousTransaction: true },
  });
  const digests = objects.map((object) => {
    if (object instanceof Error) throw object;
    return object.previousTransaction!;
  });
  let total = 0n;
  for (const digest of new Set(digests)) {
    const { Transaction } = await sui.core.getTransaction({ digest, include: { effects: true } });
    total += BigInt(Transaction!.effects.gasUsed.computationCost);
  }
  return total;
}

async function openFromFullestQuilt(
  { client, config }: Campus,
  rows: IssuedRow[],
  quilts: BlobStatus[],
): Promise<Opening> {
  const serials = new Map(rows.map(({ id, serial }) => [id, serial]));
  const { credentials, size } = quilts.reduce((a, b) =>
    b.credentials.length > a.credentials.length ? b : a,
  );
  const id = credentials[0]!;

  const opening: Opening = {
    patches: credentials.length,
    quiltBytes: size,
    downloads: [],
    downloadedBytes: 0,
  };
  const { fetch } = globalThis;
  globalThis.fetch = async (input, init) => {
    const response = await fetch(input, init);
    if (config.walrus.aggregatorUrls.some((url) => response.url.startsWith(url))) {
      opening.downloads.push(response.url);
      opening.downloadedBytes += (await response.clone().arrayBuffer()).byteLength;
    }
    return response;
  };
  try {
    await client.open({ id, signer: studentOf(serials.get(id)!).key });
  } finally {
    globalThis.fetch = fetch;
  }
  return opening;
}
