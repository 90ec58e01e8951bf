// From a file of claim links to a message for each graduate who is due one.
import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../../src/base/errors.ts';
import { quote } from '../../src/base/input.ts';
import type { SheepskinClient } from '../../src/client.ts';
import { rowCheckOf, serialKey, type RowCheck } from '../../src/office/batch/row-check.ts';
import { likewise, Problems } from '../../src/roster/problems.ts';
import { studentOfRow } from '../../src/roster/programs.ts';
import { kindInWords } from '../../src/common.ts';
import type { Ledger } from './ledger.ts';
import { misplacedAddresses, misplacedLinks } from './ownership.ts';
import { addressChecker, readLinksFile, type LinksFile, type Recipient } from './recipients.ts';
import { reasonToSkip, type Outcome } from './selection.ts';
import { fill, type Template } from './template.ts';
import { parseMailbox, composeMessage } from './message.ts';

export interface MailRow extends Outcome {
  row: number;
  serial: string | null;
  email: string | null;
}

export interface Letter {
  recipient: Recipient;
  envelope: { from: string; to: string };
  compose(): Promise<Buffer>;
}

export interface MailOptions {
  template: Template;
  from: string;
  encoding?: string;
  remind?: boolean;
  /** Serials to write to, whatever they were sent before. */
  resend?: string[];
  /** Serials whose addresses are right however they seem, or `all`. */
  trustAddress?: string[];
  /** Those who may be able to read the office's records. Asked only for links that have no check. */
  signers: () => Promise<Signer[]>;
}

export interface MailPlan {
  letters: Letter[];
  /** The rows that get none. */
  skipped: MailRow[];
  warnings: string[];
}

export async function planMail(
  client: SheepskinClient,
  ledger: Ledger,
  links: Uint8Array,
  { template, encoding, remind = false, resend = [], trustAddress = [], ...options }: MailOptions,
): Promise<MailPlan> {
  const from = parseMailbox(options.from);
  const replyTo = template.replyTo === undefined ? undefined : parseMailbox(template.replyTo);
  const problems = new Problems();
  const file = await readLinksFile(links, template.columns, encoding, problems);
  const { recipients } = file;
  const resent = withSerials(file, resend);
  const trusted = trustAddress.includes('all') ? recipients : withSerials(file, trustAddress);
  const states = await client.batch.linkStates(recipients.map(({ link }) => link));
  const { written, unchecked } = await findWritten(client, file, options.signers);
  const wrongLinks = misplacedLinks(recipients, written);
  const wrongAddresses = misplacedAddresses(recipients, written, ledger, trusted);
  const byStudent = Map.groupBy(recipients, studentOfRow);
  const faultOf = addressChecker(recipients);

  const faults = new Map(problems.found.map(({ row, message }) => [row, message]));
  const plan: MailPlan = { letters: [], skipped: [], warnings: [] };
  for (const [index, recipient] of recipients.entries()) {
    const { row, serial, name, email, link, values } = recipient;
    const [state, mailings] = [states[index]!, ledger.mailingsOf(recipient)];
    const fault =
      faults.get(row) ??
      faultOf(recipient) ??
      wrongLinks.get(recipient) ??
      wrongAddresses.get(recipient);
    faults.delete(row);
    // What has become of another student's link says nothing about this one.
    const skip =
      wrongLinks.has(recipient) && state.state !== 'unknown'
        ? undefined
        : reasonToSkip(state, resent.includes(recipient) ? [] : mailings, remind, Date.now());
    if (skip || fault || state.state === 'unknown') {
      plan.skipped.push({ row, serial, email, ...(skip ?? { status: 'refused', message: fault }) });
      continue;
    }
    if (mailings.some(({ isSameAddress }) => !isSameAddress)) {
      plan.warnings.push(
        `Row ${row}: Its link also went to another address. If that is not the student's, end it with \`claim-link ${state.id} --replace\`.`,
      );
    }
    const { kind, institution } = state;
    const words = fill(template, {
      ...values,
      name: name ?? 'graduate',
      serial,
      link,
      kind: kindInWords(kind),
      institution,
    });
    // Otherwise a student's second message would pass for a copy of the first.
    const own = byStudent.get(studentOfRow(recipient))!;
    if (own.length > 1) words.subject += ` (${own.indexOf(recipient) + 1}/${own.length})`;
    const to = { name: name ?? '', address: email };
    const compose = (): Promise<Buffer> => composeMessage(words, { from, replyTo, to });
    plan.letters.push({ recipient, envelope: { from: from.address, to: email }, compose });
  }
  for (const { row, serial } of file.serials) {
    const message = faults.get(row);
    if (message)
      plan.skipped.push({ row, serial: serial || null, email: null, status: 'refused', message });
  }
  const [first, ...others] = plan.letters.flatMap(({ recipient }) =>
    unchecked.has(recipient) ? recipient : [],
  );
  if (first) {
    plan.warnings.push(
      `Row ${first.row}: Its link could not be checked to be this student's: the file has no check for it, and no account here can read the office's records.${likewise(others)}`,
    );
  }
  for (const { row, code, message } of problems.warnings) {
    if (code === 'encoding_guessed' || code === 'row_skipped')
      plan.warnings.push(row ? `Row ${row}: ${message}` : message);
  }
  return plan;
}

/** A serial may be typed with the leading zeros that the file has lost. */
function withSerials({ recipients, serials }: LinksFile, wanted: string[]): Recipient[] {
  const all = [...recipients, ...serials];
  const rows = wanted.flatMap((serial) => {
    const exact = all.filter((it) => it.serial === serial);
    const alike = all.filter((it) => serialKey(it.serial) === serialKey(serial));
    const found = exact.length > 0 ? exact : alike.filter((it) => it.serial === alike[0]!.serial);
    if (found.length > 0) return found.map(({ row }) => row);
    throw new SheepskinError('invalid_input', `No row has the serial ${quote(serial)}.`);
  });
  return recipients.filter(({ row }) => rows.includes(row));
}

/** What belongs with each link: by the file's checks, or else by the office's records, which have no addresses. */
async function findWritten(
  client: SheepskinClient,
  { recipients, checks }: LinksFile,
  signers: MailOptions['signers'],
): Promise<{ written: RowCheck[]; unchecked: Set<Recipient> }> {
  const written = [...checks];
  const checked = new Set(checks.map(({ id }) => id));
  const unchecked = new Set(recipients.filter((it) => !checked.has(rowCheckOf(it.id, it).id)));
  for (const signer of unchecked.size > 0 ? await signers() : []) {
    const asked = [...unchecked];
    const owners = await client.batch.linkOwners({ signer, links: asked.map(({ link }) => link) });
    for (const [index, recipient] of asked.entries()) {
      const owner = owners[index];
      if (!owner) continue;
      written.push(rowCheckOf(recipient.id, owner));
      unchecked.delete(recipient);
    }
  }
  return { written, unchecked };
}
