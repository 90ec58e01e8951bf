// An amendment keeps a long list like any other claim, though the record has only its digest.
import { SheepskinError } from '../../base/errors.ts';
import type { Credential } from '../../base/model.ts';
import type { Warning } from '../../base/options.ts';
import { digestIfLong } from '../../claims/long.ts';
import { readSdJwt } from '../../claims/sd-jwt.ts';
import { sameValue, type Statement } from '../../claims/statements.ts';
import type { Context } from '../../context.ts';
import type { UnlockedOffice } from '../../institution/office-secrets.ts';
import { COURSES_CLAIM } from '../../transcripts/judgement/findings.ts';
import { readOfficeCopy } from '../copies.ts';
import { coursesIn } from '../importing.ts';
import type { Entry } from './entries.ts';

/** Finds each list in the new document, or else in the office's copy on Walrus. */
export async function restoreLongClaims(
  context: Context,
  keptOffices: UnlockedOffice[],
  credential: Credential,
  { document, source }: Entry,
  kept: Statement[],
): Promise<{ claims: Statement[]; warnings: Warning[] }> {
  const hasCourses = kept.some(({ property }) => property === COURSES_CLAIM);
  const courses = hasCourses ? coursesIn({ ...document, bytes: await source.read() }) : undefined;
  const claims: Statement[] = [];
  let copy: string | undefined;
  for (const { digest, ...claim } of kept) {
    if (digest && courses && digestIfLong(courses) === digest) claim.value = courses;
    else if (digest) {
      copy ??= (await readOfficeCopy(context, keptOffices, credential))?.sdJwt;
      claim.value = (copy && readSdJwt(copy).claims[claim.property]) ?? null;
      if (digestIfLong(claim.value) !== digest) {
        throw new SheepskinError(
          'invalid_claim',
          `The claim ${claim.property} was kept with the document, whose storage has expired. ` +
            'Give it again, import it or drop it.',
        );
      }
    }
    claims.push(claim);
  }
  const listed = claims.find(({ property }) => property === COURSES_CLAIM)?.value;
  const message =
    `${COURSES_CLAIM} is kept as it was, and differs from the courses in ${document.name}. ` +
    'To take them from the file, amend with --import.';
  const isStale = courses && listed && !sameValue(courses, listed);
  return { claims, warnings: isStale ? [{ code: 'not_imported', message }] : [] };
}
