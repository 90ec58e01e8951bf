import { readFile } from 'node:fs/promises';
import { bcs } from '@mysten/sui/bcs';
import { decodeSuiPrivateKey, messageWithIntent } from '@mysten/sui/cryptography';
import { toHex } from '@mysten/sui/utils';
import { blake2b } from '@noble/hashes/blake2.js';
import { expect, test } from 'vitest';
import { toBase64Url, utf8 } from '../../src/base/bytes.ts';
import { linkKeypair, newLinkSecret, parseLink } from '../../src/formats/link.ts';
import { termsKey } from '../../src/formats/terms.ts';

const PAGE = new URL('../../docs/reference/opening-a-link.md', import.meta.url);

test("the docs' test vector for opening a link is what the SDK works out", async () => {
  const vector = JSON.parse(/```json([^`]+)```/.exec(await readFile(PAGE, 'utf8'))![1]!);
  const { ids, secret, workerKey } = parseLink(vector.link);
  const key = linkKeypair(secret);
  const message = utf8(vector.message);
  const sized = bcs.byteVector().serialize(message).toBytes();
  const withIntent = messageWithIntent('PersonalMessage', sized);
  expect(vector).toEqual({
    link: vector.link,
    ids,
    secret: toHex(secret),
    workerKey: toBase64Url(workerKey),
    seed: toHex(decodeSuiPrivateKey(key.getSecretKey()).secretKey),
    linkKey: toBase64Url(key.getPublicKey().toRawBytes()),
    termsKey: toBase64Url(termsKey(secret)),
    message: vector.message,
    prefix: toHex(withIntent.slice(0, -message.length)),
    digest: toHex(blake2b(withIntent, { dkLen: 32 })),
    signature: (await key.signPersonalMessage(message)).signature,
  });
  expect(secret.slice(26)).toEqual(newLinkSecret(ids.length).slice(26));
});
