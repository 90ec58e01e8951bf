// The agent, through the real command: a round of many orders, and rounds with nothing to do.
import { deepEqual, equal } from 'node:assert/strict';
import { appendFile, readdir, readFile } from 'node:fs/promises';
import { join, parse } from 'node:path';
import type { Signer } from '@mysten/sui/cryptography';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { DAY_MS, HOUR_MS } from '../src/base/time.ts';
import { createContext } from '../src/context.ts';
import type { Round } from '../src/index.ts';
import {
  readLedger,
  spentSince,
  studentOf,
  writeClass,
  type Campus,
  type Ledger,
} from './campus.ts';
import { measureClass, type ClassRun } from './class.ts';
import { runCommand, type Took } from './command.ts';
import { addCredentials } from './crowd.ts';
import { countRequests } from './requests.ts';

const COIN = 1_000_000_000n;
const ROUND = ['agent', '--once', '--as', 'server'];

export interface Answering extends Ledger, Took {
  uploads: number;
  /** The same students' diplomas, which are files of the same size. */
  asClass: ClassRun;
}

/** Requests, by the round. */
export interface Resting {
  /** Credentials in the office. */
  size: number;
  idle: number;
  hourly: number;
  daily: number;
}

export async function measureAnswering(campus: Campus, count: number): Promise<Answering> {
  const { client, registrar, sandbox } = campus;
  const agent = await addAgent(campus);
  console.error(`A class of ${count}...`);
  const folder = await writeClass(campus, count);
  const asClass = await measureClass(campus, folder);

  console.error('An order from each...');
  const documents = join(folder, 'documents');
  const serials = new Map<string, string>();
  for (const file of await readdir(documents)) {
    await appendFile(join(documents, file), '\n');
    const { serial, key } = studentOf(parse(file).name);
    await sandbox.control.fund(key.toSuiAddress(), { sui: 10n * COIN });
    const order = { signer: key, from: registrar.toSuiAddress(), reference: serial };
    serials.set((await client.orders.place(order)).id, serial);
  }

  console.error("The agent's round...");
  const before = await readLedger(campus, agent);
  const { answer, took } = await runCommand<Round>(campus, [...ROUND, '--transcripts', documents]);
  const spent = await spentSince(campus, before, agent);
  deepEqual(answer.left, []);
  deepEqual(new Set(answer.fulfilled.map(({ id }) => id)), new Set(serials.keys()));
  const { id, transcript } = answer.fulfilled.at(-1)!;
  const { serial, key } = studentOf(serials.get(id)!);
  const { bytes } = await client.open({ signer: key, id: transcript });
  deepEqual(Buffer.from(bytes), await readFile(join(documents, `${serial}.pdf`)));

  const uploads = new Set(answer.fulfilled.map(({ blobId }) => blobId)).size;
  return { ...spent, ...took, uploads, asClass };
}

export async function measureResting(campus: Campus, sizes: number[]): Promise<Resting[]> {
  const { config, registrar, sandbox } = campus;
  await addAgent(campus);
  const roundAfter = async (ms: number, isIdle: boolean): Promise<number> => {
    if (ms > 0) await sandbox.control.advanceClock(ms);
    return countRequests({ config, control: sandbox.control }, async () =>
      equal((await runCommand<Round>(campus, ROUND)).answer.isIdle, isIdle),
    );
  };
  const context = createContext(campus.sui, config);
  const measured: Resting[] = [];
  for (const size of sizes) {
    console.error(`An agent among ${size} credentials...`);
    await addCredentials(context, registrar, measured.at(-1)?.size ?? 0, size);
    await roundAfter(0, false);
    measured.push({
      size,
      idle: await roundAfter(0, true),
      hourly: await roundAfter(HOUR_MS, true),
      daily: await roundAfter(DAY_MS, false),
    });
  }
  return measured;
}

async function addAgent({ client, home, sandbox }: Campus): Promise<Signer> {
  const agent = Ed25519Keypair.generate();
  await home.addKey('server', agent);
  const account = agent.toSuiAddress();
  await sandbox.control.fund(account, { sui: 100n * COIN, wal: 100n * COIN });
  await client.staff.add({ signer: await home.key('faculty'), office: 2, account, role: 'agent' });
  return agent;
}
