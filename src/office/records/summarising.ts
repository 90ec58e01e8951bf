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
  const [first] = keptOffices;
  const issuers = new Set(
    judged.flatMap(({ credential: { kind, revisions } }) =>
      kind === 'transcript' ? revisions[0]!.issuer : [],
    ),
  );
  for (const { office } of keptOffices) issuers.delete(office.accreditation);
  const people =
    first && issuers.size > 0
      ? await readAccreditations(context, first.office.federation, [...issuers])
      : [];
  const agents = new Set(people.flatMap(({ number, role }) => (role === 'agent' ? number : [])));

  const summaries: Summary[] = [];
  for (const { credential, verdict } of judged) {
    const summary = summaryOf(credential, verdict, await readRecords(keptOffices, credential));
    const isRecovered = (credential.givenTo?.length ?? 0) > 1;
    if (agents.has(credential.revisions[0]!.issuer) && !isRecovered) summary.facts.seated = null;
    summaries.push(summary);
  }
  return summaries;
}
