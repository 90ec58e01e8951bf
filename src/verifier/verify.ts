import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../base/errors.ts';
import { parseId } from '../base/input.ts';
import type { Context } from '../context.ts';
import { parseStatusAddress } from '../formats/status-address.ts';
import type { Verification } from '../formats/verification.ts';
import { CORRECTED_SINCE_REPORT, EXPLANATIONS } from '../formats/wording.ts';
import { openRevision } from '../reader/open.ts';
import { readCredential } from '../sui/objects.ts';
import { findRevision } from '../sui/set-aside.ts';
import { readVerdict } from '../sui/views.ts';
import { verifyBadge, type ByBadge } from './badges.ts';
import { asEvidence, judgeId } from './judge.ts';
import { verifyLink, type ByLink } from './links.ts';
import { verifyProof, type ByProof } from './proofs.ts';

interface ById {
  /** A credential's ID, or the address on a report. */
  id: string;
  /** A file that someone was handed, to compare with the issued document. */
  file?: Uint8Array;
  /** Needed only to check a file: an account that can open the credential. */
  signer?: Signer;
  /** The `sdJwt` that `open` gave, to have its sealed claims checked and reported. */
  presentation?: string;
}

export type VerifyOptions = ById | ByLink | ByProof | ByBadge;

/** Needs no key and no gas. If a service cannot be reached it throws, and gives no verdict. */
export async function verify(context: Context, options: VerifyOptions): Promise<Verification> {
  if ('badge' in options) return verifyBadge(context, options.badge);
  if ('proof' in options) return verifyProof(context, options);
  if ('link' in options) return verifyLink(context, options);
  const { id, revision } = parseStatusAddress(options.id) ?? { id: parseId(options.id) };
  const now = await verifyId(context, { ...options, id });
  // A corrected credential is still valid, but is no longer what an earlier report says.
  const isCorrected = revision !== undefined && now.credential?.revision !== revision;
  if (now.verdict !== 'valid' || !isCorrected) return now;
  if (await wasStolenKeys(context, id, revision))
    return { ...now, verdict: 'issuer_compromised', explanation: EXPLANATIONS.issuer_compromised };
  return { ...now, verdict: 'superseded', explanation: CORRECTED_SINCE_REPORT };
}

async function wasStolenKeys(context: Context, id: string, number: number): Promise<boolean> {
  const credential = await readCredential(context, id);
  const revision = await findRevision(context, credential, (it) => it.number === number);
  // An earlier release struck out a stolen key's revisions.
  if (!revision) return number < credential.nextRevision;
  const { commitment } = revision;
  return (await readVerdict(context, { ...credential, commitment })) === 'issuer_compromised';
}

async function verifyId(context: Context, options: ById): Promise<Verification> {
  const { id, file, signer, presentation } = options;
  if (presentation !== undefined) return judgeId(context, id, { presentation, file });
  const report = await judgeId(context, id);
  if (!file || report.verdict !== 'valid') return report;
  if (!signer) {
    throw new SheepskinError(
      'invalid_input',
      "The document's digest is sealed, so checking a file takes a link, a proof that shows the " +
        'document, or an account that can open the credential.',
    );
  }
  const credential = await readCredential(context, id);
  const opening = openRevision(context, { signer }, credential, credential.current);
  const evidence = await asEvidence(opening.then(({ sdJwt }) => sdJwt));
  return judgeId(context, id, { ...evidence, file });
}
