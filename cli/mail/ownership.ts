// Whether a row's link and address are its student's. A cell may be corrected, but one that has come
// from another row shows that a column was sorted or shifted alone.
import { rowCheckOf, type RowCheck } from '../../src/office/batch/row-check.ts';
import { addresseesOf, isInChain } from './addressees.ts';
import type { Ledger } from './ledger.ts';
import type { Recipient } from './recipients.ts';

const REPAIR = 'If a column was sorted alone, undo that, or write the file of links again.';

/** Gives the rows at fault, with why. `written` is what the office knows to belong to each link. */
export function misplacedLinks(
  recipients: Recipient[],
  written: RowCheck[],
): Map<Recipient, string> {
  const byId = Map.groupBy(written, ({ id }) => id);
  const inUse = { serial: valuesOf(written, 'serial'), name: valuesOf(written, 'name') };

  function faultOf(recipient: Recipient): string | undefined {
    const cells = rowCheckOf(recipient.id, recipient);
    const isSame = (field: keyof RowCheck): boolean =>
      cells[field] !== '' && (byId.get(cells.id) ?? []).some((it) => it[field] === cells[field]);
    for (const field of ['serial', 'name'] as const) {
      if (!isSame(field) && inUse[field].has(cells[field]) && byId.has(cells.id))
        return `Its link was not made for the student with this ${field}.`;
    }
    // A spreadsheet may have turned the serial into a date.
    const isOwn = byId.has(cells.id)
      ? isSame('serial') || isSame('name') || (!cells.name && isSame('email'))
      : !inUse.serial.has(cells.serial);
    return isOwn ? undefined : 'Its link was not made for the student with this serial.';
  }

  return new Map(
    recipients.flatMap((recipient) => {
      const fault = faultOf(recipient);
      return fault ? [[recipient, `${fault} ${REPAIR}`] as const] : [];
    }),
  );
}

/** The same for addresses. Those of the `trusted` rows are taken as they stand. */
export function misplacedAddresses(
  recipients: Recipient[],
  written: RowCheck[],
  ledger: Pick<Ledger, 'mailingsOf' | 'addressTest'>,
  trusted: Recipient[],
): Map<Recipient, string> {
  const pairs = new Set(written.map(({ id, email }) => id + email));
  // The office may have written it in the student's other row alone.
  const ofStudents = new Set(written.map(({ serial, name, email }) => serial + name + email));
  const inUse = valuesOf(written, 'email');
  const readdressed = recipients
    .filter((it) => ledger.mailingsOf(it).some(({ isSameAddress }) => !isSameAddress))
    .map((other) => ({ other, wentTo: ledger.addressTest(other) }));
  const addressees = addresseesOf(recipients);
  for (const recipient of trusted) addressees.delete(recipient);

  const faults = new Map<Recipient, string>();
  /** Their addresses are as the office wrote them, or have been sent this link before. */
  const unchanged = new Set<Recipient>();
  const judged = recipients.filter((it) => it.email !== '' && !trusted.includes(it));
  for (const recipient of judged) {
    const { id, serial, name, email } = rowCheckOf(recipient.id, recipient);
    const isWritten = pairs.has(id + email) || ofStudents.has(serial + name + email);
    if (isWritten || ledger.mailingsOf(recipient).some((it) => it.isSameAddress)) {
      unchanged.add(recipient);
    } else if (inUse.has(email)) {
      faults.set(recipient, "The office wrote this address in another student's row.");
    } else {
      const { other } = readdressed.find(({ wentTo }) => wentTo(recipient.email)) ?? {};
      if (other) faults.set(recipient, `This address was sent the link of row ${other.row}.`);
    }
    if (!faults.has(recipient) && isInChain(recipient, addressees)) {
      const { row } = addressees.get(recipient)!;
      faults.set(recipient, `Its address seems to be that of the student in row ${row}.`);
    }
  }

  // Once some have moved, an address that passes for a correction may have moved with them.
  const [first] = faults.keys();
  const wasWrittenWrong = [...faults.keys()].some((it) => unchanged.has(it));
  // Among many that have moved, one will land beside a name that it fits by chance.
  const isExchange = faults.size <= 2;
  const advice = `${REPAIR} If the address is right, add --trust-address with the row's serial.`;
  for (const [recipient, fault] of faults) faults.set(recipient, `${fault} ${advice}`);
  for (const recipient of first ? judged : []) {
    const isVouchedFor =
      (isExchange && addressees.get(recipient) === recipient) ||
      (unchanged.has(recipient) && !wasWrittenWrong);
    if (isVouchedFor || faults.has(recipient)) continue;
    faults.set(
      recipient,
      `Its address may be out of place too, so settle row ${first!.row} first.`,
    );
  }
  return faults;
}

function valuesOf(written: RowCheck[], field: keyof RowCheck): Set<string> {
  return new Set(written.flatMap((it) => it[field] || []));
}
