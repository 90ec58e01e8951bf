// The way in for a class: a roster, and a document for each of its rows.
import { SheepskinError } from '../../base/errors.ts';
import { parseAddress, quote } from '../../base/input.ts';
import { ruleFor, type Claims } from '../../claims/statements.ts';
import type { Context } from '../../context.ts';
import { addressKey } from '../../roster/email.ts';
import { via, type RosterOptions } from '../../roster/options.ts';
import { Problems, unreadable } from '../../roster/problems.ts';
import { studentOfRow } from '../../roster/programs.ts';
import { readRoster, type Roster, type Student } from '../../roster/read.ts';
import { checkedKind, chooseRegistrar, type IssuerOptions } from '../choosing.ts';
import { parseAward } from '../issue.ts';
import {
  plan,
  type AwardOptions,
  type BatchListener,
  type BatchPlan,
  type Findings,
  type IssuingOptions,
  type Source,
  type Submission,
  type Way,
} from '../pipeline/index.ts';
import type { DocumentInput } from '../revisions.ts';
import { findSources, type DocumentOptions } from './sources.ts';

/** A `SheepskinError` that it throws is listed as a problem of that row. */
export type Inspector = (
  document: Required<DocumentInput>,
  student: Pick<Student, 'row' | 'serial' | 'name' | 'claims'>,
) => Promise<Findings>;

export interface PlanOptions
  extends
    IssuerOptions,
    IssuingOptions,
    AwardOptions,
    RosterOptions,
    DocumentOptions,
    BatchListener {
  /** CSV, TSV or a workbook, as it was saved. */
  roster: Uint8Array;
  /** The series, which is public. Defaults to `diploma`. */
  kind?: string;
  /** For every student whose row does not give that claim. */
  claims?: Claims;
  /** Names that may stand for addresses in the roster. */
  accounts?: Record<string, string>;
  /** Also corrects the rows that differ from what was issued. A claim whose cell is empty is removed. */
  amend?: boolean;
  /** Leaves each row's email address, with its claim link, for the office's agent to mail. */
  send?: boolean;
  /** Each sees every document once, before anything is paid for. */
  inspectors?: Inspector[];
}

export async function planClass(context: Context, options: PlanOptions): Promise<BatchPlan> {
  const kind = await checkedKind(context, options.kind);
  const { program, ...award } = parseAward(options);
  const chosen = await chooseRegistrar(context, options, options.claims);
  const {
    federation: { properties },
    member,
  } = chosen.registrar;
  const scope = properties.flatMap(({ name, retired }) =>
    !retired && ruleFor(member, name) ? name : [],
  );
  let roster: Roster | undefined;

  const submissions: Way['submissions'] = async (_, problems) => {
    const { students, columns } = (roster = await readRoster(
      options.roster,
      properties,
      { ...options, scope },
      problems,
    ));
    const { files, crossed } = await findSources(students, kind, options, problems);
    if (options.send) checkAddresses(students, problems);
    const isProgramAssumed = problems.warnings.some(({ code }) => code === 'program_assumed');
    const stated = scope.filter((name) => columns.some(([, field]) => field === name));
    return students.map((student): Submission => {
      const address = problems.attempt(student.row, () => addressOf(student, options));
      const file = address === undefined ? undefined : files.get(student);
      return {
        ...student,
        address,
        orLink: true,
        program: student.program ?? program,
        isProgramAssumed,
        source: file && inspected(file, student, options),
        bearer: crossed?.get(student),
        claimsName: true,
        drop: stated.filter((name) => !(name in student.claims)),
      };
    });
  };
  const way = {
    ...chosen,
    ...award,
    kind,
    isAlone: false,
    amends: options.amend,
    sends: options.send,
    claims: options.claims,
    submissions,
  };
  const planned = await plan(context, way, options);
  const { columns, ignoredColumns } = roster!;
  return Object.assign(
    planned,
    { columns, ignoredColumns },
    options.template && { documentCheck: null },
  );
}

/** Nobody looks at these before they are mailed, and whoever gets a link can take the credential. */
function checkAddresses(students: Student[], problems: Problems): void {
  if (students.every(({ email }) => !email))
    throw unreadable('The roster has no email addresses to send to.');
  const lacking = students.filter(({ email }) => !email);
  problems.warnOnce(
    lacking,
    'bad_email',
    () => 'It has no email address, so nothing is sent for it.',
  );
  const addressed = students.filter(({ email }) => email);
  for (const [first, ...others] of Map.groupBy(addressed, ({ email }) =>
    addressKey(email!),
  ).values()) {
    for (const { row, email } of others.filter(
      (it) => studentOfRow(it) !== studentOfRow(first!) && it.name !== first!.name,
    ))
      problems.add(
        row,
        `${quote(email!)} is also the address of another student, in row ${first!.row}.`,
      );
  }
}

function inspected(source: Source, student: Student, { inspectors = [] }: PlanOptions): Source {
  const { path, size, pages, text, drawing, showsAddress } = source;
  return {
    ...{ path, size, pages, text, drawing, showsAddress },
    read: (address) => source.read(address),
    async inspect(document) {
      const findings: Findings[] = [];
      for (const inspector of inspectors) findings.push(await inspector(document, student));
      return findings;
    },
  };
}

function addressOf({ address }: Student, options: PlanOptions): string | null {
  const { accounts = {} } = options;
  if (address === null) return null;
  if (Object.hasOwn(accounts, address.toLowerCase())) return accounts[address.toLowerCase()]!;
  if (/^0x/i.test(address)) return parseAddress(address);
  throw new SheepskinError(
    'invalid_address',
    `${quote(address)} is not a Sui address. Leave it empty to send a claim link, or leave out ` +
      `a column of other addresses ${via(options, 'map', 'COLUMN=ignore')}.`,
  );
}
