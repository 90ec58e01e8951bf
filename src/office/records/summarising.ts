import type { Credential, Verdict } from '../../base/model.ts';
import type { Context } from '../../context.ts';
import type { UnlockedOffice } from '../../institution/office-secrets.ts';
import { readAccreditations } from '../../sui/objects.ts';
import { readRecords } from '../registrar.ts';
import { summaryOf, type Summary } from './listed.ts';

/** An agent's key is the likeliest to be stolen, so what it issues confirms no account. */
export async function summarise(
  context: Context,
  keptOffices: UnlockedOffice[],
  judged: { credential: Credential; verdict: Verdict }[],
): Promise<Summary[]> {
  const agents = await agentsAmong(
    context,
    keptOffices,
    judged.flatMap(({ credential: { kind, revisions } }) =>
      kind === 'transcript' ? revisions[0]!.issuer : [],
    ),
  );

  const summaries: Summary[] = [];
  for (const { credential, verdict } of judged) {
    const summary = summaryOf(credential, verdict, await readRecords(keptOffices, credential));
    const isRecovered = (credential.givenTo?.length ?? 0) > 1;
    const { seated } = summary.facts;
    if (seated && agents.has(credential.revisions[0]!.issuer) && !isRecovered)
      seated.isByAgent = true;
    summaries.push(summary);
  }
  return summaries;
}

/** Those of these members who are agents, or were. */
export async function agentsAmong(
  context: Context,
  keptOffices: UnlockedOffice[],
  members: number[],
): Promise<Set<number>> {
  const [first] = keptOffices;
  const numbers = new Set(members);
  for (const { office } of keptOffices) numbers.delete(office.accreditation);
  const people =
    first && numbers.size > 0
      ? await readAccreditations(context, first.office.federation, [...numbers])
      : [];
  return new Set(people.flatMap(({ number, role }) => (role === 'agent' ? number : [])));
}
