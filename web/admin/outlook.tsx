// What will stop or be lost, above the tabs, each with the one button that prevents it.
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { LapseCause, Outlook } from '../../src/index.ts';
import { Notice, Outcome, Working } from '../components/feedback.tsx';
import { Copyable } from '../components/handout.tsx';
import { inFull } from '../components/money.tsx';
import { aRole } from '../components/people.tsx';
import { Problem, Technical } from '../components/problem.tsx';
import { formatDate, humanize, plural, shortAddress } from '../format.ts';
import { useAction, useLoad } from '../hooks.ts';
import { fullNameOf, type Governing } from './governing.ts';

type Concern = Outlook['concerns'][number];

export const CAUSES: Record<LapseCause, string> = {
  wal: 'The site’s renewal account has too little WAL.',
  sui: 'The site’s renewal account has too little SUI for the fees.',
  budget: 'The site may spend too little in a day. Your IT department can raise RENEWAL_BUDGET.',
  no_worker: 'Nothing renews storage automatically.',
  no_key: 'The site has no account to renew from. Your IT department can give it one.',
  overdue: 'The site’s daily renewal has stopped running. Tell your IT department.',
  failing: 'The site’s daily renewal is failing. Tell your IT department.',
  unknown: 'The site did not say whether its renewal works.',
};

const PARTS: Record<Outlook['unchecked'][number]['part'], string> = {
  storage: 'when documents’ storage ends',
  sponsor: 'whether graduates can claim and share',
  issuers: 'whether the offices can issue',
  balance: 'what this account holds',
  archive: 'the archive',
};

/** `round` changes when a balance may have. */
export function Lookout({ round, ...governing }: Governing & { round: number }): JSX.Element {
  const { session, tree, directory } = governing;
  const { value, error, isBusy, reload } = useLoad(async () => {
    const address = session.signer.toSuiAddress();
    const outlook = await session.client.admin.outlook({ federation: tree.id, address });
    const empty = outlook.concerns.flatMap((it) =>
      it.reason === 'issuers_empty' ? it.payments : [],
    );
    await directory.read(
      empty.map(({ office }) => office),
      { mayBeStale: true },
    );
    return outlook;
  }, [tree, round]);
  const again = (
    <div class="actions">
      <button class="plain small" disabled={isBusy} onClick={reload}>
        Check again
      </button>
    </div>
  );
  return (
    <section class="stack" aria-label="What needs attention" aria-busy={isBusy}>
      {!value && !error && <Working>Checking what may run out</Working>}
      {!!error && (
        <Notice tone="caution" isStanding>
          <strong>Could not check what may run out.</strong>
          <Problem error={error} />
          {again}
        </Notice>
      )}
      {value?.concerns.map((concern) => (
        <Warning
          key={concern.reason}
          {...governing}
          concern={concern}
          isStale={isBusy}
          again={again}
        />
      ))}
      {!!value?.unchecked.length && (
        <Notice tone="caution" isStanding>
          <strong>
            Could not check {value.unchecked.map(({ part }) => PARTS[part]).join(', or ')}.
          </strong>
          <Technical>
            {[...new Set(value.unchecked.map(({ message }) => message))].join(' ')}
          </Technical>
          {again}
        </Notice>
      )}
      {value && <Remainder {...value} />}
    </section>
  );
}

function Remainder({ days, concerns, unchecked, archive, issuersRead }: Outlook): JSX.Element {
  const isClear = concerns.length + unchecked.length === 0;
  const calm = [
    isClear && issuersRead === null && `Nothing is due to run out in the next ${days} days.`,
    isClear && issuersRead !== null && `No document is due to be lost in the next ${days} days.`,
    issuersRead !== null &&
      `Only ${plural(issuersRead, 'account')} of the offices below you were checked. The others are under “Budgets”.`,
    archive && !archive.needsAttention && archive.summary,
  ].filter(Boolean);
  return (
    <>
      {archive?.needsAttention && (
        <Notice tone="caution" isStanding>
          <p>{archive.summary}</p>
          <p>
            Ask your IT department to run <code>sheepskin archive sync DIR</code>.
          </p>
        </Notice>
      )}
      {calm.length > 0 && <p class="quiet">{calm.join(' ')}</p>}
    </>
  );
}

