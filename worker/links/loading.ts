// Decrypts a document for a visit, if the isolate has room for it.
import type { SessionKey } from '@mysten/seal';
import { openRevision, type Opened } from '../../src/actions/open.ts';
import type { Context } from '../../src/context.ts';
import { hasCode } from '../../src/errors.ts';
import type { Credential } from '../../src/model.ts';
import { LIMITS, releasePreviewMemory } from '../preview/index.ts';
import { linkEnded } from './admission.ts';
import { SHARED_BYTES, withRoom } from './room.ts';
import { storedSizes } from './sizes.ts';

/** The download, Seal's copies of the ciphertext, and the plaintext. */
const COPIES = 4;
/** Claims and Seal's header, and the padding of a quilt's last column. */
const SLACK_BYTES = 512 * 1024;

/** Gives null for a document that is too large, having downloaded nothing. */
export async function decrypt(
  context: Context,
  session: SessionKey,
  credential: Credential,
  makeRoom: () => void,
): Promise<Opened | null> {
  const { current } = credential;
  const sizes = await storedSizes(context, current.locations);
  const fits = (size: number): boolean => size <= LIMITS.documentBytes + SLACK_BYTES;
  const locations = current.locations.filter((_, index) => fits(sizes[index]!));
  if (locations.length === 0) return null;

  const needed = COPIES * Math.max(...sizes.filter(fits));
  return withRoom(needed, async () => {
    if (needed > SHARED_BYTES) {
      makeRoom();
      releasePreviewMemory();
    }
    try {
      return await openRevision(context, { session }, credential, { ...current, locations });
    } catch (error) {
      throw hasCode(error, 'access_denied') ? linkEnded() : error;
    }
  });
}
