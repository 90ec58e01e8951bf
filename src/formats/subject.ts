// Tells apart the things that a verifier may be handed.
import { SheepskinError } from '../base/errors.ts';
import { looksLikeLink } from './link.ts';
import { looksLikeProof } from './pasted.ts';
import { parseStatusAddress } from './status-address.ts';
import { looksLikeBadge } from './verification.ts';
import { MISCOPIED } from './wording.ts';

/** An `id` may be the address on a report. */
export type Subject = { badge: string } | { proof: string } | { link: string } | { id: string };

/** Goes by the shape alone. */
export function identifySubject(text: string): Subject {
  if (looksLikeBadge(text)) return { badge: text };
  if (looksLikeProof(text)) return { proof: text };
  if (parseStatusAddress(text)) return { id: text };
  if (looksLikeLink(text)) return { link: text };
  const message = `${MISCOPIED.unrecognised} An ID is 0x and 64 hexadecimal digits.`;
  throw new SheepskinError('invalid_input', message, { details: { reason: 'unrecognised' } });
}
