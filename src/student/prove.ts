import type { Signer } from '@mysten/sui/cryptography';
import { hasCode, SheepskinError } from '../base/errors.ts';
import { parseDuration, parseLabel, type Duration } from '../base/input.ts';
import type { Credential, Revision } from '../base/model.ts';
import type { CredentialOptions, Warning } from '../base/options.ts';
import { findVoucher, originsOf, vouchersFor } from '../claims/authorship.ts';
import { readSdJwt } from '../claims/sd-jwt.ts';
import { present, touches } from '../claims/selection.ts';
import type { Context } from '../context.ts';
import { parseProof, readKeyBinding, signProof } from '../formats/proof.ts';
import { openRevision } from '../reader/open.ts';
import { readAuthors, readClock, readCredential } from '../sui/objects.ts';
import { readLogin } from '../sui/signatures.ts';

const MAX_LIFETIME_MS = parseDuration('5y');

export interface ProveOptions extends CredentialOptions {
  /** Claims, groups of them (`degree`), parts of one (`courses.0.code`), `serial` or `document`. */
  show: string[];
  /** Defaults to 30 days. */
  duration?: Duration;
  /** A verifier's own name and challenge, which make the proof useless to anyone else. */
  audience?: string;
  nonce?: string;
}

export interface Proved {
  proof: string;
  expiresAt: number;
  warnings: Warning[];
}

/** Costs nothing and leaves no trace on chain. What it shows cannot be taken back. */
export async function prove(
  context: Context,
  { signer, show, ...options }: ProveOptions,
): Promise<Proved> {
  const lifetime = parseDuration(options.duration ?? '30d');
  if (lifetime < 1000 || lifetime > MAX_LIFETIME_MS) {
    throw new SheepskinError('invalid_duration', 'A proof lasts from one second to five years.');
  }
  const [audience = null, nonce = null] = (['audience', 'nonce'] as const).map((name) => {
    const text = options[name];
    return text === undefined ? null : parseLabel(name, text, 500);
  });
  const credential = await readCredential(context, options.id);
  if (credential.holder !== signer.toSuiAddress()) {
    throw new SheepskinError('not_authorized', 'Only the student can make a proof.');
  }

  const { sdJwt } = await openRevision(context, { signer }, credential, credential.current);
  const signedAt = await readClock(context);
  // A JWT counts in whole seconds.
  const expiresAt = Math.floor((signedAt + lifetime) / 1000) * 1000;
  const binding = { signedAt, expiresAt, audience, nonce };
  const presentation = await present(sdJwt, show);
  const { earlier, warnings } = await showEarlier(context, signer, credential, presentation, show);
  const proof = await signProof(signer, presentation, binding, earlier);

  const login = await readLogin(context, readKeyBinding(parseProof(proof))!.signature);
  if (!login || login.endsAt >= expiresAt) return { proof, expiresAt, warnings };
  const message =
    `This proof stops working when your login ends, at about ${new Date(login.endsAt).toISOString()}, ` +
    'which is sooner than you asked. A link lasts as long as you choose.';
  return {
    proof,
    expiresAt: login.endsAt,
    warnings: [...warnings, { code: 'outlasts_login', message, details: { time: login.endsAt } }],
  };
}

/** Only the student can open the revisions that vouch for a claim which an amendment carried. */
async function showEarlier(
  context: Context,
  signer: Signer,
  credential: Credential,
  presentation: string,
  show: string[],
): Promise<{ earlier: string[]; warnings: Warning[] }> {
  if (credential.revisions.length === 1) return { earlier: [], warnings: [] };
  const authors = await readAuthors(context, credential.federation, credential.revisions);
  const amender = authors.pop()!.issuer;
  const origins = originsOf(presentation);
  const opened = new Map<Revision, string | undefined>();
  const earlier = new Map<Revision, string[]>();
  const unconfirmed = new Set<string>();

  for (const [name, value] of Object.entries(readSdJwt(presentation).claims)) {
    const isSealed = credential.current.claims.some(
      (it) => it.property === name && it.value === null,
    );
    // A group such as `degree` would pick other claims too.
    const names = show
      .filter((it) => touches(it, name))
      .map((it) => (it.length < name.length ? name : it));
    for (const revision of (isSealed && vouchersFor(amender, authors, name, value)) || []) {
      if (findVoucher(origins, revision, name, value)) continue;
      if (!opened.has(revision))
        opened.set(revision, await tryToOpen(context, signer, credential, revision));
      const sdJwt = opened.get(revision);
      // A value that differs there is not for the verifier to see.
      const same = sdJwt && (await present(sdJwt, names).catch(() => undefined));
      if (same && findVoucher([same], revision, name, value)) {
        earlier.set(revision, [...(earlier.get(revision) ?? []), ...names]);
      } else unconfirmed.add(name);
    }
  }
  const subject = [...unconfirmed].join(', ');
  const message =
    `The office that last amended this credential is not accredited for ${subject}, ` +
    'and no earlier revision that is still stored confirms it. This proof will not verify: make one without it.';
  return {
    earlier: await Promise.all([...earlier].map(([it, names]) => present(opened.get(it)!, names))),
    warnings:
      unconfirmed.size > 0 ? [{ code: 'claims_unconfirmed', message, details: { subject } }] : [],
  };
}

async function tryToOpen(
  context: Context,
  signer: Signer,
  credential: Credential,
  revision: Revision,
): Promise<string | undefined> {
  try {
    return (await openRevision(context, { signer }, credential, revision)).sdJwt;
  } catch (error) {
    if (hasCode(error, 'storage_expired', 'invalid_config', 'key_servers_unavailable', 'tampered'))
      return undefined;
    throw error;
  }
}
