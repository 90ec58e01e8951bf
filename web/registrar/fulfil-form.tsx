import type { JSX } from 'preact';
import type { QueuedOrder } from '../../src/index.ts';
import { Choice, Field } from '../components/forms.tsx';
import { apartFromName, ClaimFields, claimsOf } from './claim-fields.tsx';
import { DataFields } from './data-fields.tsx';
import { DocumentField, Issuing, oneDocumentOf, type Planner } from './issuing.tsx';
import type { OfficeSession } from './office.ts';

interface Props extends OfficeSession {
  order: QueuedOrder;
  onDone: (news: string) => void;
}

export function FulfilForm({ order, onDone, ...registrar }: Props): JSX.Element {
  const properties = apartFromName(registrar.office.properties);
  const isKnown = order.identity === 'holds_credential';
  const serials = new Set(order.holds.flatMap(({ serial }) => serial ?? []));
  const makePlan: Planner = async (entered) =>
    registrar.session.client.orders.planFulfil({
      ...(await oneDocumentOf(registrar, entered)),
      id: order.id,
      name: entered.text('name'),
      serial: entered.text('serial'),
      claims: claimsOf(entered, properties),
      identityConfirmed: entered.text('confirmed') !== undefined,
    });

  return (
    <Issuing
      {...registrar}
      makePlan={makePlan}
      confirm="Issue the transcript"
      onDone={() => onDone('The transcript is issued.')}
    >
      <DocumentField
        label="Transcript"
        hint="It is encrypted here, and issued to the account that ordered."
      />
      <Field
        label="Student’s name"
        hint="Without it, an employer cannot tell whose transcript this is."
      >
        <input name="name" defaultValue={order.known?.name ?? ''} autocomplete="off" />
      </Field>
      {(!isKnown || serials.size > 1) && (
        <Field label="Student number" hint="Your records will find the transcript under it.">
          <input
            name="serial"
            defaultValue={isKnown ? '' : (order.known?.serial ?? order.reference ?? '')}
            placeholder={[...serials].join(' or ')}
            required={!isKnown}
            autocomplete="off"
          />
        </Field>
      )}
      <ClaimFields summary="Claims" properties={properties} />
      <DataFields />
      {!isKnown && (
        <Choice name="confirmed" isRequired>
          I have confirmed with the student that <code>{order.student}</code> is their address
        </Choice>
      )}
    </Issuing>
  );
}