function Warning(
  props: Governing & { concern: Concern; isStale: boolean; again: JSX.Element },
): JSX.Element {
  const { session, tree, concern, isStale, again, announce } = props;
  const { client, signer } = session;
  const { cost, lacks, reason } = concern;
  const { title, text, button, done } = wordsFor(props, concern);
  const action = useAction();
  // Until the next outlook comes, this one still shows the warning.
  const [settled, settle] = useState<Concern>();

  async function pay(): Promise<void> {
    const { isPaid } = await client.admin.remedy({ signer, federation: tree.id, concern });
    settle(concern);
    announce(isPaid ? done! : 'That needs no payment any longer, so none was made.');
  }

  return (
    <Notice
      tone={reason === 'sponsor_low' || reason === 'issuers_empty' ? 'caution' : 'bad'}
      isStanding
    >
      <h2>{title}</h2>
      {text}
      {cost && lacks && (
        <>
          <p>
            Putting this right takes {inFull(cost)}, and{' '}
            <strong>this account lacks {inFull(lacks)}</strong>. Ask your treasurer to send that
            here.
          </p>
          <Copyable label="Where to send it" text={signer.toSuiAddress()} />
          {again}
        </>
      )}
      {cost && !lacks && (
        <div class="actions">
          <button
            disabled={action.isBusy || isStale || settled === concern}
            onClick={() => action.run(pay)}
          >
            {button}
          </button>
          <span>This takes up to {inFull(cost)} from your account.</span>
        </div>
      )}
      <Outcome action={action} />
    </Notice>
  );
}

interface Words {
  title: string;
  text: ComponentChildren;
  button?: string;
  done?: string;
}

function wordsFor({ tree }: Governing, concern: Concern): Words {
  switch (concern.reason) {
    case 'storage_ending': {
      const { ids, firstEnd, causes, renewedUntil, cost } = concern;
      const [documents, until] = [plural(ids.length, 'document'), formatDate(renewedUntil)];
      const remedy = cost
        ? `Renewing now pays until ${until}.`
        : 'No more storage can be bought yet.';
      const why =
        causes.map((it) => CAUSES[it]).join(' ') || 'The site’s daily renewal may come too late.';
      const next = causes.some((it) => it === 'wal' || it === 'sui')
        ? ' So that the site can renew the next ones, choose “Top up renewal” under Budgets.'
        : '';
      return {
        title: `${documents} will be lost, ${ids.length > 1 ? 'the first ' : ''}on ${formatDate(firstEnd)}`,
        text: (
          <p>
            Nobody can open a document once its storage ends. {why} {remedy}
          </p>
        ),
        button: `Renew ${documents} now`,
        done: `The storage of ${documents} is paid until ${until}.${next}`,
      };
    }
    case 'storage_ended':
      return {
        title: `The storage of ${plural(concern.ids.length, 'document')} has ended`,
        text: (
          <p>
            {concern.ids.length > 1 ? 'Nobody can open them. The first' : 'Nobody can open it. It'}{' '}
            ended on {formatDate(concern.firstEnd)}. Ask your IT department to run{' '}
            <code>sheepskin archive restore DIR</code>, which brings back whatever an archive has.
            Failing that, the student can restore a backup, or the office can amend the credential.
          </p>
        ),
      };
    case 'sponsor_empty':
    case 'sponsor_low': {
      const isEmpty = concern.reason === 'sponsor_empty';
      const left = isEmpty
        ? 'has run out'
        : `has enough for only about ${plural(concern.graduates, 'graduate')}`;
      const added = `about ${concern.adds} more graduates`;
      return {
        title: isEmpty
          ? 'Graduates cannot claim or share'
          : 'Graduates will soon be unable to claim or share',
        text: (
          <p>
            The account that pays their fees {left}. A top-up pays for {added}.
          </p>
        ),
        button: 'Pay graduates’ fees',
        done: `Graduates’ fees are paid for ${added}.`,
      };
    }
    case 'issuers_empty': {
      const { payments, diplomas } = concern;
      const accounts = plural(payments.length, 'account');
      return {
        title: `${accounts} ${payments.length === 1 ? 'has' : 'have'} too little to go on issuing`,
        text: (
          <>
            <ul>
              {payments.map(({ to, office, role }) => (
                <li key={to}>
                  {role && `${humanize(aRole(role))} (${shortAddress(to)}) of `}
                  {fullNameOf(tree, tree.members[office]!)}
                </li>
              ))}
            </ul>
            <p>
              A top-up gives each enough for a class of about {diplomas.inClass} diplomas, or for{' '}
              {diplomas.alone} issued one at a time.
            </p>
          </>
        ),
        button: `Fund ${accounts}`,
        done: `${accounts} can issue again.`,
      };
    }
  }
}
