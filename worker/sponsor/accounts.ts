// Whose allowance a transaction counts against.
import {
  findCounters,
  findCredentials,
  findOffices,
  readBookmarked,
  type Context,
} from '../../src/server.ts';
import { STRANGER } from '../state/gas-book.ts';
import { refusal, type Vetted } from './vetting.ts';

export async function accountsFor(
  context: Context,
  { sender, credentials, addressee }: Vetted,
): Promise<string[]> {
  const isTrusted = (it?: { federation: string }): boolean =>
    context.config.federations.includes(it?.federation ?? '');
  if (!addressee) {
    if ((await findCredentials(context, credentials)).every(isTrusted)) return credentials;
    throw refusal('the credential is not from a federation that it trusts', 'untrusted');
  }

  const [offices, counters] = await Promise.all([
    findOffices(context, [addressee]),
    context.config.orders ? findCounters(context, [addressee]) : [],
  ]);
  if (![...offices, ...counters].some(isTrusted)) {
    throw refusal('the office is not in a federation that it trusts', 'untrusted');
  }
  // Anyone can use up the strangers' budget, and that must not stop a graduate from ordering.
  const held = (await readBookmarked(context, sender))
    .filter((it) => isTrusted(it) && it.claimed && it.holder === sender)
    .sort((a, b) => b.current.issuedAt - a.current.issuedAt);
  return [held[0]?.id ?? `${STRANGER}${sender}`];
}
