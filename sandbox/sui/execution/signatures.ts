import { SIGNATURE_SCHEME_TO_FLAG, type PublicKey } from '@mysten/sui/cryptography';
import { toBase64 } from '@mysten/sui/utils';
import { verifyTransactionSignature } from '@mysten/sui/verify';
import { QuickEd25519Key } from '../../ed25519.ts';
import { Refusal } from '../errors.ts';
import type { Transaction } from './transaction.ts';

/** The sender must have signed, and the sponsor if there is one, and nobody else. */
export async function checkSignatures(
  { bytes, sender, gas }: Transaction,
  signatures: Uint8Array[],
): Promise<void> {
  const required = new Set([sender, gas.owner]);
  if (signatures.length !== required.size) {
    const detail = `expected ${required.size} signatures, got ${signatures.length}`;
    throw new Refusal('SignerSignatureNumberMismatch', detail);
  }
  for (const signature of signatures) {
    if (signature[0] === SIGNATURE_SCHEME_TO_FLAG.ZkLogin) throw Refusal.unsupported('zkLogin');
    const key = await signerOf(bytes, signature).catch(() => {
      throw new Refusal('InvalidSignature', 'a signature does not verify');
    });
    required.delete(key.toSuiAddress());
  }
  for (const address of required) {
    throw new Refusal('SignerSignatureAbsent', `${address} has not signed`);
  }
}

async function signerOf(bytes: Uint8Array, signature: Uint8Array): Promise<PublicKey> {
  if (signature[0] === SIGNATURE_SCHEME_TO_FLAG.ED25519) {
    // After the flag come 64 bytes of signature, and then the key.
    const key = new QuickEd25519Key(signature.subarray(65));
    if (await key.verifyTransaction(bytes, signature.subarray(1, 65))) return key;
  }
  return verifyTransactionSignature(bytes, toBase64(signature));
}
