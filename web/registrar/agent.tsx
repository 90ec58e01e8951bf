// The office's agent: whether it is at work, and what it has to say.
import type { JSX } from 'preact';
import { ALERTS, LEFT_REASONS } from '../../src/common.ts';
import type { AgentStatus } from '../../src/index.ts';
import { Notice } from '../components/feedback.tsx';
import { Problem } from '../components/problem.tsx';
import { formatTime } from '../format.ts';
import type { Loading } from '../hooks.ts';
import type { Office, OfficeSession } from './office.ts';
import { useShared } from './store.ts';

/** It asks for no signature, so it can be shown on arrival. */
export function SignsOfLife({ office: { agents } }: { office: Office }): JSX.Element {
  return (
    <>
      {agents.map(({ person, seenAt, isSilent }, index) => {
        const who = agents.length > 1 ? `Agent ${index + 1} of ${agents.length}` : 'The agent';
        const seen = seenAt && `Its last sign of life was on ${formatTime(seenAt)}.`;
        return isSilent ? (
          <Notice key={person} tone="caution" isStanding>
            {who} {seen ? `seems to have stopped. ${seen}` : 'has not run yet.'} What is left for it
            waits, so tell whoever runs it.
          </Notice>
        ) : (
          <p key={person} class="quiet unprinted">
            {who} is at work. {seen}
          </p>
        );
      })}
    </>
  );
}

/** What the agents report is sealed, so reading it unlocks the office. */
function useReports({ session, office }: OfficeSession): Loading<AgentStatus[]> {
  return useShared(`agents ${office.agents.length}`, async () =>
    office.agents.length > 0 ? session.client.agent.status(office.acting) : [],
  );
}

export function AgentAlerts(registrar: OfficeSession): JSX.Element {
  const { value = [], error } = useReports(registrar);
  return (
    <>
      {error !== undefined && (
        <Notice tone="caution">
          <p>What the agent reports could not be read.</p>
          <Problem error={error} />
        </Notice>
      )}
      {[...new Set(value.flatMap(({ alerts }) => alerts))].map((alert) => (
        <Notice key={alert} tone="caution" isStanding>
          <p>
            <strong>Needs attention:</strong> {ALERTS[alert]}
          </p>
        </Notice>
      ))}
    </>
  );
}

/** Why an agent left that order for a person, if one did. */
export function useWhyLeft(registrar: OfficeSession, order: string): string | undefined {
  const { value = [] } = useReports(registrar);
  const reason = value.flatMap((agent) => agent.reasonFor(order) ?? []).at(-1);
  return reason && LEFT_REASONS[reason];
}
