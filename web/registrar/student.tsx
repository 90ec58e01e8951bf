// One student's whole record.
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Account, StudentFile } from '../../src/index.ts';
import { hrefOf, usePlace } from '../address.tsx';
import { Pill, type Tone } from '../components/banner.tsx';
import { Dialog } from '../components/dialog.tsx';
import { Fact } from '../components/facts.tsx';
import { Loaded, Notice } from '../components/feedback.tsx';
import { Table } from '../components/table.tsx';
import { formatDate, shortAddress } from '../format.ts';
import { NextTranscript, OtherAward } from './issue-forms.tsx';
import type { OfficeSession } from './office.ts';
import { OrderTable } from './orders.tsx';
import { credentialColumns, numberOf } from './record-columns.tsx';
import { OpenRecord } from './record-dialog.tsx';
import { useNews, useShared } from './store.ts';
import { AccountForm, EraseForm, HoldForm, ReleaseForm, RenameForm } from './student-forms.tsx';
import { EmailForm, StudentEmail } from './student-mail.tsx';

const ACCOUNTS: Record<Account['state'], [Tone, string, string]> = {
  none: ['neutral', 'None yet', 'What you issue gets a claim link.'],
  confirmed: ['good', 'Confirmed', 'What you issue goes here.'],
  moved: [
    'caution',
    'Moved',
    'A credential has gone to this account. Confirm it before more does.',
  ],
  recovering: [
    'caution',
    'Being recovered',
    'Nothing is sent here until that is over, or you confirm it.',
  ],
};

const DIALOGS = {
  'Issue the next transcript': ['issue', NextTranscript],
  'Issue another award': ['issue', OtherAward],
  'Give an email address': ['issue', EmailForm],
  'Place a hold': ['correct', HoldForm],
  'Release a hold': ['correct', ReleaseForm],
  'Confirm an account': ['correct', AccountForm],
  'Change the name': ['correct', RenameForm],
  'Erase the record': ['correct', EraseForm],
} as const;

type Act = keyof typeof DIALOGS;

/** The student who has the credential that the address names. */
export function Student(registrar: OfficeSession): JSX.Element {
  const { student: id, find } = usePlace().address;
  const { client } = registrar.session;
  const loading = useShared(`student ${id}`, () =>
    Promise.all([client.students.show({ ...registrar.office.acting, id: id! }), client.view.now()]),
  );
  return (
    <>
      <a class="unprinted" href={hrefOf({ tab: 'records', find })}>
        All records
      </a>
      <Loaded from={loading} doing="Reading the student’s record">
        {([student, now]) => <File key={id} {...{ ...registrar, student, now }} />}
      </Loaded>
    </>
  );
}

function File({
  student,
  now,
  ...registrar
}: OfficeSession & { student: StudentFile; now: number }): JSX.Element {
  const { name, serial, formerNames, born, account, holds, credentials, orders, erasedAt } =
    student;
  const { address, isShown } = usePlace();
  const [news, onDone] = useNews();
  const [open, setOpen] = useState<Act>();
  const title = useRef<HTMLHeadingElement>(null);
  // The link that had the focus has gone from the page.
  useEffect(() => void (isShown && title.current?.focus()), [isShown]);

  function finish(what: string): void {
    setOpen(undefined);
    onDone(what);
  }

  const isErased = erasedAt !== null && credentials.every(({ issuedAt }) => issuedAt <= erasedAt);
  const hasAgent = registrar.office.agents.length > 0;
  const acts = (Object.keys(DIALOGS) as Act[]).filter(
    (act) =>
      !isErased &&
      registrar.office.may(DIALOGS[act][0]) &&
      (act !== 'Give an email address' || hasAgent) &&
      (act !== 'Release a hold' || holds.length > 0),
  );
  const [tone, state, advice] = ACCOUNTS[account.state];
  const Act = open && DIALOGS[open][1];
  return (
    <>
      <section class="card">
        <h2 ref={title} tabIndex={-1} dir="auto">
          {isErased ? 'An erased record' : (name ?? 'No name')}
        </h2>
        {news && <Notice tone="good">{news}</Notice>}
        {erasedAt !== null && (
          <Notice tone="neutral" isStanding>
            The office erased this record on {formatDate(erasedAt)}. Of what came before, only what
            is revoked is shown.
          </Notice>
        )}
        {holds.map(({ reason, since }) => (
          <Notice key={reason} tone="caution" isStanding>
            <p>
              On hold since {formatDate(since)}: <bdi>{reason}</bdi>
            </p>
          </Notice>
        ))}
        <dl>
          <Fact name="Student number">{numberOf(serial)}</Fact>
          {formerNames.length > 0 && <Fact name="Formerly">{formerNames.join(', ')}</Fact>}
          {born && <Fact name="Date of birth">{born}</Fact>}
          {!isErased && (
            <Fact name="Account">
              {account.address && (
                <code title={account.address}>{shortAddress(account.address)}</code>
              )}{' '}
              <Pill tone={tone}>{state}</Pill> <span class="quiet">{advice}</span>
            </Fact>
          )}
          {!isErased && hasAgent && (
            <Fact name="Email">
              <StudentEmail {...registrar} student={student} />
            </Fact>
          )}
        </dl>
        <div class="actions">
          {acts.map((act, index) => (
            <button
              key={act}
              class={index > 0 ? 'plain small' : 'small'}
              onClick={() => setOpen(act)}
            >
              {act}
            </button>
          ))}
        </div>
      </section>
      {credentials.length > 0 && (
        <section class="card">
          <h2>Credentials</h2>
          <Table
            label="Their credentials"
            items={credentials.toReversed()}
            columns={credentialColumns(address, now, credentials)}
          />
        </section>
      )}
      {orders.length > 0 && (
        <section class="card">
          <h2>Orders</h2>
          <OrderTable label="Their orders" orders={orders} />
        </section>
      )}
      <OpenRecord {...registrar} records={credentials} onDone={onDone} />
      {Act && (
        <Dialog title={open} onClose={() => setOpen(undefined)}>
          <Act {...registrar} student={student} onDone={finish} />
        </Dialog>
      )}
    </>
  );
}
