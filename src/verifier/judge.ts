// Judges a credential, with whatever was disclosed of it and any copy in hand.
import { toHex } from '@mysten/sui/utils';
import { equalBytes, sha256 } from '../base/bytes.ts';
import { hasCode, SheepskinError } from '../base/errors.ts';
import type { Accreditation, Credential, Federation, Revision, Verdict } from '../base/model.ts';
import { commitmentOf, readSdJwt, type Disclosed } from '../claims/sd-jwt.ts';
import type { Context } from '../context.ts';
import {
  compareDigest,
  type CredentialDetails,
  type Verification,
} from '../formats/verification.ts';
import { readChain } from '../sui/members.ts';
import { findCredential, readClock, readFederation } from '../sui/objects.ts';
import { findRevision } from '../sui/set-aside.ts';
import { readVerdict } from '../sui/views.ts';
import { readStoredUntil } from '../walrus/leases.ts';
import { claimsOf, lifeOf, toMember, withVerdict } from './report.ts';
import { withinScope } from './scope.ts';
import { hasNewer } from './newer.ts';

export interface Evidence {
  /** An SD-JWT with any of its disclosures. */
  presentation?: string;
  /** From a proof: the same claims in earlier revisions. */
  earlier?: string[];
  file?: Uint8Array;
  /** Set when the caller has already found the evidence to be false. */
  forged?: boolean;
}

/** Who stands behind a revision, how long it is stored, and whether a later term exists. */
export interface Background {
  federation: Federation;
  chain: Accreditation[];
  amendedBy: Accreditation[] | null;
  storedUntil: number | null;
  newer: boolean;
}

/** What the caller has just asked the chain about the current revision, for evidence of that one. */
export interface Known {
  standing: [verdict: Verdict, checkedAt: number];
  background: Promise<Background>;
}

export async function readBackground(
  context: Context,
  credential: Credential,
  revision: Revision,
  hasLaterTerm = hasNewer(context, credential),
): Promise<Background> {
  const first = credential.revisions[0]!;
  const [federation, chain, amendedBy, [storedUntil = null], newer] = await Promise.all([
    readFederation(context, credential.federation),
    readChain(context, credential.federation, first.issuer),
    revision.issuer === first.issuer
      ? null
      : readChain(context, credential.federation, revision.issuer),
    readStoredUntil(context, [revision]),
    hasLaterTerm,
  ]);
  const isSameOffice = amendedBy?.at(-1)!.number === chain.at(-1)!.number;
  return { federation, chain, amendedBy: isSameOffice ? null : amendedBy, storedUntil, newer };
}

/** A stored document that is not what was issued is evidence too, and no failure to check. */
export async function asEvidence(presentation: Promise<string | null>): Promise<Evidence> {
  try {
    return { presentation: (await presentation) ?? undefined };
  } catch (error) {
    if (hasCode(error, 'tampered')) return { forged: true };
    throw error;
  }
}

export async function judgeId(
  context: Context,
  id: string,
  evidence: Evidence = {},
): Promise<Verification> {
  const credential = await findCredential(context, id);
  if (credential) return judge(context, credential, evidence);
  const report = {
    id,
    checkedAt: await readClock(context),
    credential: null,
    copy: null,
    proof: null,
  };
  return withVerdict(report, 'not_found');
}

export async function judge(
  context: Context,
  credential: Credential,
  { presentation, earlier, file, forged = false }: Evidence,
  known?: Known,
): Promise<Verification> {
  const commitment = presentation === undefined ? undefined : commitmentOf(presentation);
  const shown =
    commitment &&
    (await findRevision(context, credential, (it) => equalBytes(it.commitment, commitment)));
  const revision = shown ?? credential.current;
  const disclosed =
    shown && presentation && !forged ? authentic(presentation, credential, shown) : undefined;
  const isForged = forged || (presentation !== undefined && !disclosed);

  const [[standing, checkedAt], { federation, chain, amendedBy, storedUntil, newer }] =
    await Promise.all([
      known?.standing ??
        Promise.all([
          readVerdict(context, { ...credential, commitment: shown?.commitment }),
          readClock(context),
        ]),
      known?.background ?? readBackground(context, credential, revision),
    ]);
  const copy = file && disclosed ? await compareCopy(file, disclosed) : null;

  const issuer = (amendedBy ?? chain).at(-1)!;
  const inScope =
    disclosed &&
    presentation !== undefined &&
    (await withinScope(context, credential, {
      revision,
      issuer,
      presentation,
      disclosed,
      earlier,
    }));

  let verdict: Verdict = standing;
  if (standing !== 'untrusted_federation' && (isForged || copy === 'differs')) verdict = 'tampered';
  else if (
    ['valid', 'superseded', 'holder_unconfirmed'].includes(standing) &&
    disclosed &&
    !inScope
  )
    verdict = 'out_of_scope';
  else if (standing === 'valid' && copy === 'earlier') verdict = 'superseded';

  const details: CredentialDetails = {
    ...lifeOf(credential, revision, standing),
    storedUntil,
    federation: { id: federation.id, name: federation.name },
    chain: chain.map((member) => toMember(member, checkedAt)),
    amendedBy: amendedBy && amendedBy.map((member) => toMember(member, checkedAt)),
    ...claimsOf(federation, revision, inScope || disclosed),
    fingerprint: disclosed?.document.sha256,
  };
  return withVerdict(
    { id: credential.id, checkedAt, newer, credential: details, copy, proof: null },
    verdict,
  );
}

/** The disclosed claims, unless they were altered, or contradict what the same issuer put on chain. */
function authentic(
  presentation: string,
  { id }: Credential,
  revision: Revision,
): Disclosed | undefined {
  try {
    const disclosed = readSdJwt(presentation);
    const agrees = revision.claims.every(
      ({ property, value }) =>
        value === null ||
        !Object.hasOwn(disclosed.claims, property) ||
        disclosed.claims[property] === value,
    );
    return disclosed.id === id && agrees ? disclosed : undefined;
  } catch (error) {
    if (hasCode(error, 'tampered')) return undefined;
    throw error;
  }
}

async function compareCopy(
  file: Uint8Array,
  { document }: Disclosed,
): Promise<Verification['copy']> {
  if (document.sha256 === undefined) {
    const message = 'This proof does not show the document, so no file can be checked against it.';
    throw new SheepskinError('invalid_input', message);
  }
  return compareDigest(toHex(await sha256(file)), document);
}
