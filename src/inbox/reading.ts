// One document of one answer, for someone to read.
import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../base/errors.ts';
import type { Context } from '../context.ts';
import type { Verification } from '../formats/verification.ts';
import { atOneMoment } from '../sui/once.ts';
import { judgeId } from '../verifier/judge.ts';
import { readInbox } from './contents.ts';
import { fileNameOf } from './layout.ts';
import type { Received } from './model.ts';
import { examine, learnedFrom, type Examined } from './opening.ts';
import { accessEnded, isOpen, receivedOf, remarksOn } from './received.ts';
import { survey, type Entry } from './survey.ts';

const UNOPENED = { original: null, pages: null };

export interface OpenAnswerOptions {
  signer: Signer;
  answer: number;
  /** Counting from 1. */
  document?: number;
}

export interface OpenedAnswer extends Omit<Examined, 'verification'> {
  received: Received;
  /** Null unless the credential's verdict is the answer's too. `received` then says why. */
  verification: Verification | null;
  /** Those of `received.notes` that are on the answer, and so are not in `verification`. */
  remarks: string[];
  /** What a pull would name the original. Its own name, such as transcript.pdf, is the same for every applicant. */
  file: string | null;
}

/** Everything is asked of the chain afresh. Fails with `link_ended` once access is over. */
export async function openReceived(
  context: Context,
  { signer, answer, document = 1 }: OpenAnswerOptions,
): Promise<OpenedAnswer> {
  const contents = await readInbox(context, signer);
  const rows = contents.rows.filter(({ number }) => number === answer);
  const entry = (await survey(atOneMoment(context), contents, rows)).find(
    (it) => it.document === document,
  );
  if (!entry) {
    throw new SheepskinError(
      'not_found',
      rows.length > 0
        ? `Answer ${answer} has no document ${document}.`
        : `This inbox has no answer ${answer}.`,
    );
  }
  if (entry.standing !== 'valid') {
    const isShared = entry.credential && (entry.grant ?? entry.learned);
    return shown(
      entry,
      isShared && { verification: await judgeId(context, entry.id!), ...UNOPENED },
    );
  }
  if (!isOpen(entry)) throw accessEnded(entry);
  const examined = await examine(context, contents.owner, entry);
  const learned = learnedFrom(entry, examined.verification);
  const standing = learned.fault ? entry.standing : examined.verification.verdict;
  return shown({ ...entry, learned, standing }, examined);
}

/** The credential may have changed since the survey, and then neither its verdict nor its document is given. */
async function shown(entry: Entry, examined: Examined | undefined): Promise<OpenedAnswer> {
  const received = receivedOf(entry);
  const isAgreed = examined?.verification.verdict === received.verdict;
  const given = isAgreed ? examined : { verification: null, ...UNOPENED };
  const file = given.original && (await fileNameOf(received, given.original.mediaType));
  return { received, remarks: remarksOn(entry), file, ...given };
}
