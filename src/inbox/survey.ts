// What the chain says of each answer at this moment. It opens no document, and takes a request for
// every 50 credentials.

import { hasCode } from '../base/errors.ts';
import type { Credential, Grant } from '../base/model.ts';
import type { Context } from '../context.ts';
import { keysOf, type AnswerContents } from '../formats/answer.ts';
import type { AnswerVerdict } from '../formats/inbox-words.ts';
import { granteeOf } from '../formats/link.ts';
import { unlockTerms, termsKey } from '../formats/terms.ts';
import { findOrders } from '../orders/chain.ts';
import { awaitedBy } from '../orders/consent.ts';
import type { Addressee } from '../student/delivery.ts';
import { checkFresh } from '../sui/freshness.ts';
import { namesDownTo } from '../sui/members.ts';
import { readClock, findCredentials } from '../sui/objects.ts';
import { oncePerAction } from '../sui/once.ts';
import { groupsOf } from '../sui/parts.ts';
import { readVerdicts } from '../sui/views.ts';
import type { Contents } from './contents.ts';
import type { Row, Learned } from './model.ts';

/** One document of an answer. Without a credential, `standing` is all that there is to say. */
export interface Entry {
  row: Row;
  document: number;
  addressee: Addressee;
  id: string | null;
  /** Only of a trusted federation. */
  credential?: Credential;
  issuer: string[];
  /** The student's share for this very answer, live or not. */
  grant?: Grant;
  standing: AnswerVerdict;
  learned?: Learned;
  failedAt?: number;
  now: number;
}

/** `context` is one that reads each object once. */
export async function survey(
  context: Context,
  { requests }: Contents,
  rows: Row[],
): Promise<Entry[]> {
  const now = await readClock(context);
  checkFresh(now);
  const found = await Promise.all(
    rows.map(async (row) => {
      const entry = {
        row,
        document: 1,
        addressee: requests.get(row.request)!,
        id: null,
        issuer: [],
        now,
      };
      const ids = await credentialsIn(context, row.answer, now);
      if (typeof ids === 'string') return [{ ...entry, standing: ids }];
      return Promise.all(
        ids.map((id, index) => look(context, { ...entry, document: index + 1 }, id)),
      );
    }),
  );
  const entries: Entry[] = found.flat();
  const judged = entries.filter(({ standing }) => standing === 'valid');
  const verdicts = await verdictsOf(
    context,
    judged.map(({ credential }) => credential!),
  );
  judged.forEach((entry, index) => (entry.standing = verdicts[index]!));
  return entries;
}

async function credentialsIn(
  context: Context,
  answer: AnswerContents | null,
  now: number,
): Promise<string[] | AnswerVerdict> {
  if (answer && 'ids' in answer.of) return answer.of.ids;
  const [order] =
    answer && 'order' in answer.of && context.config.orders
      ? await findOrders(context, [answer.of.order])
      : [];
  if (!answer || !order) return 'unreadable';
  if (order.state.Fulfilled) return [order.state.Fulfilled.attestation];
  return (await awaitedBy(context, order, now)) === granteeOf(keysOf(answer))
    ? 'ordered'
    : 'not_sent';
}

/** Its standing is `valid` if only Move's verdict is left to ask for. */
async function look(context: Context, entry: Omit<Entry, 'standing'>, id: string): Promise<Entry> {
  const { row, addressee } = entry;
  const [credential] = await findCredentials(context, [id]);
  if (!credential) return { ...entry, id, standing: 'not_found' };
  if (!context.config.federations.includes(credential.federation))
    return { ...entry, id, standing: 'untrusted_federation' };

  const issuer = await oncePerAction(context, `issuer ${credential.office}`, () =>
    namesDownTo(context, credential.federation, credential.revisions[0]!.issuer),
  );
  const keys = keysOf(row.answer!);
  const grantee = granteeOf(keys);
  const grant = credential.grants.findLast((it) => it.grantee === grantee);
  const known = { ...entry, id, credential, issuer, learned: row.learned[id] };
  if (!grant) return { ...known, standing: 'valid' };

  // Whoever was sent a link could pass it off as their own answer. Only the student writes its terms.
  const terms = await unlockTerms(termsKey(keys.secret), id, grant.terms).catch(() => null);
  if (terms === null) return { ...entry, id, standing: 'unreadable' };
  const isTheirs =
    terms?.answer?.request.digest === addressee.address.digest &&
    terms.answer.reference === row.answer!.reference;
  return isTheirs ? { ...known, grant, standing: 'valid' } : { ...entry, id, standing: 'tampered' };
}

/** A verdict that is too dear for the node to work out must not hold up the others. */
async function verdictsOf(context: Context, credentials: Credential[]): Promise<AnswerVerdict[]> {
  try {
    return await readVerdicts(context, credentials);
  } catch (error) {
    if (!hasCode(error, 'transaction_too_large')) throw error;
    if (credentials.length === 1) return ['unchecked'];
    const halves = groupsOf(credentials, Math.ceil(credentials.length / 2));
    return (await Promise.all(halves.map((half) => verdictsOf(context, half)))).flat();
  }
}
