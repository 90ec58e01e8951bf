// What an amendment changes, and what it keeps of the credential as it stands.
import { utf8 } from '../../base/bytes.ts';
import { SheepskinError } from '../../base/errors.ts';
import type { Credential, Property } from '../../base/model.ts';
import type { Warning } from '../../base/options.ts';
import { displayValue, onChain, sameStatements, type Statement } from '../../claims/statements.ts';
import type { Context } from '../../context.ts';
import { lastingIn, lockedSize, type OfficeRecord } from '../../formats/record.ts';
import { NAME_CLAIM } from '../../formats/verification.ts';
import type { Problems } from '../../roster/problems.ts';
import { simulate } from '../../sui/execute.ts';
import { groupsOf } from '../../sui/parts.ts';
import { hadBadge } from '../badges.ts';
import { notInFile } from '../importing.ts';
import { readRecords, type Registrar } from '../registrar.ts';
import { carryClaims, checkKeptClaims } from './carrying.ts';
import type { Entry } from './entries.ts';
import { restoreLongClaims } from './long-claims.ts';
import type { Desk } from './desk.ts';
import type { Change, Task } from './tasks.ts';
import { hasDocumentOf, drawnParticulars } from './drawn.ts';

/** What a revision takes on chain beside its claims and its record. */
const REVISION_BYTES = 200;
const CHECKED_AT_ONCE = 40;

/** Gives no task if the credential already says all this. */
export async function amendmentOf(
  context: Context,
  { way, keptOffices, badges }: Desk,
  entry: Entry,
  credential: Credential,
): Promise<{ task?: Task; warnings: Warning[] }> {
  const { document, statements, drop = [] } = entry;
  const { member, federation } = way.registrar;
  const records = await readRecords(keptOffices, credential);
  const replaced = [...drop, ...statements.map(({ property }) => property)];
  const current = records.at(-1) ?? restated(credential, records, entry, replaced);
  const kept = current.claims.filter(({ property }) => !replaced.includes(property));
  const name = entry.name ?? (replaced.includes(NAME_CLAIM) ? null : current.name);
  const warnings = entry.imported ? notInFile(kept) : [];

  const changes = claimChanges(current.claims, [...kept, ...statements], federation.properties);
  if (name !== null && name !== current.name && !changes.some(({ now }) => now === name)) {
    changes.unshift({ what: 'name', was: current.name, now: name });
  }
  const lasting = lastingIn({ ...current, born: entry.born ?? current.born });
  if (lasting.born !== current.born)
    changes.push({ what: 'born', was: current.born ?? null, now: lasting.born! });
  if (!hasDocumentOf(current, entry)) {
    changes.push({ what: 'document', was: 'as issued', now: entry.source.path });
  }
  const had = hadBadge(credential.current, current);
  const renewal = await badges.renewalOf(credential.current, had, {
    name,
    claims: [...kept, ...statements],
  });
  if (renewal) changes.push({ what: 'badge', was: renewal.was, now: 'signed' });
  if (changes.length === 0 && entry.forced !== credential.nextRevision) return { warnings };

  const restored = await restoreLongClaims(context, keptOffices, credential, entry, kept);
  const claims = [...restored.claims, ...statements];
  await checkKeptClaims(context, credential, records, restored.claims);
  const { carried, ...carrying } = await carryClaims(
    context,
    member,
    keptOffices,
    credential,
    claims,
  );
  warnings.push(...restored.warnings, ...carrying.warnings);
  const { badge, ...drafting } = await badges.draft({ name, claims }, had);
  warnings.push(...drafting.warnings);
  const particulars = { ...lasting, ...drawnParticulars(entry) };
  const record = {
    serial: current.serial,
    name,
    digest: document.digest,
    claims,
    badge,
    ...particulars,
  };
  const earlier = records.flatMap((it) => (it ? [it.digest] : []));
  const number = credential.nextRevision;
  const task = { entry, document, record, number, earlier, carried, amends: credential, changes };
  return { task, warnings };
}

/** Asks Move whether each may be amended and has room, and names the rows that it refuses. */
export async function checkAmendments(
  context: Context,
  { actor, signer }: Registrar,
  tasks: Task[],
  problems: Problems,
): Promise<void> {
  const check = (some: Task[]): Promise<unknown> =>
    simulate(
      context,
      (tx) => {
        for (const { amends, record } of some) {
          const claims = record.claims.map(onChain);
          const bytes = REVISION_BYTES + lockedSize(record) + utf8(JSON.stringify(claims)).length;
          context.call.checkAmendable({ actor, credential: amends! })(tx);
          context.call.checkClaimList({ claims })(tx);
          context.call.checkRoom({ id: amends!.id, bytes })(tx);
        }
      },
      signer.toSuiAddress(),
    );
  for (const some of groupsOf(
    tasks.filter(({ amends }) => amends),
    CHECKED_AT_ONCE,
  )) {
    await check(some).catch(async () => {
      for (const task of some) {
        await check([task]).catch((error: unknown) => problems.note(task.entry.row, error));
      }
    });
  }
}

function claimChanges(before: Statement[], after: Statement[], properties: Property[]): Change[] {
  return properties.flatMap(({ name: what, decimals }) => {
    const [was, now] = [before, after].map((all) => all.filter((it) => it.property === what));
    const shown = ([claim]: Statement[]): string | null => {
      if (!claim) return null;
      if (typeof claim.value !== 'object') return displayValue(claim.value, decimals);
      return claim.value || claim.digest ? 'a list' : 'unreadable';
    };
    return sameStatements(was!, now!) ? [] : { what, was: shown(was!), now: shown(now!) };
  });
}

/**
 * The current revision's record is shut to this office: its secret is lost, or a successor made it
 * and then gave way to a reinstated registrar. So the sealed claims must be given afresh.
 */
function restated(
  { current }: Credential,
  records: (OfficeRecord | undefined)[],
  { serial }: Entry,
  given: string[],
): OfficeRecord {
  const missing = current.claims
    .filter(({ property, value }) => value === null && !given.includes(property))
    .map(({ property }) => property);
  if (serial === '' || missing.length > 0) {
    throw new SheepskinError(
      'invalid_claim',
      'This account cannot read the record of the current revision, which another office made, or whose secret is lost.' +
        (serial === '' ? ' Give its serial.' : '') +
        (missing.length > 0 ? ` Give or drop each sealed claim: ${missing.join(', ')}.` : ''),
    );
  }
  const claims = current.claims.map((claim) => ({ ...claim, sealed: claim.value === null }));
  return {
    serial,
    name: null,
    ...records.findLast(Boolean),
    digest: new Uint8Array(),
    draft: undefined,
    claims,
  };
}
