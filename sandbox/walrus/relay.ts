import { hash } from 'node:crypto';
import { bcs } from '@mysten/sui/bcs';
import { normalizeStructTag, normalizeSuiAddress, SUI_TYPE_ARG } from '@mysten/sui/utils';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { cors } from 'hono/cors';
import { HTTPException } from 'hono/http-exception';
import * as z from 'zod';
import type { SuiNode } from '../sui/index.ts';
import type { StorageNodes } from './storage-nodes.ts';

const TIP_MIST = 105;
const MAX_TIP_AGE_MS = 60 * 60 * 1000;
/** The relay asks a node of its own for the tip's transaction, and nodes prune their history. */
const HISTORY_MS = 24 * 60 * 60 * 1000;
/** All that a real relay says, whether its Sui node or the storage nodes failed it. */
const INTERNAL = 'internal client error';
const MAX_BODY_BYTES = 2 ** 30;

const Bytes32 = z.string().regex(/^[\w-]{43}$/, 'Not 32 bytes in base64url');

const Upload = z.object({
  blob_id: Bytes32,
  tx_id: z.string().optional(),
  nonce: Bytes32.optional(),
  deletable_blob_object: z
    .string()
    .regex(/^0x[0-9a-f]{1,64}$/i)
    .transform((id) => normalizeSuiAddress(id))
    .optional(),
  encoding_type: z.literal('RS2').optional(),
});

function refuse(status: 400 | 401 | 402 | 500, message: string): never {
  throw new HTTPException(status, { message });
}

/** An upload relay that asks for a tip, paid to `tipAddress`. */
export function createRelay(node: SuiNode, storage: StorageNodes, tipAddress: string): Hono {
  /** The tip is public, so its transaction must commit to this blob and to a secret nonce. */
  function checkTip({ tx_id, nonce }: z.infer<typeof Upload>, blob: Uint8Array): void {
    if (!tx_id || !nonce) refuse(400, 'This relay takes a tip, so it needs tx_id and nonce');
    const transaction = node.getTransaction(tx_id);
    const age = transaction ? node.clock.now() - transaction.timestampMs : Infinity;
    if (!transaction || age > HISTORY_MS) refuse(500, INTERNAL);
    if (age > MAX_TIP_AGE_MS) refuse(400, 'The transaction that paid the tip is over an hour old');

    const tip = transaction.balanceChanges.find(
      ({ address, coinType }) =>
        address === tipAddress && coinType === normalizeStructTag(SUI_TYPE_ARG),
    );
    if (!tip || BigInt(tip.amount) < TIP_MIST) refuse(402, `The tip is ${TIP_MIST} MIST`);

    const commitment = Buffer.concat([
      hash('sha256', blob, 'buffer'),
      hash('sha256', Buffer.from(nonce, 'base64url'), 'buffer'),
      bcs.u64().serialize(blob.length).toBytes(),
    ]);
    if (transaction.inputs[0]?.Pure?.bytes !== commitment.toString('base64')) {
      refuse(401, "The transaction's first input does not commit to this blob and nonce");
    }
  }

  function checkBlobId(blobId: string, blob: Uint8Array): void {
    let actual: string;
    try {
      actual = storage.blobIdOf(blob);
    } catch {
      refuse(400, `${storage.shards} shards cannot encode ${blob.length} bytes`);
    }
    if (actual !== blobId) refuse(400, `The blob's ID is ${actual}, not ${blobId}`);
  }

  const app = new Hono();
  app.use(cors());

  app.get('/v1/tip-config', (c) =>
    c.json({ send_tip: { address: tipAddress, kind: { const: TIP_MIST } } }),
  );

  app.post('/v1/blob-upload-relay', bodyLimit({ maxSize: MAX_BODY_BYTES }), async (c) => {
    const blob = new Uint8Array(await c.req.arrayBuffer());
    const query = Upload.safeParse(c.req.query());
    if (!query.success) refuse(400, z.prettifyError(query.error));
    const { blob_id, deletable_blob_object } = query.data;

    checkTip(query.data, blob);
    checkBlobId(blob_id, blob);
    const { signers, message, signature } =
      storage.store(blob_id, blob, deletable_blob_object) ?? refuse(500, INTERNAL);
    return c.json({
      blob_id: [...Buffer.from(blob_id, 'base64url')],
      confirmation_certificate: {
        signers,
        serialized_message: [...message],
        signature: Buffer.from(signature).toString('base64'),
      },
    });
  });
  return app;
}
