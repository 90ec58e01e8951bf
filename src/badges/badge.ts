// A degree as an Open Badges 3 credential. The suite cannot hide a field, so the office signs two:
// one without the grade, and one with it.
import { SheepskinError } from '../base/errors.ts';
import type { BadgeDraft } from '../formats/badge-draft.ts';
import { badgeKeyOf, type SigningKeys } from './key.ts';
import { BADGES_CONTEXT, CREDENTIALS_CONTEXT, isProvenBy, proveDocument } from './proof.ts';
import { signedSchema, statusSchema, type Badge } from './schema.ts';
import { STATUS_URL, statusUrl, type BadgeSubject } from './status.ts';

const MAX_BADGE_CHARACTERS = 64 * 1024;

/** Each is JSON text. */
export interface Badges {
  plain: string;
  graded?: string;
}

/** What a badge says, once its signature is known to be its issuer's. */
export interface SignedBadge {
  did: string;
  office: string;
  statusUrl: string;
  student: string;
  title: string;
  description: string;
  grade: string | null;
}

export async function signBadges(
  keys: SigningKeys,
  subject: BadgeSubject,
  draft: BadgeDraft,
): Promise<Badges> {
  const [{ did, secretKey }, status] = [badgeKeyOf(keys), await statusUrl(draft.worker, subject)];
  const sign = async (grade: BadgeDraft['grade']): Promise<string> => {
    const badge = compose({ ...draft, grade }, did, status);
    const proof = await proveDocument(badge, secretKey, badge.validFrom);
    return JSON.stringify({ ...badge, proof: [proof] });
  };
  return { plain: await sign(undefined), ...(draft.grade && { graded: await sign(draft.grade) }) };
}

/** `signed` is undefined if it was altered. Whether its key is an office's is for the chain to say. */
export async function readBadge(given: string): Promise<{ id: string; signed?: SignedBadge }> {
  let json: unknown;
  try {
    if (given.length <= MAX_BADGE_CHARACTERS) json = JSON.parse(given);
  } catch {
    // It is refused below.
  }
  const { id } = statusSchema.safeParse(json).data ?? {};
  if (id === undefined) {
    const message =
      'That is not a badge from Sheepskin: it is not JSON with a status list of ours.';
    throw new SheepskinError('invalid_input', message, { details: { reason: 'not_a_badge' } });
  }
  const { data } = signedSchema.safeParse(json);
  if (!data) return { id };
  const { proof, ...badge } = data;
  if (!(await isProvenBy(badge.issuer.id, badge, [proof].flat()[0]!))) return { id };
  const { identifier, achievement, result } = badge.credentialSubject;
  const url = badge.credentialStatus.statusListCredential;
  const signed = {
    did: badge.issuer.id,
    office: STATUS_URL.exec(url)![1]!,
    statusUrl: url,
    student: identifier[0].identityHash,
    title: achievement.name,
    description: achievement.description,
    grade: result?.[0].value ?? null,
  };
  return { id, signed };
}

function compose(draft: BadgeDraft, did: string, status: string): Badge {
  const { name, student, title, type, year, grade } = draft;
  const newId = (): string => `urn:uuid:${crypto.randomUUID()}`;
  const scale = newId();
  return {
    '@context': [CREDENTIALS_CONTEXT, BADGES_CONTEXT],
    id: newId(),
    type: ['VerifiableCredential', 'OpenBadgeCredential'],
    name: title,
    issuer: { id: did, type: ['Profile'], name },
    // Only the day: the second would pick out the attestation, and so the student's address.
    validFrom: `${new Date().toISOString().slice(0, 10)}T00:00:00Z`,
    credentialSubject: {
      type: ['AchievementSubject'],
      identifier: [
        { type: 'IdentityObject', identityType: 'name', hashed: false, identityHash: student },
      ],
      achievement: {
        id: newId(),
        type: ['Achievement'],
        achievementType: type,
        name: title,
        description: year ? `${title}, ${year}` : title,
        criteria: { narrative: `Attested by ${name}.` },
        ...(grade && {
          resultDescription: [
            {
              id: scale,
              type: ['ResultDescription'],
              name: 'Grade point average',
              resultType: 'GradePointAverage',
              ...(grade.max && { valueMax: grade.max }),
            },
          ],
        }),
      },
      ...(grade && {
        result: [{ type: ['Result'], resultDescription: scale, value: grade.value }],
      }),
    },
    credentialStatus: {
      id: `${status}#0`,
      type: 'BitstringStatusListEntry',
      statusPurpose: 'revocation',
      statusListIndex: '0',
      statusListCredential: status,
    },
  };
}
