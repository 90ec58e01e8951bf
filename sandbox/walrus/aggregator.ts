import { Hono, type Context } from 'hono';
import { cors } from 'hono/cors';
import { HTTPException } from 'hono/http-exception';
import { PatchId, Quilt, type Patch } from './quilt.ts';
import type { StorageNodes } from './storage-nodes.ts';

const QUILTS_KEPT = 4;

/** Each reason, with its HTTP status and the name that Walrus gives that status. */
const ERRORS = {
  INVALID_ID: [400, 'INVALID_ARGUMENT'],
  BLOB_NOT_FOUND: [404, 'NOT_FOUND'],
  QUILT_PATCH_NOT_FOUND: [404, 'NOT_FOUND'],
  INVALID_BYTE_RANGE: [416, 'RANGE_NOT_SATISFIABLE'],
  INTERNAL: [500, 'INTERNAL'],
  UNSUPPORTED: [501, 'UNIMPLEMENTED'],
} as const;

const [FLAG, NUMBER] = [/^(true|false)$/, /^\d+$/];

function failure(reason: keyof typeof ERRORS, message: string): Response {
  const [code, status] = ERRORS[reason];
  const details = [{ '@type': 'ErrorInfo', reason, domain: 'daemon.walrus.space', metadata: {} }];
  return Response.json({ error: { status, code, message, details } }, { status: code });
}

function refuse(reason: keyof typeof ERRORS, message: string): never {
  throw new HTTPException(ERRORS[reason][0], { res: failure(reason, message) });
}

/** Walrus takes no query parameter on these routes that it does not know. Patches ignore theirs. */
function checkQuery(c: Context, known: Record<string, RegExp>): void {
  for (const [name, values] of Object.entries(c.req.queries())) {
    if (Object.hasOwn(known, name) && known[name]!.test(String(values))) continue;
    throw new HTTPException(400, { message: `The query string has a bad field, ${name}` });
  }
}

/** The read side of Walrus's HTTP API. */
export function createAggregator(storage: StorageNodes): Hono {
  function readBlob(blobId: string): Buffer<ArrayBuffer> {
    decodeId(blobId, 32);
    return storage.read(blobId) ?? refuse('BLOB_NOT_FOUND', `Walrus has no blob ${blobId}`);
  }

  const quilts = new Map<string, Quilt>();

  /** A class's quilt is large, and is asked for once for each of its documents. */
  function readQuilt(id: string): Quilt {
    const quilt =
      (storage.has(id) && quilts.get(id)) || new Quilt(id, readBlob(id), storage.shards);
    quilts.delete(id);
    quilts.set(id, quilt);
    if (quilts.size > QUILTS_KEPT) quilts.delete(quilts.keys().next().value!);
    return quilt;
  }

  function sendPatch(c: Context, quiltId: string, wanted: (patch: Patch) => boolean): Response {
    const quilt = readQuilt(quiltId);
    const patch =
      quilt.patches.find(wanted) ?? refuse('QUILT_PATCH_NOT_FOUND', 'The quilt has no such patch');
    if (/^[ -~]+$/.test(patch.identifier)) c.header('X-Quilt-Patch-Identifier', patch.identifier);
    return send(c, quiltId, quilt.contents(patch));
  }

  const app = new Hono();
  app.use(cors());

  app.get('/v1/blobs/by-quilt-patch-id/:id', (c) => {
    const id = c.req.param('id');
    return sendPatch(c, PatchId.parse(decodeId(id, 37)).quiltId, (patch) => patch.id === id);
  });

  app.get('/v1/blobs/by-quilt-id/:id/:identifier', (c) => {
    const { id, identifier } = c.req.param();
    return sendPatch(c, id, (patch) => patch.identifier === identifier);
  });

  app.get('/v1/quilts/:id/patches', (c) => {
    const { patches } = readQuilt(c.req.param('id'));
    return c.json(patches.map(({ id, identifier, tags }) => ({ identifier, patch_id: id, tags })));
  });

  app.get('/v1/blobs/:id/byte-range', (c) => {
    checkQuery(c, { start: NUMBER, length: NUMBER });
    const blob = readBlob(c.req.param('id'));
    const start = Number(c.req.query('start'));
    return send(c, c.req.param('id'), slice(blob, start, start + Number(c.req.query('length'))));
  });

  app.get('/v1/blobs/:id', (c) => {
    checkQuery(c, { strict_consistency_check: FLAG, skip_consistency_check: FLAG });
    const id = c.req.param('id');
    const blob = readBlob(id);
    const range = c.req.header('Range');
    if (range === undefined) return send(c, id, blob);

    const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(range) ?? [];
    const part = slice(blob, Number(first), Number(last) + 1);
    c.header('Content-Range', `bytes ${Number(first)}-${Number(last)}/${blob.length}`);
    c.status(206);
    return send(c, id, part);
  });

  app.notFound((c) => failure('UNSUPPORTED', `The sandbox has no ${c.req.method} ${c.req.path}`));
  app.onError((error) =>
    error instanceof HTTPException ? error.getResponse() : failure('INTERNAL', error.message),
  );
  return app;
}

function decodeId(id: string, length: number): Uint8Array {
  const bytes = Buffer.from(id, 'base64url');
  if (bytes.length !== length || bytes.toString('base64url') !== id) {
    refuse('INVALID_ID', `${id} is not ${length} bytes in base64url`);
  }
  return new Uint8Array(bytes);
}

function slice(blob: Buffer<ArrayBuffer>, start: number, end: number): Buffer<ArrayBuffer> {
  if (![start, end].every(Number.isInteger) || start < 0 || start >= end || end > blob.length) {
    refuse('INVALID_BYTE_RANGE', `Ask for one closed range within ${blob.length} bytes`);
  }
  return blob.subarray(start, end);
}

function send(c: Context, blobId: string, bytes: Buffer<ArrayBuffer>): Response {
  const accept = c.req.header('Accept');
  c.header('Content-Type', accept && !accept.includes('*') ? accept : 'application/octet-stream');
  c.header('Cache-Control', 'public, max-age=86400, stale-while-revalidate=3600');
  c.header('X-Content-Type-Options', 'nosniff');
  c.header('ETag', blobId);
  return c.body(bytes);
}
