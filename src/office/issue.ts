// The way in for one new credential, or for the replacement of a voided one.
import { SheepskinError } from '../base/errors.ts';
import { parseAddress, parseId, parseLabel } from '../base/input.ts';
import type { Credential } from '../base/model.ts';
import type { Warning } from '../base/options.ts';
import type { Claims } from '../claims/statements.ts';
import type { Context } from '../context.ts';
import { isOrderId } from '../formats/schemas.ts';
import type { UnlockedOffice } from '../institution/office-secrets.ts';
import { parseBorn } from '../roster/born.ts';
import { parseEmail } from '../roster/email.ts';
import { typedSerial } from '../roster/serials.ts';
import { readCredential } from '../sui/objects.ts';
import { checkedKind, chooseRegistrar, type IssuerOptions } from './choosing.ts';
import { findIssued } from './earlier.ts';
import { importerFor } from './importing.ts';
import {
  planOne,
  runOne,
  sourceOf,
  type AwardOptions,
  type BatchPlan,
  type OneDocument,
  type Way,
} from './pipeline/index.ts';
import { readRecord } from './registrar.ts';

export interface IssueOptions extends IssuerOptions, OneDocument, AwardOptions {
  /**
   * The student's address, or null for a claim link. If left out, it is the account that the office has
   * confirmed for that serial, and a replacement gets a link.
   */
  to?: string | null;
  /** With no `to`, makes a claim link for a student who has no confirmed account. */
  orLink?: boolean;
  /** The student's own within the office, such as a student number. It never goes on chain. */
  serial: string;
  /** The student's date of birth, as 1999-12-31, for the office's own record. */
  born?: string;
  /** The series, which is public. Defaults to `diploma`. */
  kind?: string;
  /** The student's email address, to which the office's agent mails the claim link, and later news. */
  send?: string;
  claims?: Claims;
  /** The student's name for the office's own record. Defaults to the `student.name` claim. */
  name?: string;
  /** Makes `name` the `student.name` claim too, as a roster does, where the office can seal that. */
  claimName?: boolean;
  /** The voided credential to replace. Only an ordered transcript is not found by its serial. */
  replaces?: string;
}

export interface Issued {
  id: string;
  blobId: string;
  /** True when an earlier request had issued it, and this one paid nothing. */
  alreadyIssued: boolean;
  /** The voided credential whose place it takes. */
  replaces: string | null;
  /** With `import`, the claims that were taken from the file. */
  imported?: Claims;
  /** For a student with no address. Whoever has it can take the credential. */
  link: string | null;
  warnings: Warning[];
}

export async function planIssue(context: Context, options: IssueOptions): Promise<BatchPlan> {
  return planOne(context, await issuing(context, options), options);
}

export async function issue(context: Context, options: IssueOptions): Promise<Issued> {
  const row = await runOne(context, options, (it) => issuing(it, options));
  const { id, blobId, alreadyIssued, replaces = null, imported, warnings } = row;
  const link = options.to ? null : row.link;
  return { id, blobId, alreadyIssued, replaces, link, warnings, ...(imported && { imported }) };
}

async function issuing(context: Context, options: IssueOptions): Promise<Way> {
  const { to, document, claims = {} } = options;
  const address = typeof to === 'string' ? parseAddress(to) : to;
  const serial = typedSerial(options.serial);
  const name = parseName(options.name);
  const email = options.send === undefined ? null : parseEmail(options.send);
  const born = options.born === undefined ? null : parseBorn(options.born);
  const { program, ...award } = parseAward(options);
  const source = sourceOf(document);
  const voided =
    options.replaces === undefined ? undefined : await readVoided(context, options.replaces);
  const kind = voided?.kind ?? (await checkedKind(context, options.kind));
  const chosen = await chooseRegistrar(context, options, claims, async (registrar) =>
    options.import
      ? (await importerFor(context, registrar))(document, { claims, name }, options.import).claims
      : {},
  );

  return {
    ...chosen,
    ...award,
    kind,
    isAlone: true,
    sends: email !== null,
    async submissions(keptOffices) {
      const credential = voided ?? (await findOrdered(context, keptOffices, kind, serial.serial));
      const record = credential && (await readRecord(keptOffices, credential, credential.current));
      const student = {
        row: 1,
        ...serial,
        ...(record && { serial: record.serial }),
        name,
        born,
        program,
        email,
        orLink: to === undefined && (options.orLink || email !== null),
      };
      return [{ ...student, address, source, claims, claimsName: options.claimName, credential }];
    },
  };
}

export function parseAward({
  program,
  update,
  belongsTo,
  despiteRevoked,
}: AwardOptions): AwardOptions {
  const degree =
    belongsTo === undefined ? undefined : parseLabel('degree that it belongs to', belongsTo, 66);
  return {
    program: program === undefined ? undefined : parseLabel('program', program, 200),
    update,
    belongsTo: degree?.startsWith('0x') ? parseId(degree) : degree?.toLowerCase(),
    despiteRevoked,
  };
}

export function parseName(name: string | undefined): string | null {
  return name === undefined ? null : parseLabel("student's name", name, 200);
}

async function readVoided(context: Context, id: string): Promise<Credential> {
  const credential = await readCredential(context, id);
  if (credential.status === 'voided') return credential;
  throw new SheepskinError(
    'wrong_state',
    `${credential.id} is not voided, so it cannot be replaced.`,
  );
}

/** An order's ID leads to its transcript, whose record has the student's own serial. */
async function findOrdered(
  context: Context,
  keptOffices: UnlockedOffice[],
  kind: string,
  serial: string,
): Promise<Credential | undefined> {
  return isOrderId(serial)
    ? (await findIssued(context, keptOffices, kind, [serial]))[0]
    : undefined;
}
