// Keeping a credential safe: a pending recovery, a backup and its restoring, a move, and erasure.
import type { JSX } from 'preact';
import type { Session } from '../account/signed-in.tsx';
import { Dialog } from '../components/dialog.tsx';
import { Notice } from '../components/feedback.tsx';
import { AddressField, Choice, Form } from '../components/forms.tsx';
import { Technical } from '../components/problem.tsx';
import { officeOf } from '../components/recovery.tsx';
import { Tabs } from '../components/tabs.tsx';
import { saveFile } from '../files.ts';
import { formatDate } from '../format.ts';
import { useLoad } from '../hooks.ts';
import { BadgeForm } from './badge.tsx';
import { EarlierVersions } from './corrections.tsx';
import { nameOf, type Held, type Holdings, type Notices } from './holdings.ts';
import { FormerName, WithNotices } from './notices.tsx';
import { RestoreForm } from './restore.tsx';

interface Props {
  session: Session;
  credential: Held;
  notices: Notices;
  /** Whether its storage has ended, which puts restoring first. */
  hasEnded: boolean;
  onChange: () => void;
  onClose: () => void;
}

/** One for each account that something is being moved to. */
export function RecoveryWarnings({ session, held, onChange }: Holdings): JSX.Element {
  const moving = held.filter(
    ({ recovery, status, verdict }) => recovery && status !== 'voided' && verdict !== 'erased',
  );
  const warnings = [...Map.groupBy(moving, ({ recovery }) => recovery!.to)].map(([to, all]) => (
    <RecoveryWarning key={to} {...{ session, all, onChange }} />
  ));
  return <>{warnings}</>;
}

function RecoveryWarning(
  props: Pick<Holdings, 'session' | 'onChange'> & { all: Held[] },
): JSX.Element {
  const { session, all, onChange } = props;
  const { client, signer } = session;
  const { to, startedAt, approvedAt } = all[0]!.recovery!;
  const what = all.length === 1 ? `${all[0]!.kind} is` : 'credentials are';
  const id = all.map((it) => it.id);
  // The warning and the veto do not wait for this.
  const parts = useLoad(() => client.recoveries.of({ id: id[0]! }), [startedAt]).value ?? [];
  const starters = [...new Set(parts.map(({ issuer }) => officeOf(issuer)))].join(' and ');
  return (
    <Notice tone="caution">
      <h2>Your {what} about to be moved to another account</h2>
      <p>
        On {formatDate(startedAt)} <bdi>{starters || 'an office'}</bdi> began a recovery of:{' '}
        {all.map(({ title }) => title).join(', ')}. It takes effect 7 days after it is approved
        {approvedAt && `, which was on ${formatDate(approvedAt)}`}. If you did not ask for this, or
        have found your passkey since, stop it.
      </p>
      <Technical>
        They would move to <code>{to}</code>.
      </Technical>
      <Form
        submit="Veto the recovery"
        isDangerous
        onSubmit={() => client.vetoRecovery({ signer, id }).then(onChange)}
      />
    </Notice>
  );
}

export function CustodyDialog(props: Props): JSX.Element {
  const { client, signer } = props.session;
  const { id, title } = props.credential;
  const finish = (): void => {
    props.onChange();
    props.onClose();
  };

  const backup = (
    <Form
      submit="Download a backup"
      onSubmit={async () =>
        saveFile(
          `${title.toLowerCase().replaceAll(' ', '-')}-backup.zip`,
          await client.export({ signer, id }),
        )
      }
    >
      <p>
        If its storage ever runs out, this file can store it again. It is not encrypted, so keep it
        as you would the paper.
      </p>
    </Form>
  );
  const move = (
    <Form
      submit="Move it"
      isDangerous
      onSubmit={(entered) => client.move({ signer, id, to: entered.text('address')! }).then(finish)}
    >
      <p>It leaves this account at once, and all its shares end.</p>
      <AddressField
        label="Your other account’s address"
        hint="Sign in to that account, and choose “Your account” to copy it."
      />
    </Form>
  );
  const erase = (
    <Form
      submit="Erase for good"
      isDangerous
      onSubmit={() => client.erase({ signer, id }).then(finish)}
    >
      <p>
        Nobody will be given its key again, not even you. This cannot recall a file or a proof that
        someone already has, and the public record of who issued it, when, and with which public
        details stays for good.
      </p>
      <Choice name="sure" isRequired>
        I understand that this cannot be undone
      </Choice>
    </Form>
  );
  const badge = (
    <WithNotices notices={props.notices}>
      {(told) => (
        <>
          <FormerName told={told} held={[props.credential]} />
          <BadgeForm {...props} />
        </>
      )}
    </WithNotices>
  );
  const keeping = [
    { name: 'Back up', panel: () => backup },
    { name: 'Restore', panel: () => <RestoreForm {...props} /> },
  ];
  const tabs = [
    ...(props.hasEnded ? keeping.toReversed() : keeping),
    { name: 'Badge', panel: () => badge },
    ...(props.credential.amendedAt
      ? [{ name: 'Earlier versions', panel: () => <EarlierVersions {...props} /> }]
      : []),
    { name: 'Move', panel: () => move },
    { name: 'Erase', panel: () => erase },
  ];
  return (
    <Dialog title={nameOf(props.credential)} onClose={props.onClose}>
      <Tabs label="What to do with it" tabs={tabs} />
    </Dialog>
  );
}
