import type { JSX } from 'preact';
import { displayValue, NAME_CLAIM } from '../../src/common.ts';
import type { Claims, Listed, Property } from '../../src/index.ts';
import { AddressField } from '../components/forms.tsx';
import { ClaimFields, claimsOf } from './claim-fields.tsx';
import { DataFields } from './data-fields.tsx';
import { DocumentField, Issuing, oneDocumentOf, type Planner } from './issuing.tsx';
import { EmailField } from './mail-forms.tsx';
import type { OfficeSession } from './office.ts';

interface Props extends OfficeSession {
  record: Listed;
  onIssued: () => void;
}

export function ReplaceForm({ session, office, record, onIssued }: Props): JSX.Element {
  // After a change of name, what was voided still claims the former one.
  const isRenamed = record.formerNames && Object.hasOwn(record.claims, NAME_CLAIM);
  const claims = { ...record.claims, ...(isRenamed && { [NAME_CLAIM]: record.name! }) };
  const makePlan: Planner = async (entered) =>
    session.client.planIssue({
      ...(await oneDocumentOf({ session, office }, entered)),
      replaces: record.id,
      serial: record.serial!,
      name: record.name ?? undefined,
      to: entered.text('address') ?? null,
      send: entered.text('send'),
      claims: {
        ...asTyped(claims, office.properties),
        ...claimsOf(entered, office.properties),
      },
    });

  return (
    <Issuing {...{ session, office, makePlan }} confirm="Issue the replacement" onDone={onIssued}>
      <p>
        It has the same number and claims. Leave the address empty, and you get a claim link to
        send.
      </p>
      <DocumentField label="Document for the replacement" />
      <AddressField label="The student’s new account address (optional)" isOptional />
      <EmailField office={office} />
      <ClaimFields summary="Claims to change" properties={office.properties} current={claims} />
      {/* A long list is kept only in the document, so it has to be taken from there again. */}
      <DataFields imports={record.longClaims !== undefined} />
    </Issuing>
  );
}

/** With their decimal points, so that 0.50 is not taken for an ambiguous 50. */
function asTyped(claims: Claims, properties: Property[]): Claims {
  return Object.fromEntries(
    Object.entries(claims).map(([name, value]) => {
      const decimals = properties.find((it) => it.name === name)?.decimals;
      return [name, decimals && typeof value === 'number' ? displayValue(value, decimals) : value];
    }),
  );
}
