// What a visit learns from its document, and the verdict on it.
import type { Credential, Verification } from '../../src/common.ts';
import type { Terms, View } from '../../src/links.ts';
import {
  judge,
  picks,
  present,
  readBackground,
  readSdJwt,
  type Context,
  type Opened,
} from '../../src/server.ts';
import type { Admitted } from './admission.ts';
import type { Copies } from './sizes.ts';

/** It is made only once the key servers have given the visit's own session the document's key. */
export interface Loaded {
  /** As it was then. It says what to ask the chain about, and decides nothing. */
  credential: Credential;
  copies: Copies;
  /** Null, like the presentation, if the document is too large to decrypt here. */
  fileName: string | null;
  /** The SD-JWT with only what the terms show. */
  presentation: string | null;
  verification: Verification;
  preview?: View['preview'];
}

interface Wanted {
  admitted: Admitted;
  terms: Terms;
  copies: Copies;
  opened: Opened | null;
}

export async function load(context: Context, wanted: Wanted): Promise<Loaded> {
  const { admitted, terms, copies, opened } = wanted;
  const presentation = opened && (await presentationOf(opened, terms));
  const verification = await judgeAdmitted(context, admitted, presentation);
  const { credential } = admitted;
  return { credential, copies, fileName: opened?.name ?? null, presentation, verification };
}

export function judgeAdmitted(
  context: Context,
  { credential, verdict, now, newer }: Admitted,
  presentation: string | null,
): Promise<Verification> {
  const background = readBackground(context, credential, credential.current, newer);
  const evidence = { presentation: presentation ?? undefined };
  return judge(context, credential, evidence, { standing: [verdict, now], background });
}

function presentationOf({ sdJwt, claims }: Opened, { show }: Terms): Promise<string> {
  // An amendment may have removed a claim that the terms name.
  const disclosed = readSdJwt(sdJwt);
  const names = (show ?? Object.keys(claims)).filter((name) => picks(disclosed, name));
  return present(sdJwt, [...names, 'document']);
}
