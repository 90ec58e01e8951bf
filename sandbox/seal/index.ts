import { bcs } from '@mysten/sui/bcs';
import { fromHex, normalizeSuiAddress, toBase64 } from '@mysten/sui/utils';
import { Hono, type Context } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { cors } from 'hono/cors';
import { HTTPException } from 'hono/http-exception';
import * as z from 'zod';
import { seededAddress, seededScalar } from '../seed.ts';
import type { SuiNode } from '../sui/index.ts';
import { hasAliases } from './aliases.ts';
import { Refusal } from './errors.ts';
import { encryptKey, MasterKey } from './master-key.ts';
import { checkSdk, KeyRequest, parsePolicyCalls, pointOfG1, type PolicyCalls } from './request.ts';
import { checkSession } from './session.ts';

/** The release of the real key server whose behaviour this follows. */
const VERSION = '0.6.10';
const MAX_BODY_BYTES = 180 * 1024;
const MAX_CHAIN_LAG_MS = 120_000;

export interface KeyServerOptions {
  name: string;
  url: string;
  seed: string;
  /** The package that defines `key_server::KeyServer`. */
  packageId: string;
  /** Poses as a committee's aggregator, which wants this in `X-API-Key`. */
  apiKey?: string;
}

export interface KeyServer {
  objectId: string;
  app: Hono;
}

/** An open Seal key server, with its object on chain pointing at `url`. */
export function createKeyServer(node: SuiNode, options: KeyServerOptions): KeyServer {
  const objectId = seededAddress(options.seed, options.name);
  const master = new MasterKey(seededScalar(options.seed, options.name));
  register(node, objectId, master.publicKey, options);
  let pop: string | undefined;

  const app = new Hono();
  app.use(cors({ exposeHeaders: ['*'] }));
  // The rest of the body goes unread, so the connection is no good for another request.
  const onError = (c: Context): Response => c.text('Too large', 413, { Connection: 'close' });
  app.use('/v1/*', bodyLimit({ maxSize: MAX_BODY_BYTES, onError }), async (c, next) => {
    if (options.apiKey && c.req.header('X-API-Key') !== options.apiKey) {
      return c.text('The API key is missing or wrong', 401);
    }
    checkSdk(c.req.header('Client-Sdk-Version'), c.req.header('Client-Sdk-Type'));
    await next();
    c.header('X-KeyServer-Version', VERSION);
  });

  app.get('/v1/service', (c) => {
    if (normalizeSuiAddress(c.req.query('service_id') ?? '') !== objectId) {
      throw new Refusal('InvalidServiceId', 'This server has another object ID');
    }
    pop ??= toBase64(master.proveFor(fromHex(objectId)));
    return c.json({ service_id: objectId, pop });
  });

  app.post('/v1/fetch_key', async (c) => {
    const body = KeyRequest.safeParse(await c.req.json().catch(() => undefined));
    if (!body.success) return c.text(z.prettifyError(body.error), 422);
    const request = body.data;

    const calls = parsePolicyCalls(request.ptb);
    // Identities and sessions name a package's first version, whichever one is called.
    const packageId = node.firstVersionOf(calls.packageId);
    if (!packageId) throw new Refusal('InvalidPackage', `No package is at ${calls.packageId}`);
    await checkSession(request, packageId);
    if (hasAliases(node, request.certificate.user)) {
      throw new Refusal('InvalidSignature', 'Invalid user signature');
    }
    checkPolicy(node, calls, request.certificate.user);

    const recipient = pointOfG1(request.enc_key);
    const decryption_keys = calls.identities.map((identity) => {
      const id = Buffer.concat([fromHex(packageId), identity]);
      return { id: [...id], encrypted_key: encryptKey(master.derive(id), recipient).map(toBase64) };
    });
    return c.json({ decryption_keys });
  });

  app.onError((error) => {
    if (error instanceof HTTPException) return error.getResponse();
    return (error instanceof Refusal ? error : new Refusal('Failure', error.message)).toResponse();
  });
  return { objectId, app };
}

function checkPolicy(node: SuiNode, { program }: PolicyCalls, user: string): void {
  const result = node.simulate(program, user);
  if (result.outcome === 'invalid-input') throw new Refusal('InvalidParameter', result.message);
  if (Date.now() - node.clock.now() > MAX_CHAIN_LAG_MS) {
    throw new Refusal('Failure', "The chain's clock has been frozen for over two minutes");
  }
  if (result.outcome === 'missing-function') throw new Refusal('InvalidPTB', result.message);
  if (result.outcome === 'failed') throw new Refusal('NoAccess', result.message);
}

const KeyServerObject = bcs.struct('KeyServer', {
  id: bcs.Address,
  first_version: bcs.u64(),
  last_version: bcs.u64(),
});

const KeyServerV2 = bcs.struct('KeyServerV2', {
  name: bcs.string(),
  key_type: bcs.u8(),
  pk: bcs.byteVector(),
  server_type: bcs.enum('ServerType', {
    Independent: bcs.string(),
    // The version, the threshold, and the members, of whom none is listed.
    Committee: bcs.tuple([bcs.u32(), bcs.u16(), bcs.byteVector()]),
  }),
});

/** Runs at every start, since the port may have changed. */
function register(node: SuiNode, id: string, pk: Uint8Array, options: KeyServerOptions): void {
  const { name, url, packageId } = options;
  node.writeObject({
    type: `${packageId}::key_server::KeyServer`,
    contents: KeyServerObject.serialize({ id, first_version: 2, last_version: 2 }).toBytes(),
    owner: { address: seededAddress(options.seed, `${name}/operator`) },
  });
  const details = KeyServerV2.serialize({
    name,
    key_type: 0,
    pk,
    server_type: options.apiKey ? { Committee: [0, 1, []] } : { Independent: url },
  });
  node.writeField(
    id,
    { type: 'u64', bcs: bcs.u64().serialize(2).toBytes() },
    { type: `${packageId}::key_server::KeyServerV2`, bcs: details.toBytes() },
  );
}
