// gRPC-web over HTTP, in its binary and its base64 form. Every method here is unary.
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { cors } from 'hono/cors';
import { GRPC_STATUS, Refusal } from '../errors.ts';
import type { Ledger } from '../state/ledger.ts';
import { executionService } from './execution-service.ts';
import { ledgerService } from './ledger-service.ts';
import type { Method } from './method.ts';
import { packageService } from './package-service.ts';
import { stateService } from './state-service.ts';

const MAX_REQUEST_BYTES = 4 * 1024 * 1024;
const [DATA, TRAILER] = [0x00, 0x80];

export function createApp(ledger: Ledger): Hono {
  const services = {
    LedgerService: ledgerService(ledger),
    MovePackageService: packageService(ledger),
    StateService: stateService(ledger),
    TransactionExecutionService: executionService(ledger),
  };
  const methods = new Map<string, Method>(
    Object.entries(services).flatMap(([service, table]) =>
      Object.entries(table).map(([name, run]) => [`sui.rpc.v2.${service}/${name}`, run] as const),
    ),
  );

  const app = new Hono();
  app.use(cors({ exposeHeaders: ['grpc-status', 'grpc-message'] }));
  app.post('/:service/:method', bodyLimit({ maxSize: MAX_REQUEST_BYTES }), async (c) => {
    const contentType = c.req.header('content-type') ?? '';
    if (!/^application\/grpc-web(-text)?(\+proto)?$/.test(contentType)) {
      return c.text('This node speaks gRPC-web with protobuf messages', 415);
    }
    const text = contentType.includes('-text');
    const name = `${c.req.param('service')}/${c.req.param('method')}`;
    c.header('content-type', contentType);
    try {
      const method = methods.get(name);
      if (!method) throw Refusal.unsupported(name);
      const body = Buffer.from(await c.req.arrayBuffer());
      const reply = await method(unframe(text ? Buffer.from(body.toString(), 'base64') : body));
      const frames = Buffer.concat([
        frame(DATA, reply),
        frame(TRAILER, Buffer.from('grpc-status:0\r\n')),
      ]);
      return text ? c.body(frames.toString('base64')) : c.body(frames);
    } catch (error) {
      const status = error instanceof Refusal ? error.status : 'INTERNAL';
      c.header('grpc-status', String(GRPC_STATUS[status]));
      c.header('grpc-message', encodeURIComponent((error as Error).message.slice(0, 1000)));
      return c.body('');
    }
  });
  return app;
}

function frame(kind: number, payload: Uint8Array): Buffer {
  const header = Buffer.alloc(5, kind);
  header.writeUInt32BE(payload.length, 1);
  return Buffer.concat([header, payload]);
}

function unframe(body: Buffer): Uint8Array {
  if (body.length < 5 || body[0] !== DATA || body.readUInt32BE(1) !== body.length - 5) {
    throw new Refusal('InvalidRequest', 'the body is not one uncompressed gRPC frame');
  }
  return new Uint8Array(body.subarray(5));
}
