// A degree as an Open Badges 3 credential. The suite cannot hide a field, so the office signs two:
// one without the grade, and one with it.
import { toHex } from '@mysten/sui/utils';
import { sha256, utf8 } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import type { BadgeDraft } from '../formats/badge-draft.ts';
import { badgeKeyOf, type SigningKeys } from './key.ts';
import {
  BADGES_CONTEXT,
  CREDENTIALS_CONTEXT,
  isProvenBy,
  proveDocument,
  type Proof,
} from './proof.ts';
import { signedSchema, statusSchema, type Badge } from './schema.ts';
import { commitTo, newStatusAddress, STATUS_URL, type BadgeSubject } from './status.ts';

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
  /** In hex. */
  digest: string;
  student: string;
  title: string;
  description: string;
  grade: string | null;
}

/** `commitment` is for the revision's record. */
export async function signBadges(
  keys: SigningKeys,
  subject: BadgeSubject,
  draft: BadgeDraft,
): Promise<Badges & { commitment: Uint8Array }> {
  const { did, secretKey } = badgeKeyOf(keys);
  const status = await newStatusAddress(draft.worker, subject);
  const digests: Uint8Array[] = [];
  const sign = async (grade: BadgeDraft['grade']): Promise<string> => {
    const badge = compose({ ...draft, grade }, did, status.url);
    const proof = await proveDocument(badge, secretKey, badge.validFrom);
    digests.push(await digestOf(proof));
    return JSON.stringify({ ...badge, proof: [proof] });
  };
  const plain = await sign(undefined);
  const graded = draft.grade && (await sign(draft.grade));
  return { plain, ...(graded && { graded }), commitment: await commitTo(status, digests) };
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
  const { proof: proofs, ...badge } = data;
  const proof = [proofs].flat()[0]!;
  if (!(await isProvenBy(badge.issuer.id, badge, proof))) return { id };
  const { identifier, achievement, result } = badge.credentialSubject;
  const url = badge.credentialStatus.statusListCredential;
  const signed = {
    did: badge.issuer.id,
    office: STATUS_URL.exec(url)![1]!,
    statusUrl: url,
    digest: toHex(await digestOf(proof)),
    student: identifier[0].identityHash,
    title: achievement.name,
    description: achievement.description,
    grade: result?.[0].value ?? null,
  };
  return { id, signed };
}

/** A key and its signature stand for all that was signed, however a wallet has laid out the JSON. */
function digestOf({ verificationMethod, proofValue }: Proof): Promise<Uint8Array> {
  return sha256(utf8(`${verificationMethod} ${proofValue}`));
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
