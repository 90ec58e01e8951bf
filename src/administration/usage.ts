// What offices have issued and spent. Nodes prune transactions, so this reads the credentials themselves.
import { SheepskinError } from '../base/errors.ts';
import { chainOf } from '../base/force.ts';
import type { Accreditation, Credential, Office, Revision } from '../base/model.ts';
import type { Context } from '../context.ts';
import { federationOf, type InFederation } from '../institution/capacities.ts';
import { Directory } from '../institution/directory.ts';
import { credentialsOf, officesIn } from '../institution/offices.ts';
import { reachOf } from '../institution/reach.ts';
import { forOneAction } from '../sui/once.ts';
import { readSetAside } from '../sui/set-aside.ts';
import type { Cost } from '../walrus/funds.ts';
import { readRetired, type RetiredOffice } from './retired.ts';
import { Spending } from './spending.ts';

export interface UsageOptions extends InFederation {
  /** Members' numbers: each is an office, or stands for all below it. Defaults to the whole federation. */
  under?: number[];
  onProgress?: (progress: UsageProgress) => void;
  signal?: AbortSignal;
}

export interface UsageProgress {
  credentials: number;
  /** Which office is being read, from 1, and of how many. */
  office: number;
  offices: number;
}

/** One office's month. The counts are exact. */
export interface MonthlyUsage {
  /** As in 2027-06, in UTC. */
  month: string;
  office: number;
  /** From the root authority down to the office. */
  names: string[];
  /** With those that were later voided or erased, and with replacements. */
  issued: { kind: string; count: number }[];
  /** Those that this office made, whichever office had issued the credential. */
  corrections: number;
  /** A class's quilt is one. */
  uploads: number;
  /** Uploads that have been renewed or funded since, which hides their first term. It is taken as `walrus.epochs`. */
  assumedTerms: number;
  /** An estimate at today's prices, of issuing and correcting alone. */
  cost: Cost;
}

export interface Usage {
  /** Newest first. A month in which an office issued and corrected nothing is left out. */
  months: MonthlyUsage[];
  retired: RetiredOffice[];
}

export async function readUsage(given: Context, options: UsageOptions): Promise<Usage> {
  const { onProgress, signal } = options;
  const context = forOneAction(given);
  const directory = await Directory.open(context, { federation: federationOf(context, options) });
  const { registrars, offices } = await findRegistrars(context, directory, options.under);
  const months = new Map<string, MonthlyUsage>();
  const spending = new Spending(context);
  const held = new Map<number, number>();

  function book(credential: Credential, revision: Revision): void {
    const { members } = directory.tree;
    const maker = members[revision.issuer]!;
    const office = registrars.get(maker.role ? maker.parent! : maker.number);
    if (!office) return;
    const month = new Date(revision.issuedAt).toISOString().slice(0, 7);
    const key = `${month} ${office.number}`;
    const row = months.get(key) ?? emptyMonth(month, chainOf(members, office));
    months.set(key, row);
    if (revision.number > 0) row.corrections++;
    else countIssued(row, credential.kind);
    spending.add(row, credential, revision);
  }

  let credentials = 0;
  for (const [index, office] of offices.entries()) {
    const report = (): void => {
      onProgress?.({ credentials, office: index + 1, offices: offices.length });
      signal?.throwIfAborted();
    };
    const before = credentials;
    report();
    for await (const some of credentialsOf(context, office)) {
      // What a thief made was paid for too.
      const revisions = await Promise.all(
        some.map(async (it) => [...it.revisions, ...(await readSetAside(context, it))]),
      );
      await directory.read([...new Set(revisions.flat().map(({ issuer }) => issuer))]);
      some.forEach((credential, at) => revisions[at]!.forEach((it) => book(credential, it)));
      credentials += some.length;
      report();
    }
    held.set(office.accreditation, credentials - before);
  }
  await spending.price(directory.tree, signal);
  return {
    months: [...months.values()].sort(
      (a, b) => b.month.localeCompare(a.month) || a.office - b.office,
    ),
    retired: await readRetired(context, directory, [...registrars.values()], held),
  };
}

/** `offices` also has those that were handed down to a registrar, who pays for correcting theirs. */
async function findRegistrars(
  context: Context,
  directory: Directory,
  under: number[] | undefined,
): Promise<{ registrars: Map<number, Accreditation>; offices: Office[] }> {
  const everyone = async (): Promise<{ branch: Accreditation[]; offices: Office[] }> => {
    const branch = await directory.read(await directory.list({ under: null, of: 'descendants' }));
    return { branch, offices: await officesIn(context, directory.tree.id, branch) };
  };
  const reaches = await Promise.all(
    under?.map((number) => reachOf(context, directory, number)) ?? [everyone()],
  );
  const members = reaches.flatMap(({ branch }) => branch);
  const person = members.find(({ role }) => role);
  if (person) {
    const message = `Number ${person.number} is a person of an office's staff. Give the office, which is number ${person.parent}.`;
    throw new SheepskinError('invalid_input', message);
  }
  const offices = new Map(reaches.flatMap((it) => it.offices).map((it) => [it.id, it]));
  return {
    registrars: new Map(members.filter((it) => it.right === 'attest').map((it) => [it.number, it])),
    offices: [...offices.values()],
  };
}

function emptyMonth(month: string, chain: Accreditation[]): MonthlyUsage {
  return {
    month,
    office: chain.at(-1)!.number,
    names: chain.map(({ name }) => name),
    issued: [],
    corrections: 0,
    uploads: 0,
    assumedTerms: 0,
    cost: { sui: 0n, wal: 0n },
  };
}

function countIssued({ issued }: MonthlyUsage, kind: string): void {
  const known = issued.find((it) => it.kind === kind);
  if (known) known.count++;
  else {
    issued.push({ kind, count: 1 });
    issued.sort((a, b) => a.kind.localeCompare(b.kind));
  }
}
