// Opens one document of an answer, and judges what it says. An original is decrypted here with the
// answer's own key. Pages go through the worker, as any link's do.

import { toBase64Url } from '../base/bytes.ts';
import { deriveKey } from '../base/symmetric.ts';
import type { Context } from '../context.ts';
import { keysOf } from '../formats/answer.ts';
import { linkKeypair, formatLink } from '../formats/link.ts';
import type { Verification } from '../formats/verification.ts';
import { studentOf, headlineOf, NO_NAME } from '../formats/wording.ts';
import { openRevision, type Opened } from '../reader/open.ts';
import { readSharedAt } from '../seal/approval.ts';
import { asEvidence, judge, readBackground, judgeId } from '../verifier/judge.ts';
import { workerOf } from '../worker-api/inboxes.ts';
import { visit, type Visit } from '../worker-api/visit.ts';
import type { OpeningJob, Opener, Learned } from './model.ts';
import type { Owner } from './owner.ts';
import { recoveredAtOf } from './received.ts';
import type { Entry } from './survey.ts';

export interface Examined {
  verification: Verification;
  /** Only if it is valid, and came as an original. */
  original: Opened | null;
  /** Only if it is valid, and came as pages. */
  pages: { link: string; visit: Visit } | null;
}

export function openOriginal(
  context: Context,
  { credential, secret, bulk }: OpeningJob,
): Promise<Opened> {
  const reader = { signer: linkKeypair(secret) };
  return openRevision({ ...context, bulk }, reader, credential, credential.current);
}

/** With `moment`, it goes by what a survey has just read there, and asks nothing more of the chain. */
export async function examine(
  context: Context,
  owner: Owner,
  entry: Entry,
  { moment, opener }: { moment?: Context; opener?: Opener } = {},
): Promise<Examined> {
  const credential = entry.credential!;
  const { answer } = entry.row;
  const { secret, workerKey } = keysOf(answer!);
  const got: Omit<Examined, 'verification'> = { original: null, pages: null };

  async function fetchClaims(): Promise<string | null> {
    if (!workerKey) {
      const named = [credential.id, context.config.versionId];
      const bulk = moment && { sharedAt: await readSharedAt(moment, named) };
      const job = { credential, secret, bulk };
      got.original = await (opener?.open(job) ?? openOriginal(context, job));
      return got.original.sdJwt;
    }
    const ids = 'ids' in answer!.of ? answer!.of.ids : [credential.id];
    const link = formatLink({ workerUrl: workerOf(context).url, ids, secret, workerKey });
    // As one viewer, all the documents of an answer are one visit in the graduate's log.
    const viewer = toBase64Url(deriveKey(owner.secret, 'viewer'));
    const utcOffset = -new Date().getTimezoneOffset();
    got.pages = {
      link,
      visit: await visit(link, {
        document: entry.document,
        viewer,
        utcOffset,
        onWait: context.onWait,
      }),
    };
    return got.pages.visit.view.presentation;
  }

  const evidence = await asEvidence(fetchClaims());
  const quick =
    moment &&
    (await judge(moment, credential, evidence, {
      standing: ['valid', entry.now],
      background: readBackground(moment, credential, credential.current, Promise.resolve(false)),
    }));
  // The worker may have shown a revision that is newer than the survey.
  const verification =
    quick?.verdict === 'valid' ? quick : await judgeId(context, credential.id, evidence);
  return verification.verdict === 'valid'
    ? { verification, ...got }
    : { verification, original: null, pages: null };
}

export function learnedFrom({ credential, grant }: Entry, verification: Verification): Learned {
  const { verdict, warnings, notAwarded } = verification;
  const isOfContents = verdict === 'tampered' || verdict === 'out_of_scope';
  return {
    revision: verification.credential?.revision ?? credential!.current.number,
    name: isOfContents ? null : (studentOf(verification) ?? null),
    answeredAt: grant!.createdAt,
    recoveredAt: recoveredAtOf(credential!),
    fault: isOfContents ? verdict : null,
    notes: [
      ...(notAwarded ? [`${headlineOf(verification)[1]}.`] : []),
      ...warnings.map(({ code, message }) => (code === 'no_name' ? NO_NAME : message)),
    ],
  };
}
