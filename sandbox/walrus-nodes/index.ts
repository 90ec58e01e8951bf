// The storage nodes' own HTTP interface, as far as the Walrus SDK uses it for permanent blobs.
import { toBase64 } from '@mysten/sui/utils';
import { Hono, type Context } from 'hono';
import { cors } from 'hono/cors';
import { HTTPException } from 'hono/http-exception';
import type { SuiNode } from '../sui/index.ts';
import type { Walrus } from '../walrus/index.ts';
import { Coder, SLIVER_TYPES, type Encoded, type SliverType } from './coding.ts';
import { registerNodes } from './pools.ts';
import { Upload } from './uploads.ts';

const BLOB = '/v1/blobs/:id{[\\w-]{43}}';
const SLIVER = `${BLOB}/slivers/:pair{\\d+}/:type`;
/** Slivers take several times a blob's room, so only those of the latest blobs stay in memory. */
const REMEMBERED = 4;

/** One app for each of the committee's nodes, to be served at `urls`. */
export function createNodes(node: SuiNode, { system, storage }: Walrus, urls: string[]): Hono[] {
  registerNodes(
    node,
    system,
    urls.map((url) => url.replace('http://', '')),
  );
  const coder = new Coder(storage.shards);
  const [uploads, encodings] = [new Map<string, Upload>(), new Map<string, Encoded>()];

  function uploadOf(blobId: string): Upload {
    if (!storage.isRegistered(blobId)) refuse(400, 'NOT_REGISTERED');
    return remember(uploads, blobId, () => new Upload(blobId, coder));
  }

  function stored(blobId: string): Encoded {
    if (!storage.has(blobId)) refuse(404, 'BLOB_NOT_FOUND');
    return remember(encodings, blobId, () => coder.encode(storage.read(blobId)!));
  }

  return system.committee.assignment().map(([, shards], index) => {
    const holds = (blobId: string, pair: number): boolean =>
      pair < coder.shards && shards.includes(coder.shardOf(blobId, pair));

    function sliverOf(c: Context): { blobId: string; pair: number; type: SliverType } {
      const [blobId, pair] = [c.req.param('id')!, Number(c.req.param('pair'))];
      const type = SLIVER_TYPES.find((name) => name === c.req.param('type'));
      if (!type) refuse(400, 'INVALID_SLIVER');
      if (!holds(blobId, pair)) refuse(400, 'SHARD_NOT_ASSIGNED');
      return { blobId, pair, type };
    }

    const app = new Hono().use(cors());
    app.get(`${BLOB}/metadata`, (c) => {
      const { blobId, metadata } = stored(c.req.param('id'));
      return bytes(Buffer.concat([Buffer.from(blobId, 'base64url'), metadata]));
    });
    app.get(SLIVER, (c) => {
      const { blobId, pair, type } = sliverOf(c);
      return bytes(stored(blobId)[type][pair]!);
    });

    app.get(`${BLOB}/metadata/status`, (c) =>
      status(uploads.get(c.req.param('id'))?.metadata.has(index)),
    );
    app.get(`${SLIVER}/status`, (c) => {
      const { blobId, pair, type } = sliverOf(c);
      return status(uploads.get(blobId)?.slivers[type].has(pair));
    });
    app.put(`${BLOB}/metadata`, async (c) => {
      const body = new Uint8Array(await c.req.arrayBuffer());
      uploadOf(c.req.param('id')).metadata.set(index, body);
      return success('metadata stored');
    });
    app.put(SLIVER, async (c) => {
      const body = new Uint8Array(await c.req.arrayBuffer());
      const { blobId, pair, type } = sliverOf(c);
      const upload = uploadOf(blobId);
      if (!upload.metadata.has(index)) refuse(400, 'METADATA_NOT_FOUND');
      upload.add(type, pair, body);
      return success('sliver stored');
    });

    app.get(`${BLOB}/confirmation/permanent`, async (c) => {
      const blobId = c.req.param('id');
      const pairs = [...Array(coder.shards).keys()].filter((pair) => holds(blobId, pair));
      const blob = await uploadOf(blobId).check(index, pairs);
      if (typeof blob === 'string') refuse(400, blob);
      storage.keep(blobId, blob);
      const { message, signature } = system.committee.confirm(system.epoch, blobId, undefined, [
        index,
      ]);
      return success({
        signed: { serializedMessage: toBase64(message), signature: toBase64(signature) },
      });
    });

    app.notFound((c) => c.text(`${c.req.path} is not supported by the sandbox`, 501));
    return app;
  });
}

function remember<T>(cache: Map<string, T>, key: string, make: () => T): T {
  const value = cache.get(key) ?? make();
  cache.delete(key);
  cache.set(key, value);
  if (cache.size > REMEMBERED) cache.delete(cache.keys().next().value!);
  return value;
}

function bytes(body: Uint8Array): Response {
  const headers = { 'Content-Type': 'application/octet-stream' };
  return new Response(body as Uint8Array<ArrayBuffer>, { headers });
}

function status(isStored = false): Response {
  return success(isStored ? 'Stored' : 'Nonexistent');
}

function success(data: unknown): Response {
  return Response.json({ success: { code: 200, data } });
}

function refuse(code: 400 | 404, reason: string): never {
  const error = { code, message: reason, details: [{ '@type': 'ErrorInfo', reason }] };
  throw new HTTPException(code, { res: Response.json({ error }, { status: code }) });
}
