// Judges a proof: its claims as any others, and then the student's signature over them.
import { SheepskinError } from '../base/errors.ts';
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import { parseProof, readKeyBinding, type Binding, type KeyBinding } from '../formats/proof.ts';
import type { Verification } from '../formats/verification.ts';
import { findCredential, readClock } from '../sui/objects.ts';
import { findRevision } from '../sui/set-aside.ts';
import { isSignedBy, readLogin } from '../sui/signatures.ts';
import { judge, judgeId } from './judge.ts';

export interface ByProof {
  proof: string;
  /** A file that someone was handed, to compare with the issued document. */
  file?: Uint8Array;
  /** If given, the proof must have been made for this audience, or with this nonce. */
  audience?: string;
  nonce?: string;
}

const LAPSES = {
  login_ended: 'the login that signed it has ended',
  holder_moved: 'the credential has moved to another account, and that one did not sign it',
  correction_undone: 'it is of a correction that the institution has since taken back',
};

type Signature =
  | { is: 'good'; binding: Binding }
  | { is: 'lapsed'; reason: keyof typeof LAPSES }
  | { is: 'false' };

export async function verifyProof(context: Context, options: ByProof): Promise<Verification> {
  const proof = parseProof(options.proof);
  const signed = readKeyBinding(proof);
  // The time is read with the credential, so that it says how new this node's view of it is.
  const [credential, seenAt] = await Promise.all([
    findCredential(context, proof.id),
    readClock(context),
  ]);
  const signature: Signature =
    credential && signed ? await checkSignature(context, credential, signed) : { is: 'false' };
  const evidence = {
    presentation: proof.presentation,
    earlier: signed?.earlier ?? [],
    file: options.file,
    forged: signature.is === 'false',
  };
  const report = await (credential
    ? judge(context, credential, evidence)
    : judgeId(context, proof.id, { forged: true }));

  const isDoubted = signature.is !== 'good' || report.verdict === 'tampered';
  if (isDoubted && signed && signed.binding.signedAt > seenAt) {
    throw new SheepskinError(
      'sui_unavailable',
      'The proof says that it is newer than anything that the Sui node has seen, so it could not be checked. Try again later, or through another node.',
    );
  }
  const { revision = 0 } = proof;
  // An earlier release struck out a stolen key's revisions, and left nothing to compare with.
  const isUndone =
    report.verdict === 'tampered' &&
    signature.is !== 'false' &&
    revision < credential!.nextRevision &&
    !(await findRevision(context, credential!, ({ number }) => number === revision));
  if (isUndone)
    checkTerms({ is: 'lapsed', reason: 'correction_undone' }, report.checkedAt, options);
  if (report.verdict === 'valid') checkTerms(signature, report.checkedAt, options);
  return { ...report, proof: signature.is === 'good' ? signature.binding : null };
}

async function checkSignature(
  context: Context,
  credential: Credential,
  signed: KeyBinding,
): Promise<Signature> {
  const { binding } = signed;
  const login = await readLogin(context, signed.signature);
  if (login?.hasEnded) return { is: 'lapsed', reason: 'login_ended' };
  if (credential.claimed && (await isSignedBy(context, signed, credential.holder))) {
    const expiresAt = Math.min(binding.expiresAt, login?.endsAt ?? Infinity);
    return { is: 'good', binding: { ...binding, expiresAt } };
  }
  // The chain does not keep every former address, so any signer may have been the student.
  const { hasMoved, claimChangedAt } = credential;
  const mayHaveHeld =
    hasMoved ||
    binding.signedAt < (claimChangedAt ?? 0) ||
    (!credential.claimed && claimChangedAt !== null);
  return mayHaveHeld && (await isSignedBy(context, signed))
    ? { is: 'lapsed', reason: 'holder_moved' }
    : { is: 'false' };
}

/** These say nothing against the credential, so they are refusals and not verdicts. */
function checkTerms(signature: Signature, now: number, { audience, nonce }: ByProof): void {
  if (signature.is === 'lapsed') {
    throw new SheepskinError(
      'proof_expired',
      `The proof has lapsed: ${LAPSES[signature.reason]}. Ask for a new one.`,
      { details: { reason: signature.reason } },
    );
  }
  if (signature.is === 'false') return;
  const { binding } = signature;
  if (now >= binding.expiresAt) {
    const when = new Date(binding.expiresAt).toISOString();
    throw new SheepskinError('proof_expired', `The proof expired at ${when}. Ask for a new one.`, {
      details: { time: binding.expiresAt },
    });
  }
  if (audience !== undefined && binding.audience !== audience) {
    throw new SheepskinError('proof_misdirected', 'The proof was not made for this audience.');
  }
  if (nonce !== undefined && binding.nonce !== nonce) {
    throw new SheepskinError('proof_misdirected', 'The proof was not made with this nonce.');
  }
}
