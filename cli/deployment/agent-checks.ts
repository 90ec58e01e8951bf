// The doctor's check of each agent's sign of life, which is public and so needs no key.
import { readSigns } from '../../src/agent/status.ts';
import type { Context } from '../../src/context.ts';
import { readChain } from '../../src/sui/members.ts';
import { formatTime } from '../terminal.ts';
import { named, type Seen } from './checks.ts';
import type { Scrutiny } from './scrutiny.ts';

/** Undefined if no office has an agent. All are read at once, so that their reads share requests. */
export async function checkAgents(context: Context, scrutiny: Scrutiny): Promise<Seen | undefined> {
  const offices = (await scrutiny.coverages()).flatMap((it) => it.offices);
  const byOffice = offices.map(async ({ federation, accreditation }) => {
    const signs = await readSigns(context, federation, accreditation);
    if (signs.length === 0) return [];
    const chain = await readChain(context, federation, accreditation);
    // An office that has closed has no more work for it.
    if (chain.at(-1)!.standing.kind !== 'active') return [];
    const names = chain.map(({ name }) => name);
    return signs.map(({ person, seenAt, isSilent }) => {
      const seen = seenAt === null ? 'has never run' : `last seen ${formatTime(seenAt)}`;
      return { isSilent, line: `#${person} of ${names.join(' > ')} (${seen})` };
    });
  });
  const agents = (await Promise.all(byOffice)).flat();
  if (agents.length === 0) return undefined;
  const silent = agents.flatMap(({ isSilent, line }) => (isSilent ? line : []));
  const atWork = agents.flatMap(({ isSilent, line }) => (isSilent ? [] : line));
  return {
    detail: [...named('Silent', silent), ...named('At work', atWork)].join(' '),
    items: { silent, atWork },
    ...(silent.length > 0 && {
      mend: "Start `sheepskin agent` on that office's server, or read its log. One that is no longer wanted goes with `sheepskin staff remove`.",
    }),
  };
}
