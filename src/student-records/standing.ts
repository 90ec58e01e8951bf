// Holds, and the account that the office has confirmed. Each is safe to repeat.
import { SheepskinError } from '../base/errors.ts';
import { parseLabel, quote, parseAddress } from '../base/input.ts';
import type { Warning } from '../base/options.ts';
import type { Context } from '../context.ts';
import { heldIn, seatOf } from '../office/records/account.ts';
import type { Deed } from '../office/records/notes.ts';
import {
  checkMayWrite,
  describeFile,
  openFile,
  readFile,
  writeNote,
  type OpenFile,
  type StudentOptions,
} from './file.ts';
import type { StudentFile } from './model.ts';
import { MAX_HOLDS } from './notices.ts';

const MAX_REASON_BYTES = 200;

export type Changed = StudentFile & { warnings: Warning[] };

export interface HoldOptions extends StudentOptions {
  /** Only the office and the student can read it. */
  reason: string;
}

export async function hold(context: Context, options: HoldOptions): Promise<Changed> {
  const reason = parseLabel('reason', options.reason, MAX_REASON_BYTES);
  const file = await openFile(context, options);
  if (file.person.holds.filter((it) => it.reason !== reason).length >= MAX_HOLDS)
    throw new SheepskinError(
      'wrong_state',
      `A student has at most ${MAX_HOLDS} holds. Release one first.`,
    );
  return change(context, file, { act: 'hold', reason });
}

export async function release(
  context: Context,
  options: StudentOptions & Partial<HoldOptions>,
): Promise<Changed> {
  const reason =
    options.reason === undefined
      ? undefined
      : parseLabel('reason', options.reason, MAX_REASON_BYTES);
  const file = await openFile(context, options);
  const reasons = file.person.holds.map((it) => it.reason);
  if (reason && reasons.length > 0 && !reasons.includes(reason)) {
    const message = `This student has no hold ${quote(reason)}. They have: ${reasons.map(quote).join(', ')}.`;
    throw new SheepskinError('not_found', message);
  }
  return change(context, file, reasons.length > 0 ? { act: 'release', reason } : undefined);
}

export async function confirm(
  context: Context,
  options: StudentOptions & { account: string },
): Promise<Changed> {
  const account = parseAddress(options.account);
  const file = await openFile(context, options);
  const seen = heldIn(file.person.credentials)
    .filter(({ holder, facts }) => holder !== account && !facts.seated)
    .map(seatOf);
  return change(context, file, { act: 'confirm_account', account, seen });
}

async function change(context: Context, file: OpenFile, deed?: Deed): Promise<Changed> {
  await checkMayWrite(context, file);
  const written = deed && (await writeNote(context, file, deed));
  const after = await readFile(context, file.registrar, file.keptOffices, file.person.serial);
  const message =
    'This student has no confirmed account that holds a credential, so their page cannot show the hold. Tell them yourself, or place it again once they have one.';
  const isUntold = written && !written.isTold && after.person.holds.length > 0;
  return {
    ...(await describeFile(context, after)),
    warnings: isUntold ? [{ code: 'student_not_told', message }] : [],
  };
}
