// A search as a token that only an office's people can read, so that it can stand in a page's address.
import * as z from 'zod';
import { fromBase64Url, toBase64Url } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import { deriveKey, lock, unlock } from '../base/symmetric.ts';
import type { Context } from '../context.ts';
import type { IssuerOptions } from '../office/choosing.ts';
import { unlockKeptOffices } from '../office/registrar.ts';
import { workplacesOf } from './workplaces.ts';
import { padded, unpadded } from '../formats/sealed-note.ts';

const SUBJECT = 'search';
/** So that a token's length does not give away a name's. */
const PADDED_TO = 128;

export interface SearchLock {
  lock(search: Record<string, string>): Promise<string>;
  /** Gives `undefined` for a token of another office, or one that was cut short or altered. */
  unlock(token: string): Promise<Record<string, string> | undefined>;
}

export async function searchLockOf(context: Context, options: IssuerOptions): Promise<SearchLock> {
  const keys: Uint8Array[] = [];
  for (const registrar of await workplacesOf(context, options)) {
    const { keptOffices } = await unlockKeptOffices(context, registrar, { isReadOnly: true });
    keys.push(...keptOffices.map((it) => deriveKey(it.keys.secret, 'searches')));
  }
  return {
    async lock(search) {
      const [newest] = keys;
      if (!newest) throw new SheepskinError('wrong_state', 'This office has no records to search.');
      return toBase64Url(await lock(newest, SUBJECT, padded(search, PADDED_TO)));
    },
    async unlock(token) {
      if (!/^[\w-]+$/.test(token) || token.length % 4 === 1) return undefined;
      for (const key of keys) {
        const json = await unlock(key, SUBJECT, fromBase64Url(token));
        if (json) return unpadded(json, z.record(z.string(), z.string()));
      }
      return undefined;
    },
  };
}
