// Decrypts a document for a visit, and judges it.
import type { SessionKey } from '@mysten/seal';
import type { SuiClientTypes } from '@mysten/sui/client';
import type { Transaction } from '@mysten/sui/transactions';
import { openRevision, type Opened } from '../../src/actions/open.ts';
import { readChain, readClock, readFederation } from '../../src/chain/objects.ts';
import { readVerdict } from '../../src/chain/views.ts';
import { readSdJwt } from '../../src/claims/sd-jwt.ts';
import { picks, present } from '../../src/claims/selection.ts';
import type { Context } from '../../src/context.ts';
import { hasCode } from '../../src/errors.ts';
import type { Terms } from '../../src/formats/terms.ts';
import type { Credential } from '../../src/model.ts';
import { readStoredUntil } from '../../src/storage/leases.ts';
import { judge } from '../../src/verification/judge.ts';
import type { Verification } from '../../src/verification/report.ts';
import type { Preview } from '../preview/index.ts';
import { linkEnded } from './admission.ts';
import type { Copies } from './sizes.ts';

export interface Loaded {
  copies: Copies;
  /** Null, like the presentation, if it is too large to decrypt here. */
  opened: Opened | null;
  /** The SD-JWT with only what the terms show. */
  presentation: string | null;
  verification: Verification;
  preview?: Preview;
}

interface Wanted {
  session: SessionKey;
  credential: Credential;
  terms: Terms;
  copies: Copies;
}

export async function load(context: Context, wanted: Wanted): Promise<Loaded> {
  const { session, credential, terms, copies } = wanted;
  const judging = readingAhead(context, credential);
  const revision = { ...credential.current, locations: copies.locations };
  const opened =
    copies.locations.length === 0
      ? null
      : await openRevision(context, { session }, credential, revision).catch((error: unknown) => {
          throw hasCode(error, 'access_denied') ? linkEnded() : error;
        });
  const presentation = opened && (await presentationOf(opened, terms));
  const verification = await judge(judging, credential, {
    presentation: presentation ?? undefined,
  });
  return { copies, opened, presentation, verification };
}

/** A context for one verdict, whose questions are asked while the key servers are at work. */
function readingAhead(context: Context, credential: Credential): Context {
  const { core } = context.sui;
  const answers = new Map<string, Promise<unknown>>();
  function once(question: unknown, ask: () => Promise<unknown>): Promise<unknown> {
    const key = JSON.stringify(question);
    const answer = answers.get(key) ?? ask();
    answers.set(key, answer);
    answer.catch(() => answers.delete(key));
    return answer;
  }
  const getObjects = (options: SuiClientTypes.GetObjectsOptions): Promise<unknown> =>
    once(options, () => core.getObjects(options));
  const simulateTransaction = (options: { transaction: Transaction }): Promise<unknown> =>
    once(options.transaction.getData(), () => core.simulateTransaction(options));
  const sui = { core: { getObjects, simulateTransaction } } as unknown as Context['sui'];
  const ahead = { ...context, sui };
  // A failure here is met again, and reported, when the verdict asks.
  void Promise.allSettled([
    readVerdict(ahead, { ...credential, commitment: credential.current.commitment }),
    readClock(ahead),
    readFederation(ahead, credential.federation),
    readChain(ahead, credential.federation, credential.revisions[0]!.issuer),
    readStoredUntil(ahead, [credential.current]),
  ]);
  return ahead;
}

function presentationOf({ sdJwt, claims }: Opened, { show }: Terms): Promise<string> {
  // An amendment may have removed a claim that the terms name.
  const disclosed = readSdJwt(sdJwt);
  const names = (show ?? Object.keys(claims)).filter((name) => picks(disclosed, name));
  return present(sdJwt, [...names, 'document']);
}
