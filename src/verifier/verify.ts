import type { Signer } from '@mysten/sui/cryptography';
import { hasCode, SheepskinError } from '../base/errors.ts';
import { parseId } from '../base/input.ts';
import type { Context } from '../context.ts';
import { documentOf, parseLink } from '../formats/link.ts';
import type { Verification } from '../formats/verification.ts';
import { openRevision } from '../reader/open.ts';
import { readCredential } from '../sui/objects.ts';
import { visit, type VisitOptions } from '../worker-api/visit.ts';
import { verifyBadge, type ByBadge } from './badges.ts';
import { judgeId } from './judge.ts';
import { verifyProof, type ByProof } from './proofs.ts';

interface Copy {
  /** A file that someone was handed, to compare with the issued document. */
  file?: Uint8Array;
}

interface ById extends Copy {
  id: string;
  /** Needed only to check a file: an account that can open the credential. */
  signer?: Signer;
  /** The `sdJwt` that `open` gave, to have its sealed claims checked and reported. */
  presentation?: string;
}

interface ByLink extends Copy, Pick<VisitOptions, 'document' | 'pin' | 'viewer'> {
  link: string;
}

export type VerifyOptions = ById | ByLink | ByProof | ByBadge;

/** Needs no key and no gas. If a service cannot be reached it throws, and gives no verdict. */
export async function verify(context: Context, options: VerifyOptions): Promise<Verification> {
  if ('badge' in options) return verifyBadge(context, options.badge);
  if ('proof' in options) return verifyProof(context, options);
  return 'link' in options ? verifyLink(context, options) : verifyId(context, options);
}

async function verifyId(context: Context, options: ById): Promise<Verification> {
  const { id, file, signer, presentation } = options;
  if (presentation !== undefined) return judgeId(context, parseId(id), { presentation, file });
  const report = await judgeId(context, parseId(id));
  if (!file || report.verdict !== 'valid') return report;
  if (!signer) {
    throw new SheepskinError(
      'invalid_input',
      "The document's digest is sealed, so checking a file takes a link, a proof that shows the " +
        'document, or an account that can open the credential.',
    );
  }
  const credential = await readCredential(context, id);
  return judgeWith(context, report.id, file, async () => {
    return (await openRevision(context, { signer }, credential, credential.current)).sdJwt;
  });
}

/** The worker only supplies the disclosures. They are checked against the chain from here. */
async function verifyLink(context: Context, options: ByLink): Promise<Verification> {
  const { link, file, document, pin, viewer } = options;
  const report = await judgeId(context, documentOf(parseLink(link), document));
  if (report.verdict !== 'valid') return report;
  return judgeWith(context, report.id, file, async () => {
    const timeoutMs = 8 * context.config.timeoutMs;
    const { view } = await visit(link, { document, pin, viewer, timeoutMs });
    if (view.presentation !== null || !file) return view.presentation ?? undefined;
    const message = 'The document is too large for a link to check a copy. Ask for a proof.';
    throw new SheepskinError('document_too_large', message);
  });
}

async function judgeWith(
  context: Context,
  id: string,
  file: Uint8Array | undefined,
  obtain: () => Promise<string | undefined>,
): Promise<Verification> {
  let presentation: string | undefined;
  try {
    presentation = await obtain();
  } catch (error) {
    if (hasCode(error, 'tampered')) return judgeId(context, id, { forged: true });
    throw error;
  }
  return judgeId(context, id, { presentation, file });
}
