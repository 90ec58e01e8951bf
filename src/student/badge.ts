import { SheepskinError } from '../base/errors.ts';
import type { CredentialOptions, Warning } from '../base/options.ts';
import { readSdJwt } from '../claims/sd-jwt.ts';
import type { Context } from '../context.ts';
import { badgeCommitmentOf } from '../formats/record.ts';
import { BADGE_DOUBTS } from '../formats/wording.ts';
import { exposedUntil } from '../institution/badge-issuers.ts';
import { openRevision } from '../reader/open.ts';
import { readCredential } from '../sui/objects.ts';
import { readVerdict } from '../sui/views.ts';

/** For the student to read before they export one. */
export const BADGE_NOTICE =
  'A badge is a copy that cannot be taken back. Anyone who gets the file can read your name and ' +
  'degree in it, pass it on, and check it for good. Ending a share does not end it.';

export interface BadgeOptions extends CredentialOptions {
  withGrade?: boolean;
}

export interface ExportedBadge {
  /** An Open Badges 3 credential, as JSON. */
  badge: string;
  warnings: Warning[];
}

export async function exportBadge(
  context: Context,
  { signer, id, withGrade = false }: BadgeOptions,
): Promise<ExportedBadge> {
  const credential = await readCredential(context, id);
  if (credential.holder !== signer.toSuiAddress()) {
    throw new SheepskinError('not_authorized', 'Only the student can export a badge.');
  }
  const { sdJwt } = await openRevision(context, { signer }, credential, credential.current);
  const { badges } = readSdJwt(sdJwt);
  if (!badges) {
    const message = 'This credential has no badge. Ask your registrar to amend it with one.';
    throw new SheepskinError('not_found', message, { details: { reason: 'no_badge' } });
  }
  const badge = withGrade ? badges.graded : badges.plain;
  if (!badge)
    throw new SheepskinError('not_found', 'This credential has no grade to include.', {
      details: { reason: 'no_grade' },
    });
  const verdict = await readVerdict(context, credential);
  const message = `The credential's verdict is ${verdict}, so verifiers will show the badge as revoked.`;
  const warnings: Warning[] =
    verdict === 'valid' ? [] : [{ code: 'not_in_good_standing', message, details: { verdict } }];
  const isCommitted = badgeCommitmentOf(credential.current) !== null;
  const { issuer, issuedAt } = credential.current;
  if (issuedAt < (await exposedUntil(context, credential.federation, issuer))) {
    warnings.push(doubt(isCommitted ? 'badge_unlisted' : 'badge_exposed'));
  } else if (!isCommitted) warnings.push(doubt('badge_unconfirmed'));
  return { badge: JSON.stringify(JSON.parse(badge), null, 2), warnings };
}

function doubt(code: keyof typeof BADGE_DOUBTS): Warning {
  return { code, message: BADGE_DOUBTS[code] };
}
