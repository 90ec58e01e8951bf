// The terms that Move cannot enforce: a link's PIN and its limit on visits.
import type * as z from 'zod';
import { sha256, SheepskinError, toBase64Url, utf8 } from '../../src/common.ts';
import type { visitRequestSchema } from '../../src/links.ts';
import { opensPin } from '../../src/server.ts';
import { workerKeysOf, type Bindings } from '../environment.ts';
import { VISIT_MS } from '../state/link-book.ts';
import { linkEnded } from './admission.ts';
import type { Certified } from './handshake.ts';
import { readToken, sessionExpired, type TokenContents } from './visit-tokens.ts';

export interface Entry {
  visit: TokenContents<'token'>['visit'];
  /** Call once the document has opened, so that an outage costs the viewer no visit. */
  count(): Promise<void>;
}

/**
 * Names a link's Durable Object. The student is part of it: a viewer could otherwise copy the
 * log's name into a share of their own, and clear the wrong guesses with a PIN that they know.
 */
export async function linkName(student: string, log: string): Promise<string> {
  return toBase64Url(await sha256(utf8(`${student} ${log}`)));
}

export async function checkLimits(
  bindings: Bindings,
  { key, admitted: { credential, grant, now }, contents: { terms } }: Certified,
  { pin, resume, viewer }: z.infer<typeof visitRequestSchema>,
): Promise<Entry> {
  const counter = { student: credential.holder, log: terms.log ?? grant.grantee };
  const link = await linkName(counter.student, counter.log);
  if (resume !== undefined) {
    const { visit } = (await readToken(workerKeysOf(bindings), 'token', resume)).contents;
    if (visit.link !== link || now >= visit.beganAt + VISIT_MS) throw sessionExpired();
    return { visit, count: () => Promise.resolve() };
  }

  const state = bindings.LINKS.getByName(link);
  const isUsedUp = terms.visits !== null && (await state.log()).visits >= terms.visits;
  const beganAt = isUsedUp ? viewer && (await state.visitOf(viewer, now)) : now;
  if (!beganAt) throw linkEnded({ reason: 'visits_used' });
  if (terms.pin) {
    if (!pin)
      throw new SheepskinError('pin_required', 'This link needs the PIN that the student set.');
    const guess = await state.guess(opensPin(terms.pin, pin, key.secret, counter), now);
    if (guess.is === 'locked') throw locked(guess.until, now);
    if (guess.is === 'wrong') {
      const left = guess.triesLeft === 1 ? '1 try is' : `${guess.triesLeft} tries are`;
      throw new SheepskinError('pin_required', `That PIN is wrong. ${left} left.`, {
        details: { reason: 'pin_mistaken', count: guess.triesLeft },
      });
    }
  }
  return {
    visit: { link, beganAt },
    async count() {
      if (!(await state.enter(terms.visits, now, viewer)))
        throw linkEnded({ reason: 'visits_used' });
    },
  };
}

function locked(until: number | null, now: number): SheepskinError {
  const lead = 'Too many wrong PINs were tried.';
  if (until === null) {
    const message = `${lead} The link is locked for good: ask the student for a new one.`;
    return new SheepskinError('pin_locked', message);
  }
  const count = Math.ceil((until - now) / 60_000);
  return new SheepskinError('pin_locked', `${lead} Try again in ${count} min.`, {
    details: { reason: 'locked_for_now', count },
  });
}
