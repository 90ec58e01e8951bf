// The office's view of its mail: what was left, what became of it, and sending again.
import { SheepskinError } from '../base/errors.ts';
import type { Context } from '../context.ts';
import { accepted } from '../institution/capacities.ts';
import type { IssuerOptions } from '../office/choosing.ts';
import { claimLink } from '../office/claim-links.ts';
import {
  agentOf,
  agentsOf,
  leaveLetters,
  readLetters,
  type Letter,
} from '../office/mail/letters.ts';
import type { Summary } from '../office/records/listed.ts';
import { readRegister } from '../office/records/reading.ts';
import { unlockKeptOffices } from '../office/registrar.ts';
import { addressKey, parseEmail } from '../roster/email.ts';
import { workplacesOf } from '../staff/workplaces.ts';
import { readCredential } from '../sui/objects.ts';
import type { Mail } from './model.ts';
import { lastLetters, newsOf, reminderKey } from './news.ts';
import { readReports, type Report } from './reports.ts';

export interface SendOptions extends IssuerOptions {
  id: string;
  email: string;
  /** Ends the present claim link first. One that has gone to another address is always ended. */
  replace?: boolean;
}

const FOR_ANOTHER = 'It was left for an agent that no longer works here. Send it again.';

/** Oldest first. */
export async function readOutbox(context: Context, options: IssuerOptions): Promise<Mail[]> {
  const all: Mail[] = [];
  for (const registrar of await workplacesOf(context, options)) {
    const { keptOffices } = await unlockKeptOffices(context, registrar);
    const [register, letters, reports, agents] = await Promise.all([
      readRegister(context, registrar, keptOffices),
      readLetters(context, keptOffices),
      readReports(context, keptOffices),
      agentsOf(context, registrar.federation.id, registrar.member.number),
    ]);
    const byId = new Map(register.summaries.map((it) => [it.id, it]));
    const { due } = newsOf({ register, letters, reports, declined: [], agent: undefined, now: 0 });
    const later = Map.groupBy(due, ({ to }) => to?.address);
    for (const letter of lastLetters(letters).values()) {
      const credential = byId.get(letter.id);
      if (!credential?.serial || register.isErased(credential)) continue;
      const { id, kind, serial } = credential;
      const [first, reminder] = [reports.get(letter.key), reports.get(reminderKey(letter))];
      const isOrphan = !agents.some(
        ({ number }) => letter.about !== 'link' || number === letter.agent,
      );
      const state = stateOf(letter, credential, first, isOrphan);
      const news = (later.get(letter.email) ?? []).map(({ keys }) => reports.get(keys[0]!));
      const failure = [...(state === 'claimed' ? [] : [first, reminder]), ...news].find(
        (it) => (it?.status === 'refused' || it?.status === 'uncertain') && it.at >= letter.at,
      );
      all.push({
        ...{
          id,
          kind,
          serial,
          name: register.get(serial).name,
          email: letter.email,
          state,
          leftAt: letter.at,
        },
        hasLink: !credential.claimed,
        sentAt: first?.status === 'sent' ? first.at : null,
        remindedAt: reminder?.status === 'sent' ? reminder.at : null,
        problem: failure?.detail ?? (state === 'failed' && !failure ? FOR_ANOTHER : null),
      });
    }
  }
  return all.sort((a, b) => a.leftAt - b.leftAt);
}

function stateOf(
  { about }: Letter,
  { status, facts }: Summary,
  report: Report | undefined,
  isOrphan: boolean,
): Mail['state'] {
  if (facts.claimedAt !== null) return 'claimed';
  if (about === 'address') return 'kept';
  if (status !== 'active') return 'withheld';
  if (report && report.status !== 'taken')
    return report.status === 'refused' ? 'failed' : report.status;
  return isOrphan ? 'failed' : 'waiting';
}

/** For a credential that is claimed, it only keeps the address, for later news. */
export async function sendAgain(
  context: Context,
  options: SendOptions,
): Promise<{ hasLink: boolean }> {
  const email = parseEmail(options.email);
  const credential = await readCredential(context, options.id);
  const whenNone = 'Only the issuing office, or its successor, can have this mailed.';
  const [{ registrar, keptOffices }] = await accepted(
    await workplacesOf(context, options),
    whenNone,
    async (registrar) => {
      const { keptOffices } = await unlockKeptOffices(context, registrar);
      if (!keptOffices.some(({ office }) => office.id === credential.office))
        throw new SheepskinError('not_authorized', whenNone);
      await agentOf(context, registrar);
      return { registrar, keptOffices };
    },
  );
  const [letters, reports] = await Promise.all([
    readLetters(context, keptOffices),
    readReports(context, keptOffices),
  ]);
  const last = lastLetters(letters).get(credential.id);
  const hasGone = !!last && (reports.get(last.key)?.status ?? 'refused') !== 'refused';
  const replace = options.replace || (hasGone && addressKey(last.email) !== addressKey(email));
  const link = credential.claimed ? null : (await claimLink(context, { ...options, replace })).link;
  const letter = {
    id: credential.id,
    email,
    link,
    isNew: last?.about === 'ready' && reports.get(last.key)?.status !== 'sent',
  };
  await leaveLetters(context, registrar, keptOffices, [letter], { again: true });
  return { hasLink: link !== null };
}
