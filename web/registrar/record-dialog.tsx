import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Listed } from '../../src/index.ts';
import { currentAddress, go, hrefOf, Pane, usePlace } from '../address.tsx';
import { VerdictPill } from '../components/banner.tsx';
import { useConfirm } from '../components/confirm.tsx';
import { Dialog } from '../components/dialog.tsx';
import { Notice } from '../components/feedback.tsx';
import { Choice, Form, type Entered } from '../components/forms.tsx';
import { Handout } from '../components/handout.tsx';
import { Tabs } from '../components/tabs.tsx';
import { ClaimFields, claimsOf } from './claim-fields.tsx';
import { ConfirmHolders } from './confirm-holders.tsx';
import { DataFields } from './data-fields.tsx';
import { History } from './history.tsx';
import { DocumentField, Issuing, oneDocumentOf, type Planner } from './issuing.tsx';
import { hasClaimLink, type OfficeSession } from './office.ts';
import { RecoveryForm } from './recovery-form.tsx';
import { ReplaceForm } from './replace-form.tsx';
import { StatusForm, titleOf } from './status-form.tsx';
import { useRefresh } from './store.ts';

interface Props extends OfficeSession {
  record: Listed;
  onDone: (news: string) => void;
  onIssued: () => void;
}

interface OpenProps extends OfficeSession {
  records: Listed[];
  onDone: (news: string) => void;
}

/** The dialog of the credential that the address names. After Back, it is found again as it was left. */
export function OpenRecord({ records, onDone, ...registrar }: OpenProps): JSX.Element {
  const { address } = usePlace();
  const last = useRef(address.credential);
  const id = (last.current = address.credential ?? last.current);
  const record = records.find((it) => it.id === id);

  function onClose(): void {
    last.current = undefined;
    const now = currentAddress();
    // Work that ends after Back must not move someone who has gone on to something else.
    if (now.credential === id) go({ ...now, credential: undefined, part: undefined });
  }

  function finish(news: string): void {
    onClose();
    onDone(news);
  }

  return (
    <Pane isShown={!!address.credential}>
      {record ? (
        <RecordDialog key={id} {...{ ...registrar, record, onClose }} onDone={finish} />
      ) : (
        <Notice tone="caution">
          The credential that this address names is not among these records.
        </Notice>
      )}
    </Pane>
  );
}

function RecordDialog({
  onClose,
  ...given
}: Omit<Props, 'onIssued'> & { onClose: () => void }): JSX.Element {
  const { address } = usePlace();
  const refresh = useRefresh();
  // The record as it has become would be offered other things, and the new claim link would go.
  const [before, setBefore] = useState<Listed>();
  const record = before ?? given.record;
  function onIssued(): void {
    setBefore(record);
    refresh();
  }
  const props = { ...given, record, onIssued };
  const { may } = props.office;
  const isReplaceable = record.status === 'voided' && !record.replacedBy && !!record.serial;
  const isInDoubt = record.verdict === 'holder_unconfirmed';
  const isKept = !isReplaceable;
  const offered = [
    ['Replace', isReplaceable && may('correct'), () => <ReplaceForm {...props} />],
    [
      'Holder',
      isKept && isInDoubt && may('recover'),
      () => <ConfirmHolders {...props} records={[record]} />,
    ],
    ['Status', isKept && may('sanction'), () => <StatusForm {...props} records={[record]} />],
    ['Amend', isKept && may('correct'), () => <AmendForm {...props} />],
    ['Lost key', isKept && record.claimed && may('recover'), () => <RecoveryForm {...props} />],
    [
      'Claim link',
      isKept && (hasClaimLink(props.office, record) || (isInDoubt && may('relink'))),
      () => <ClaimLinkForm {...props} />,
    ],
    ['History', true, () => <History session={props.session} id={record.id} />],
  ] as const;
  const tabs = offered.flatMap(([name, applies, panel]) => (applies ? { name, panel } : []));
  return (
    <Dialog title={titleOf(record)} onClose={onClose}>
      <p class="quiet">
        <VerdictPill verdict={record.verdict} />{' '}
        <a href={`/p#${record.id}`}>See its public record</a>
        {record.serial && !address.student && (
          <>
            {' · '}
            <a href={hrefOf({ tab: 'records', student: record.id, find: address.find })}>
              See the student’s record
            </a>
          </>
        )}
      </p>
      {record.verdict === 'issuer_compromised' && !isReplaceable && (
        <Notice tone="caution" isStanding>
          A stolen key issued or corrected this. If the student has earned it, a registrar voids it
          under Status, and then replaces it.
        </Notice>
      )}
      <Tabs label="What to do with it" tabs={tabs} addressAs="part" />
    </Dialog>
  );
}

function AmendForm({ record, onDone, ...registrar }: Omit<Props, 'onIssued'>): JSX.Element {
  const { properties } = registrar.office;
  const makePlan: Planner = async (entered) =>
    registrar.session.client.planAmend({
      ...(await oneDocumentOf(registrar, entered)),
      id: record.id,
      claims: claimsOf(entered, properties),
    });

  return (
    <Issuing
      {...registrar}
      makePlan={makePlan}
      confirm="Issue the correction"
      onDone={(result) =>
        onDone(`${titleOf(record)} ${result.amended > 0 ? 'is amended' : 'already said all this'}.`)
      }
    >
      <p>It keeps its ID. Live shares show the correction, and old copies verify as superseded.</p>
      {record.bears && (
        <Notice tone="caution" isStanding>
          <p>
            It still bears the name <bdi>{record.bears}</bdi>. Give a file that has{' '}
            <bdi>{record.name}</bdi>, and it takes that name.
          </p>
        </Notice>
      )}
      <DocumentField label="Corrected document" />
      <ClaimFields summary="Claims to change" properties={properties} current={record.claims} />
      <DataFields />
    </Issuing>
  );
}

function ClaimLinkForm({
  session: { client, signer },
  office,
  record,
  onIssued,
}: Props): JSX.Element {
  const [link, setLink] = useState<string>();
  const [confirm, confirming] = useConfirm();

  async function show(entered: Entered): Promise<void> {
    const replace = entered.text('replace') !== undefined;
    const text = 'The link that was sent before will never work again.';
    if (replace && !(await confirm({ title: 'End the old link?', text, yes: 'End it' }))) return;
    setLink((await client.claimLink({ signer, id: record.id, replace })).link);
    if (replace) onIssued();
  }

  return (
    <>
      <Form submit="Show the claim link" onSubmit={show}>
        {office.may('relink') && (
          <Choice name="replace">Make a new one, and end the link that was sent before</Choice>
        )}
      </Form>
      {link && <Handout label="Claim link" link={link} />}
      {confirming}
    </>
  );
}
