// What follows when a serial has been issued before.
import { SheepskinError } from '../../base/errors.ts';
import { quote } from '../../base/input.ts';
import type { Credential, Verdict } from '../../base/model.ts';
import type { Warning } from '../../base/options.ts';
import { sameStatements } from '../../claims/statements.ts';
import type { Context } from '../../context.ts';
import type { OfficeRecord } from '../../formats/record.ts';
import type { UnlockedOffice } from '../../institution/office-secrets.ts';
import { checkPermitted, readRecords } from '../registrar.ts';
import type { Desk } from './desk.ts';
import { hasDocumentOf } from './drawn.ts';
import type { Entry } from './entries.ts';
import type { Submission, Way } from './way.ts';

/** There is none for a student who was to claim it, and so may hold it at any address. */
type Address = Submission['address'];

/** Saying "already issued" of one that fails would leave its graduate with nothing. */
export function checkGenuine({ id, kind }: Credential, verdict: Verdict | undefined): void {
  if (verdict !== 'issuer_compromised') return;
  throw new SheepskinError(
    'already_issued',
    `That ${kind} exists as ${id}, but a compromised key issued or amended it. If it was ` +
      'amended, have it settled. Otherwise void it and issue again.',
  );
}

export function checkMayReplace(context: Context, way: Way, { office }: Credential): Promise<void> {
  const lead = `This student's ${way.kind} was voided, so this would replace it.`;
  return checkPermitted(context, way.registrar, office, 'correct', lead);
}

export async function checkNotRevoked(
  context: Context,
  { way, keptOffices }: Desk,
  revoked: string,
): Promise<void> {
  const lead = `This student's credential ${revoked} is revoked.`;
  if (way.despiteRevoked)
    return checkPermitted(context, way.registrar, keptOffices[0]!.office.id, 'sanction', lead);
  const message = `${lead} If this is not that one over again, a registrar has to say so, with --despite-revoked or on the page.`;
  throw new SheepskinError('already_issued', message, { details: { reason: 'revoked_before' } });
}

export function checkReplacement(
  voided: Credential,
  verdict: Verdict | undefined,
  { address, statements }: Entry,
  { isAlone }: Way,
): Warning[] {
  const warnings: Warning[] = [];
  const before = verdict === 'revoked' ? verdict : voided.history.at(-2)?.status;
  const lost = voided.current.claims
    .map(({ property }) => property)
    .filter((it) => !statements.some(({ property }) => property === it));
  const notes = [
    !isAlone &&
      'The credential with this serial was voided, so this run issues its replacement. Take the row out if it should not.',
    (before === 'revoked' || before === 'suspended') &&
      `It had been ${before}, and the replacement may stay so.`,
    lost.length > 0 &&
      `The replacement has only the claims given now, and lacks ${lost.join(', ')}.`,
  ].filter(Boolean);
  if (notes.length > 0) warnings.push({ code: 'replaces_voided', message: notes.join(' ') });
  if (voided.holder !== address) return warnings;

  // Repeating the request that went wrong must not hand the same party a fresh credential.
  const reason = voided.history.at(-1)?.reason;
  if (reason === 'wrong_recipient' || reason === 'stolen') {
    const message = `${voided.id} was voided (${reason}) at this very address. Give its replacement another.`;
    throw new SheepskinError('invalid_address', message);
  }
  const message = 'The replacement goes to the same address as the credential that was voided.';
  return [...warnings, { code: 'same_holder', message }];
}

export function carriedOver(verdict: Verdict): Warning[] {
  if (verdict === 'valid') return [];
  const message = `The replacement verifies as ${verdict}, since it takes over what stood on the voided credential. Whoever imposed that can reinstate it.`;
  return [{ code: 'not_in_good_standing', message }];
}

export async function compareWithFirst(
  keptOffices: UnlockedOffice[],
  first: Credential & { by: string },
  wanted: OfficeRecord,
  entry: Entry,
  way: Way,
): Promise<Warning[]> {
  const { address, order } = entry;
  const records = await readRecords(keptOffices, first);
  const same = records.findLast((record) => record && hasDocumentOf(record, entry));
  if (!same) {
    const what = order
      ? 'This order was already fulfilled'
      : `The ${first.kind} with serial ${quote(wanted.serial)} was already issued`;
    const message = `${what}${first.by}, with another document, as ${first.id}. ${remedyFor(way, !!order)}`;
    throw new SheepskinError('already_issued', message);
  }
  const hasOtherClaims = !sameStatements(same.claims, wanted.claims);
  return differing(
    [
      ...differencesOf(first, address),
      hasOtherClaims && 'has other claims',
      wanted.badge !== undefined && !records.at(-1)?.hasBadge && 'has no badge (amend adds one)',
      same !== records.at(-1) && 'has since been amended',
    ],
    'Nothing was changed.',
    hasOtherClaims && !way.isAlone ? ` ${remedyFor(way, false)}` : '',
  );
}

function remedyFor({ registrar, isAlone }: Way, isOrdered: boolean): string {
  if (registrar.member.person?.role === 'clerk')
    return "If that one is wrong, ask one of the office's registrars to correct it.";
  if (isOrdered) return 'If that one is wrong, amend it.';
  return isAlone
    ? 'Amend that one. For the next term add --update, and for another award give its --program.'
    : 'To correct it, add --amend, or tick “Also correct” on the page. For the next term add --update, and for another award give its program.';
}

/** What a roster asks for that no amendment can change. */
export function standingOf(credential: Credential, address: Address): Warning[] {
  return differing(differencesOf(credential, address), 'A correction does not change this.');
}

function differencesOf(
  { holder, claimed, status, erased }: Credential,
  address: Address,
): (string | false)[] {
  return [
    !!address &&
      holder !== address &&
      (claimed ? 'belongs to another address' : 'waits to be claimed'),
    status !== 'active' && `is ${status}`,
    erased && 'was erased by the student',
  ];
}

function differing(candidates: (string | false)[], lead: string, remedy = ''): Warning[] {
  const differences = candidates.filter((it) => it !== false);
  const message = `${lead} The credential already issued ${differences.join(' and ')}.${remedy}`;
  return differences.length > 0 ? [{ code: 'differs_from_first', message }] : [];
}
