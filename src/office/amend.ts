// The way in for a correction of one credential.
import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../base/errors.ts';
import { quote } from '../base/input.ts';
import type { Credential } from '../base/model.ts';
import type { Warning } from '../base/options.ts';
import type { Claims } from '../claims/statements.ts';
import type { Context } from '../context.ts';
import { NAME_CLAIM } from '../formats/verification.ts';
import { accepted } from '../institution/capacities.ts';
import { parseBorn } from '../roster/born.ts';
import { typedSerial } from '../roster/serials.ts';
import { simulate } from '../sui/execute.ts';
import { readCredential } from '../sui/objects.ts';
import { isExpired } from '../walrus/leases.ts';
import { parseName } from './issue.ts';
import {
  plan,
  planOne,
  runOne,
  sourceOf,
  type BatchPlan,
  type OneDocument,
  type Source,
  type Submission,
  type Way,
} from './pipeline/index.ts';
import { readRecords, registrarsOf, type Registrar } from './registrar.ts';

export interface AmendOptions extends OneDocument {
  id: string;
  /** Claims to add or change. The others are kept. */
  claims?: Claims;
  /** Claims to remove. */
  drop?: string[];
  /** The student's name for the office's own record. */
  name?: string;
  /** Their date of birth for it, as 1999-12-31. */
  born?: string;
  /** Needed only if the office's own record was lost with its key servers. */
  serial?: string;
  /** Stores a new revision even if nothing differs and the old one is still stored. */
  force?: boolean;
}

export interface Amended {
  id: string;
  revision: number;
  blobId: string;
  /** True when the current revision already said all this, and nothing was paid. */
  unchanged: boolean;
  /** With `import`, the claims that were taken from the file. */
  imported?: Claims;
  warnings: Warning[];
}

export async function planAmend(context: Context, options: AmendOptions): Promise<BatchPlan> {
  return planOne(context, await amending(context, options), options);
}

export async function amend(context: Context, options: AmendOptions): Promise<Amended> {
  const row = await runOne(context, options, (it) => amending(it, options));
  const { id, revision, blobId, changes, imported, warnings } = row;
  return { id, revision, blobId, unchanged: !changes, warnings, ...(imported && { imported }) };
}

/** One student's credentials of one kind, each with a document that was drawn under their new name. */
export function planRedrawn(
  context: Context,
  registrar: Registrar,
  { serial, name }: { serial: string; name: string },
  redrawn: { credential: Credential; source: Source }[],
): Promise<BatchPlan> {
  const submissions = redrawn.map(({ credential, source }, index): Submission => {
    const hasClaim = credential.current.claims.some(({ property }) => property === NAME_CLAIM);
    const claims: Claims = hasClaim ? { [NAME_CLAIM]: name } : {};
    return { row: index + 1, serial, formerSerials: [], name, source, claims, credential };
  });
  const { kind } = redrawn[0]!.credential;
  const way = {
    registrar,
    kind,
    isAlone: true,
    amends: true,
    submissions: () => Promise.resolve(submissions),
  };
  // Only the name differs from what was checked before, and it may be a namesake's or a former one.
  return plan(context, way, { signer: registrar.signer, allowMismatch: true });
}

async function amending(context: Context, options: AmendOptions): Promise<Way> {
  const { claims = {}, drop = [] } = options;
  const source = sourceOf(options.document);
  const name = parseName(options.name);
  const born = options.born === undefined ? null : parseBorn(options.born);
  const credential = await readCredential(context, options.id);
  const { kind, current, holder: address, nextRevision } = credential;
  const registrar = await keeperOf(context, options.signer, credential);
  const unknown = drop.find((it) => !current.claims.some(({ property }) => property === it));
  if (unknown !== undefined) {
    throw new SheepskinError('invalid_claim', `The credential has no claim ${quote(unknown)}.`);
  }
  const isForced =
    options.force || (await isExpired(context, current.locations.at(-1)!.blobObject));
  const forced = isForced ? nextRevision : undefined;

  return {
    registrar,
    kind,
    isAlone: true,
    amends: true,
    async submissions(keptOffices) {
      const record = (await readRecords(keptOffices, credential)).findLast(Boolean);
      const given = options.serial === undefined ? '' : typedSerial(options.serial).serial;
      const student = { row: 1, serial: record?.serial ?? given, formerSerials: [], name, born };
      return [{ ...student, address, source, claims, drop, forced, credential }];
    },
  };
}

async function keeperOf(
  context: Context,
  signer: Signer,
  credential: Credential,
): Promise<Registrar> {
  const registrars = await registrarsOf(context, signer, [credential.federation]);
  const whenNone = 'Only the issuing office, or its successor, may amend a credential.';
  const [keeper] = await accepted(registrars, whenNone, async (registrar) => {
    const check = context.call.checkAmendable({ actor: registrar.actor, credential });
    await simulate(context, check, signer.toSuiAddress());
    return registrar;
  });
  return keeper;
}
