// Recoveries that are over, and how each ended.
import type { Credential } from '../base/model.ts';
import { DAY_MS } from '../base/time.ts';
import type { Context } from '../context.ts';
import { capacitiesOf } from '../institution/capacities.ts';
import { unlockOffices, type UnlockedOffice } from '../institution/office-secrets.ts';
import { chosenRegistrars, type IssuerOptions } from '../office/choosing.ts';
import { namesDownTo } from '../sui/members.ts';
import { findCredentials, readClock, readFederation } from '../sui/objects.ts';
import { isRecovering } from '../sui/recoveries.ts';
import { readBegun, readEndings, type Begun, type Ending } from '../sui/recovery-log.ts';
import { keepsRecords } from '../sui/upgrades.ts';
import { keepingsOf, named } from './chain.ts';
import type { EndedRecovery } from './model.ts';

const RECENT_MS = 90 * DAY_MS;
const OUTCOMES = { Finished: 'finished', Vetoed: 'vetoed', Declined: 'declined' } as const;

export interface EndedOptions extends IssuerOptions {
  /** An office is given the names in its records, which takes a signature if there are any. */
  as: 'ancestor' | 'office';
}

/** One credential's part in a recovery. It has no outcome if the recovery lapsed. */
interface Part extends Pick<Ending, 'to' | 'started'> {
  credential: Credential;
  outcome?: Ending['outcome'];
}

/** Newest first. */
export async function listEnded(context: Context, options: EndedOptions): Promise<EndedRecovery[]> {
  const { signer } = options;
  const ended: EndedRecovery[] = [];
  if (options.as === 'office') {
    for (const { registrar, offices } of await keepingsOf(
      context,
      await chosenRegistrars(context, options),
    )) {
      const numbers = offices.map(({ accreditation }) => accreditation);
      const parts = await recentParts(context, registrar.federation.id, numbers);
      if (parts.length === 0) continue;
      const { keptOffices } = await unlockOffices(context, registrar, offices);
      ended.push(...(await describeEnded(context, parts, keptOffices)));
    }
  } else {
    for (const federation of context.config.federations) {
      const numbers = (await capacitiesOf(context, signer.toSuiAddress(), federation))
        .filter(({ member }) => member?.right !== 'attest')
        .map(({ member }) => member?.number ?? null);
      ended.push(
        ...(await describeEnded(context, await recentParts(context, federation, numbers))),
      );
    }
  }
  return ended.sort((a, b) => b.startedAt - a.startedAt);
}

/** Of credentials that could still come to that address, those whose last recovery to it was declined. */
export async function listDeclined(
  context: Context,
  address: string,
  credentials: Credential[],
): Promise<EndedRecovery[]> {
  const elsewhere = credentials
    .filter(({ holder, recovery }) => holder !== address && recovery?.to !== address)
    .filter(({ erased, status }) => !erased && status !== 'voided');
  if (elsewhere.length === 0 || !(await keepsRecords(context))) return [];
  const endings = await readEndings(
    context,
    elsewhere.map(({ id }) => id),
  );
  const parts = elsewhere.flatMap((credential): Part[] => {
    const last = endings
      .get(credential.id)!
      .filter(({ to }) => to === address)
      .sort((a, b) => Number(a.started.atMs) - Number(b.started.atMs))
      .at(-1);
    return last?.outcome.Declined ? [{ ...last, credential }] : [];
  });
  return describeEnded(context, parts);
}

async function recentParts(
  context: Context,
  federation: string,
  members: (number | null)[],
): Promise<Part[]> {
  const [now, ...lists] = await Promise.all([
    readClock(context),
    ...members.map((member) => readBegun(context, federation, member)),
  ]);
  // Someone with two capacities finds a recovery in both lists.
  const all = new Map<string, Begun>(lists.flat().map((it) => [JSON.stringify(it), it]));
  const begun = [...all.values()].filter(({ started }) => now - Number(started.atMs) < RECENT_MS);
  if (begun.length === 0 || !(await keepsRecords(context))) return [];
  const ids = [...new Set(begun.map(({ attestation }) => attestation))];
  const [credentials, endings] = await Promise.all([
    findCredentials(context, ids),
    readEndings(context, ids),
  ]);
  return begun.flatMap(({ attestation, to, started }): Part[] => {
    const credential = credentials[ids.indexOf(attestation)];
    if (!credential) return [];
    const isUnderWay =
      isRecovering(credential) &&
      credential.recovery.to === to &&
      credential.recovery.startedAt === Number(started.atMs);
    const ending = endings
      .get(attestation)!
      .find((it) => it.to === to && it.started.atMs === started.atMs);
    return isUnderWay ? [] : [{ credential, to, started, outcome: ending?.outcome }];
  });
}

function describeEnded(
  context: Context,
  parts: Part[],
  unlocked: UnlockedOffice[] = [],
): Promise<EndedRecovery[]> {
  const groups = Map.groupBy(parts, ({ credential, to, started, outcome }) =>
    JSON.stringify([credential.office, to, started, outcome?.$kind, outcome?.Declined?.by]),
  );
  const described = [...groups.values()].map(async (group): Promise<EndedRecovery> => {
    const { credential, to, started, outcome } = group[0]!;
    const { federation, office } = credential;
    const declined = outcome?.Declined;
    return {
      office,
      issuer: await namesDownTo(context, federation, started.by!),
      to,
      credentials: await Promise.all(group.map((it) => named(context, it.credential, unlocked))),
      startedAt: Number(started.atMs),
      outcome: outcome ? OUTCOMES[outcome.$kind] : 'lapsed',
      declined: declined
        ? { by: await nameOf(context, federation, declined.by), at: Number(declined.atMs) }
        : null,
    };
  });
  return Promise.all(described);
}

async function nameOf(
  context: Context,
  federation: string,
  member: number | null,
): Promise<string> {
  if (member === null) return (await readFederation(context, federation)).name;
  return (await namesDownTo(context, federation, member)).at(-1)!;
}
