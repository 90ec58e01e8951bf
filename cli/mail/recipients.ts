// Who is in a file of claim links. It is read as a roster is, so it may have been edited and saved.
import { quote } from '../../src/base/input.ts';
import { formatClaimLink, parseClaimLink } from '../../src/formats/claim-link.ts';
import { parseRowCheck, type RowCheck } from '../../src/office/batch/row-check.ts';
import { addressKey, isOneAddress } from '../../src/roster/email.ts';
import { layOut } from '../../src/roster/layout.ts';
import { Problems, unreadable } from '../../src/roster/problems.ts';
import { readRoster } from '../../src/roster/read.ts';
import { plainSerial } from '../../src/roster/serials.ts';
import { readTables } from '../../src/roster/tables.ts';

/** What `claimLinksCsv` puts before a cell that would pass for a formula. */
const GUARD = /^'(?=[=+\-@＝＋－＠])/;

export interface Recipient {
  row: number;
  serial: string;
  name: string | null;
  email: string;
  link: string;
  /** Of the link's credential. */
  id: string;
  /** Of the other columns that the template uses. */
  values: Record<string, string>;
}

export interface LinksFile {
  recipients: Recipient[];
  /** Of every row, also of one that cannot be read. */
  serials: { row: number; serial: string }[];
  /** From anywhere in the file, hidden rows included. */
  checks: RowCheck[];
}

/** A row that cannot be read is left out, and added to `problems`. */
export async function readLinksFile(
  bytes: Uint8Array,
  columns: string[],
  encoding: string | undefined,
  problems: Problems,
): Promise<LinksFile> {
  const options = {
    encoding,
    hiddenRows: 'skip' as const,
    // A student with two awards has two links.
    mayRepeat: true,
    template: { fields: ['link', ...columns] },
  };
  const tables = await readTables(bytes, options, new Problems());
  const { grid, layout } = layOut(tables, [], options, new Problems());
  const hasLinks = grid.header.some((header) => header.toLowerCase() === 'link');
  if (!hasLinks || !layout.fields.has('serial') || !layout.fields.has('email')) {
    throw unreadable(
      'That is not a file of claim links, with the columns serial, email and link. `batch` writes one.',
    );
  }
  const roster = await readRoster(bytes, [], options, problems);
  const recipients = roster.students.flatMap(({ row, serial, name, email, values }) => {
    const parsed = problems.attempt(row, () => parseClaimLink(values.link!));
    if (!parsed) return [];
    const [plainName, address] = [name, email].map((cell) => cell?.replace(GUARD, ''));
    const student = { row, serial, name: plainName ?? null, email: address ?? '' };
    return { ...student, link: formatClaimLink(parsed), id: parsed.id, values };
  });
  const { at } = layout.fields.get('serial')![0]!;
  return {
    recipients,
    serials: grid.body.map(({ row, cells }) => ({ row, serial: plainSerial(cells[at] ?? '') })),
    checks: tables.flatMap(({ rows }) => rows.flat().flatMap((cell) => parseRowCheck(cell) ?? [])),
  };
}

/** Gives why a link must not go to that row's address, if it must not. */
export function addressChecker(
  recipients: Recipient[],
): (recipient: Recipient) => string | undefined {
  const byAddress = Map.groupBy(recipients, ({ email }) => addressKey(email));
  const byLink = Map.groupBy(recipients, ({ link }) => link);
  return ({ row, name, email, link }) => {
    if (email === '') return 'It has no email address.';
    if (!isOneAddress(email)) return `${quote(email)} is not one email address.`;
    const twin = byLink.get(link)!.find((other) => other.row !== row);
    if (twin) return `Its link is also that of row ${twin.row}.`;
    // One person may have two degrees.
    const other = byAddress.get(addressKey(email))!.find((it) => it.name !== name);
    return other && `${quote(email)} is also the address of another student, in row ${other.row}.`;
  };
}
