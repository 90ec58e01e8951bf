// An inbox's answers, from this machine's cache and from what the worker has had since.

import type { Signer } from '@mysten/sui/cryptography';
import { fromBase64Url } from '../base/bytes.ts';
import { SealedCache } from '../base/sealed-cache.ts';
import type { Context } from '../context.ts';
import { inboxKeys, openAnswer } from '../formats/answer.ts';
import type { Addressee } from '../student/delivery.ts';
import type { InboxContents } from '../worker-api/inboxes.ts';
import type { Row } from './model.ts';
import { type Owner, readOwner } from './owner.ts';
import { readContents, openRequest } from './requests.ts';

export interface Contents {
  owner: Owner;
  /** By ID. */
  requests: Map<string, Addressee>;
  rows: Row[];
  /** Keeps the rows as they are now. Replace one that changes, since the cache goes by identity. */
  save(): Promise<void>;
}

export async function readInbox(context: Context, signer: Signer): Promise<Contents> {
  const owner = await readOwner(context, signer);
  const cache = new SealedCache<number, Row>(context.cache, [owner.secret], 'inbox');
  const [kept, keys] = await Promise.all([cache.load(), inboxKeys(owner.secret)]);
  let last = kept?.seen ?? 0;
  const all = [...(kept?.rows ?? [])];
  let page: InboxContents;
  do {
    page = await readContents(context, owner, last);
    for (const { number, request, sealed } of page.answers) {
      const answer = await openAnswer(keys, request, fromBase64Url(sealed));
      all.push({ number, request, answer: answer ?? null, learned: {} });
      last = number;
    }
  } while (page.hasMore && page.answers.length > 0);

  const opened = await Promise.all(page.requests.map((it) => openRequest(context, owner, it)));
  const requests = new Map(opened.map((it) => [it.request.id, it]));
  const rows = all.filter(({ request }) => requests.has(request));
  // Without its cache, an inbox is only read in full again.
  return { owner, requests, rows, save: () => cache.save(last, rows).catch(() => undefined) };
}
