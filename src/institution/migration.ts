// Brings a federation of an earlier release up to date. Anyone may pay for it, since Move checks
// every step against what is on chain, and it is safe to repeat.
import { bcs } from '@mysten/sui/bcs';
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import { Appointment } from '../sui/bcs.ts';
import { execute, simulate, type Commands } from '../sui/execute.ts';
import { readListed, readMembers, readMigration } from '../sui/members.ts';
import { readCredential } from '../sui/objects.ts';
import { noted, readOfficeIds } from '../sui/office-log.ts';
import { groupsOf } from '../sui/parts.ts';
import { keepsRecords } from '../sui/upgrades.ts';
import { readVerdicts } from '../sui/views.ts';
import { readAll } from './bulk.ts';
import { federationOf } from './capacities.ts';
import type { GovernOptions } from './federation.ts';
import { credentialsOf, findUnlogged, officesIn } from './offices.ts';
import { findUnsettled, settle, type Unsettled } from './settling.ts';

/** Each touches two fields, of the 1,000 that Sui allows a transaction. */
const MEMBERS_PER_TRANSACTION = 300;
const NOTES_PER_TRANSACTION = 50;

export interface MigrateOptions extends GovernOptions {
  onProgress?: (step: 'offices' | 'members', done: number, total: number) => void;
}

export interface Migrated {
  /** The replacements that are now under the suspension or revocation of what they replaced. */
  sanctioned: string[];
}

/** One transaction of a migration, or the settling of some credentials. */
export type Step =
  | {
      repairs:
        | 'successors'
        | 'the list of offices'
        | 'storage to renew'
        | 'sanctions'
        | 'the list of members';
      commands: Commands;
      sanctioned?: string;
    }
  | { repairs: 'credentials to settle'; unsettled: Unsettled[] };

export async function migrateFederation(
  context: Context,
  options: MigrateOptions,
): Promise<Migrated> {
  const { signer, onProgress } = options;
  const carried: string[] = [];
  for await (const step of migrationSteps(context, federationOf(context, options), onProgress)) {
    if ('unsettled' in step) await settle(context, { signer }, step.unsettled);
    else {
      await execute(context, signer, step.commands);
      if (step.sanctioned) carried.push(step.sanctioned);
    }
  }
  if (carried.length === 0) return { sanctioned: [] };
  // A sanction that a stolen key imposed is carried too, and does not count.
  const verdicts = await readVerdicts(context, await readAll(context, carried));
  return { sanctioned: carried.filter((_, index) => verdicts[index] !== 'valid') };
}

/** What is still to do, found by reading every credential. Older programs can leave more at any time. */
export async function* migrationSteps(
  context: Context,
  federation: string,
  onProgress?: MigrateOptions['onProgress'],
): AsyncGenerator<Step> {
  const members = await readMembers(context, (await readMigration(context, federation)).federation);
  const offices = await officesIn(context, federation, members);
  const listedOffices = new Set(await readOfficeIds(context, federation));
  const answer = async (question: Commands): Promise<Uint8Array> =>
    (await simulate(context, question))[0]![0]!;

  const replaced: Credential[] = [];
  for (const [index, office] of offices.entries()) {
    const target = { federation, office: office.id };
    const unrecorded =
      office.successor === null
        ? []
        : bcs.vector(Appointment).parse(await answer(context.call.unrecordedSuccessors(target)));
    if (unrecorded.length > 0)
      yield { repairs: 'successors', commands: context.call.recordSuccessors(target) };
    if (!listedOffices.has(office.id))
      yield { repairs: 'the list of offices', commands: context.call.listOffice(target) };
    const unlogged = await findUnlogged(
      context,
      office,
      (it) => it.replacedBy && replaced.push(it),
    );
    for (const some of groupsOf(unlogged, NOTES_PER_TRANSACTION)) {
      yield {
        repairs: 'storage to renew',
        commands: (tx) => some.forEach((it) => context.call.noteStorage(it)(tx)),
      };
    }
    onProgress?.('offices', index + 1, offices.length);
  }

  const sanctioned = new Set<string>();
  // Oldest first, so that a sanction passes down a chain of replacements.
  for (const voided of replaced.sort(
    (a, b) => a.revisions[0]!.issuedAt - b.revisions[0]!.issuedAt,
  )) {
    if (voided.history.every(({ status }) => status === 'voided') && !sanctioned.has(voided.id))
      continue;
    const replacement = await readCredential(context, voided.replacedBy!);
    const carry = context.call.carrySanction({ id: replacement.id, replaces: voided.id });
    if (!bcs.bool().parse(await answer(carry))) continue;
    sanctioned.add(replacement.id);
    const commands = noted(context, { isMigrated: true }, replacement, carry);
    yield { repairs: 'sanctions', commands, sanctioned: replacement.id };
  }

  for (const office of (await keepsRecords(context)) ? offices : []) {
    for await (const some of credentialsOf(context, office)) {
      const unsettled = await findUnsettled(context, some);
      if (unsettled.length > 0) yield { repairs: 'credentials to settle', unsettled };
    }
  }

  // Last, since clients take a whole directory to mean that all of this is done.
  for (
    let listed = await readListed(context, federation);
    listed < members.length;
    listed += MEMBERS_PER_TRANSACTION
  ) {
    onProgress?.('members', listed, members.length);
    yield {
      repairs: 'the list of members',
      commands: context.call.listMembers({ federation, most: MEMBERS_PER_TRANSACTION }),
    };
  }
}
