// A throwaway sandbox with a registrar on it, and the classes that it issues.
import { hash } from 'node:crypto';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Keypair, Signer } from '@mysten/sui/cryptography';
import type { SuiGrpcClient } from '@mysten/sui/grpc';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { Home } from '../cli/home.ts';
import { startLocalNetwork, type LocalNetwork } from '../cli/local/network.ts';
import { sampleForm } from '../cli/samples/index.ts';
import { fonts } from '../render/node.ts';
import { openTemplate } from '../render/template/index.ts';
import { suiClientFor, type DocumentMaker } from '../src/index.ts';

const FIELDS = ['computer_science', 'engineering', 'mathematics'];
const SYLLABLES = 'ba de fi go ku la me ni po ru sa te vi wo yu za'.split(' ');

export interface Campus extends LocalNetwork {
  home: Home;
  sui: SuiGrpcClient;
  registrar: Keypair;
}

export interface Student {
  serial: string;
  key: Ed25519Keypair;
  claims: Record<string, string>;
}

export interface Ledger {
  sui: bigint;
  wal: bigint;
  /** The sandbox makes a checkpoint for each transaction. */
  transactions: number;
}

export async function withCampus<T>(
  shards: number,
  use: (campus: Campus) => Promise<T>,
  { worker = false, orders = false } = {},
): Promise<T> {
  const home = new Home(await mkdtemp(join(tmpdir(), 'sheepskin-bench-')));
  const local = await startLocalNetwork(home, { port: 0, worker, orders, shards });
  try {
    const registrar = await home.key('registrar');
    return await use({ ...local, home, registrar, sui: suiClientFor(local.config) });
  } finally {
    await local.stop();
    await rm(home.directory, { recursive: true, force: true });
  }
}

/** Three public claims and three sealed ones, and an address, which costs more than a claim link. */
export function studentOf(serial: string): Student {
  const seed = hash('sha256', serial, 'buffer');
  const field = FIELDS[seed[0]! % FIELDS.length]!;
  const syllables = [...seed.subarray(2, 7 + (seed[9]! % 5))].map(
    (byte) => SYLLABLES[byte % SYLLABLES.length],
  );
  const surname = `Ex${syllables.join('')}`;
  const claims = {
    'student.name': `Alexandra ${surname}`,
    'degree.bachelor': 'completed',
    'degree.title': 'Bachelor of Science',
    [`field.${field}`]: 'true',
    'graduation.year': '2026',
    'grade.gpa': (2 + (seed[1]! % 200) / 100).toFixed(2),
  };
  return { serial, key: Ed25519Keypair.fromSecretKey(seed), claims };
}

let template: Promise<DocumentMaker> | undefined;

/** The shipped diploma, of about 125 KB, with its fonts embedded and the student's name as text. */
export async function diplomaOf({ claims }: Student): Promise<Uint8Array> {
  template ??= sampleForm().then((form) => openTemplate(form, fonts));
  return (await template).make({
    Name: claims['student.name']!,
    Degree: claims['degree.title']!,
    'Graduation date': '26 June 2026',
  });
}

/** Gives a folder with roster.csv and documents/. */
export async function writeClass({ home }: Campus, count: number): Promise<string> {
  const folder = join(home.directory, `class-${count}`);
  await mkdir(join(folder, 'documents'), { recursive: true });
  const columns = [
    ...['student.name', 'degree.bachelor', 'degree.title', 'graduation.year', 'grade.gpa'],
    ...FIELDS.map((field) => `field.${field}`),
  ];
  const lines = [['serial', 'address', ...columns].join()];
  for (let number = 0; number < count; number++) {
    const student = studentOf(`C${count}-${String(number).padStart(5, '0')}`);
    const { serial, key, claims } = student;
    lines.push([serial, key.toSuiAddress(), ...columns.map((name) => claims[name])].join());
    await writeFile(join(folder, 'documents', `${serial}.pdf`), await diplomaOf(student));
  }
  await writeFile(join(folder, 'roster.csv'), lines.join('\n'));
  return folder;
}

export async function readLedger(
  { sui, config, registrar }: Campus,
  payer: Signer = registrar,
): Promise<Ledger> {
  const balanceOf = async (coinType?: string): Promise<bigint> =>
    BigInt((await sui.core.getBalance({ owner: payer.toSuiAddress(), coinType })).balance.balance);
  const { response } = await sui.ledgerService.getServiceInfo({});
  return {
    sui: await balanceOf(),
    wal: await balanceOf(config.walrus.walType),
    transactions: Number(response.checkpointHeight),
  };
}

export async function spentSince(campus: Campus, before: Ledger, payer?: Signer): Promise<Ledger> {
  const now = await readLedger(campus, payer);
  return {
    sui: before.sui - now.sui,
    wal: before.wal - now.wal,
    transactions: now.transactions - before.transactions,
  };
}
