// Tells apart the things that a verifier may be handed.
import { looksLikeLink } from './link.ts';
import { looksLikeProof } from './proof.ts';
import { parseStatusAddress, type StatusAddress } from './status-address.ts';
import { looksLikeBadge } from './verification.ts';

/** `reported` is set for the address on a report. */
export type Subject =
  | { badge: string }
  | { proof: string }
  | { link: string }
  | { id: string; reported?: StatusAddress };

/** Goes by the shape alone, and takes whatever has no other for an ID. */
export function identifySubject(text: string): Subject {
  if (looksLikeBadge(text)) return { badge: text };
  const reported = parseStatusAddress(text);
  if (reported) return { id: reported.id, reported };
  // A proof may come as the fragment of the checking page's address.
  const fragment = text.slice(text.indexOf('#') + 1);
  if (looksLikeProof(fragment)) return { proof: fragment };
  return looksLikeLink(text) ? { link: text } : { id: text };
}
