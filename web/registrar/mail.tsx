// What was left for the agent to mail, and what became of it.
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { matchingText, type Mail } from '../../src/index.ts';
import { hrefOf } from '../address.tsx';
import { Pill, type Tone } from '../components/banner.tsx';
import { Dialog } from '../components/dialog.tsx';
import { Empty, Loaded, Notice } from '../components/feedback.tsx';
import { Field } from '../components/forms.tsx';
import { Table } from '../components/table.tsx';
import { formatDate, humanize } from '../format.ts';
import type { Loading } from '../hooks.ts';
import { NO_AGENT, SendForm } from './mail-forms.tsx';
import type { OfficeSession } from './office.ts';
import { Detail, numberOf } from './record-columns.tsx';
import { useSearch } from './search.tsx';
import { useNews, useShared } from './store.ts';

/** In the list's order, which begins with what needs a person. */
const STATES: Record<Mail['state'], [Tone, title: string, meaning?: string]> = {
  failed: ['bad', 'Failed'],
  uncertain: ['caution', 'Uncertain', 'It may have gone. Ask the graduate, or send it again.'],
  withheld: [
    'caution',
    'Withheld',
    'Nothing is sent while the credential is not in good standing.',
  ],
  waiting: ['neutral', 'Waiting'],
  sent: ['neutral', 'Sent'],
  claimed: ['good', 'Claimed'],
  kept: ['neutral', 'Address kept'],
};
const ORDER = Object.keys(STATES) as Mail['state'][];

export function useOutbox({ session, office }: OfficeSession): Loading<Mail[]> {
  return useShared('outbox', () => session.client.agent.outbox(office.acting));
}

export function Outbox(registrar: OfficeSession): JSX.Element {
  return (
    <Loaded from={useOutbox(registrar)} doing="Reading the mail">
      {(all) =>
        all.length > 0 ? (
          <Listing {...registrar} all={all} />
        ) : (
          <Empty title="Nothing has been left to mail">
            <p>
              {registrar.office.agents.length > 0
                ? 'Give the students’ email addresses when you issue, and each message is listed here.'
                : NO_AGENT}
            </p>
          </Empty>
        )
      }
    </Loaded>
  );
}

function Listing({ all, ...registrar }: OfficeSession & { all: Mail[] }): JSX.Element {
  const { typed, settled, type, trouble } = useSearch<{ search?: string; state?: string }>(
    registrar,
  );
  const [news, onDone] = useNews();
  const [open, setOpen] = useState<Mail>();
  const byState = useMemo(() => Map.groupBy(all.toReversed(), ({ state }) => state), [all]);
  const found = useMemo(
    () =>
      matchingText(
        ORDER.filter((it) => it === (settled?.state || it)).flatMap((it) => byState.get(it) ?? []),
        settled?.search ?? '',
        ({ name, serial, email }) => `${name ?? ''} ${serial} ${email}`,
        // Later news may have failed, though the first message went.
      ).sort((a, b) => Number(!!b.problem) - Number(!!a.problem)),
    [byState, settled],
  );
  const counted = (state: Mail['state']): string =>
    `${STATES[state][1]}: ${(byState.get(state)?.length ?? 0).toLocaleString('en')}`;
  const hasAgent = registrar.office.agents.length > 0;

  function finish(what: string): void {
    setOpen(undefined);
    onDone(what);
  }

  return (
    <section class="card">
      {trouble}
      {!hasAgent && (
        <Notice tone="caution" isStanding>
          The office has no agent now, so nothing is mailed. Your administrator can add one.
        </Notice>
      )}
      <div class="actions">
        {ORDER.filter((state) => byState.has(state)).map((state) => (
          <Pill key={state} tone={STATES[state][0]}>
            {counted(state)}
          </Pill>
        ))}
      </div>
      <div class="pair">
        <Field
          label="Find a graduate"
          hint={`${found.length.toLocaleString('en')} of ${all.length.toLocaleString('en')}`}
        >
          <input
            type="search"
            placeholder="Name, number or email address"
            value={typed.search ?? ''}
            onInput={({ currentTarget }) => type({ ...typed, search: currentTarget.value })}
          />
        </Field>
        <Field label="Show">
          <select
            value={typed.state ?? ''}
            onChange={({ currentTarget }) => type({ ...typed, state: currentTarget.value })}
          >
            <option value="">All</option>
            {ORDER.map((state) => (
              <option key={state} value={state}>
                {counted(state)}
              </option>
            ))}
          </select>
        </Field>
      </div>
      {news && <Notice tone="good">{news}</Notice>}
      <Table<Mail>
        label="Mail"
        items={settled ? found : []}
        columns={{
          Graduate: ({ id, name, serial }) => (
            <>
              <a href={hrefOf({ tab: 'records', student: id })}>
                <strong>{name ?? 'No name'}</strong>
              </a>
              <Detail>{numberOf(serial)}</Detail>
            </>
          ),
          Kind: ({ kind }) => humanize(kind),
          Address: ({ email }) => email,
          Status: (mail) => <MailState mail={mail} />,
          ...(hasAgent && {
            Action: (mail) =>
              mail.state !== 'withheld' && (
                <button
                  class="plain small"
                  aria-label={`${actionOn(mail)}: ${mail.name ?? mail.serial}, ${mail.kind}`}
                  onClick={() => setOpen(mail)}
                >
                  {actionOn(mail)}
                </button>
              ),
          }),
        }}
      />
      {open && (
        <Dialog title={`Mail for ${open.name ?? open.serial}`} onClose={() => setOpen(undefined)}>
          <SendForm {...{ ...registrar, ...open }} ids={[open.id]} onDone={finish} />
        </Dialog>
      )}
    </section>
  );
}

function actionOn({ hasLink, state }: Mail): string {
  return hasLink || state === 'failed' || state === 'uncertain'
    ? 'Send again'
    : 'Change the address';
}

export function MailState({ mail }: { mail: Mail }): JSX.Element {
  const { state, sentAt, remindedAt, problem } = mail;
  const [tone, title, meaning] = STATES[state];
  return (
    <>
      <Pill tone={tone}>{title}</Pill>
      {sentAt && <Detail>Mailed on {formatDate(sentAt)}</Detail>}
      {remindedAt && <Detail>Reminded on {formatDate(remindedAt)}</Detail>}
      {meaning && <Detail>{meaning}</Detail>}
      {problem && <Detail>{problem}</Detail>}
    </>
  );
}
