import { isValidSuiAddress, normalizeSuiAddress, SUI_TYPE_ARG } from '@mysten/sui/utils';
import { Hono } from 'hono';
import * as z from 'zod';
import { SERVICES, type SandboxNetwork } from './control-client.ts';
import type { Faults } from './faults.ts';
import { enableAliases } from './seal/aliases.ts';
import type { SuiNode } from './sui/index.ts';
import type { WalrusSystem } from './walrus/system.ts';

export interface Controlled {
  node: SuiNode;
  walrus: WalrusSystem;
  faults: Faults;
  network: SandboxNetwork;
}

const Milliseconds = z.int().nonnegative();
const U64 = z
  .union([z.string().regex(/^\d+$/), z.int().nonnegative()])
  .transform(BigInt)
  .pipe(z.bigint().lt(2n ** 64n));
const Address = z
  .string()
  .regex(/^0x./)
  .transform((text) => normalizeSuiAddress(text))
  .refine(isValidSuiAddress, 'Not a Sui address');

const Fault = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal(['dead', 'corrupt']) }),
  z.object({ kind: z.literal('slow'), ms: Milliseconds.lt(2 ** 31) }),
  z.object({
    kind: z.literal('trickle'),
    bytesPerSecond: z.int().positive(),
    stallAfter: z.int().nonnegative().optional(),
  }),
  z.object({
    kind: z.literal('status'),
    status: z.int().min(400).max(599),
    times: z.int().positive().optional(),
    retryAfter: z.int().nonnegative().optional(),
  }),
  z.object({
    kind: z.literal('throttle'),
    requests: z.int().positive(),
    perMs: Milliseconds,
    silent: z.boolean().optional(),
  }),
  z.object({ kind: z.literal('substitute'), blobId: z.string().regex(/^[\w-]{43}([\w-]{7})?$/) }),
]);

/** The other end of `SandboxControl`. */
export function createControl({ node, walrus, faults, network }: Controlled): Hono {
  const app = new Hono();
  const { clock } = node;

  function command<T extends z.ZodRawShape>(
    name: string,
    shape: T,
    run: (input: z.infer<z.ZodObject<T>>) => unknown,
  ): void {
    app.post(`/${name}`, async (c) => {
      // Browsers send Origin with every POST, so no web page gets to mint coins or move time.
      if (c.req.header('Origin') !== undefined) return c.text('Web pages may not call this', 403);
      const input = z.object(shape).safeParse(await c.req.json());
      if (!input.success) return c.text(z.prettifyError(input.error), 400);
      return Response.json(run(input.data) ?? null);
    });
  }

  command('network', {}, () => network);
  command('now', {}, () => clock.now());
  command('advance-clock', { ms: Milliseconds }, ({ ms }) => clock.advance(ms));
  command('freeze-clock', { atMs: Milliseconds.optional() }, ({ atMs }) => clock.freeze(atMs));
  command('resume-clock', {}, () => clock.resume());
  const funds = { address: Address, sui: U64.optional(), wal: U64.optional() };
  for (const how of ['fund', 'deposit'] as const) {
    command(how, funds, ({ address, sui, wal }) => {
      if (sui) node[how](address, SUI_TYPE_ARG, sui);
      if (wal) node[how](address, network.walrus.walType, wal);
    });
  }
  command('congest', { objectId: Address, times: z.int().nonnegative() }, ({ objectId, times }) =>
    node.congest(objectId, times),
  );
  const metadata = z.object({ symbol: z.string(), decimals: z.int().min(0).max(255) }).optional();
  const coins = {
    address: Address,
    coinType: z.string(),
    amount: U64,
    count: z.int().min(1).max(10_000).default(1),
    party: z.boolean().optional(),
    metadata,
  };
  command('mint', coins, (input) => {
    for (let made = 0; made < input.count; made++) {
      node.fund(input.address, input.coinType, input.amount, input.party);
    }
    if (input.metadata) node.describeCoin(input.coinType, input.metadata);
  });
  command('enable-aliases', { address: Address }, ({ address }) => enableAliases(node, address));
  command('upgrade-walrus', {}, () => walrus.upgrade());
  command('set-prices', { storage: U64, write: U64 }, (prices) => walrus.setPrices(prices));
  command('set-fault', { service: z.enum(SERVICES), fault: Fault.nullable() }, (input) => {
    if (input.fault?.kind === 'substitute' && !input.service.startsWith('aggregator')) {
      throw new Error('Only an aggregator can substitute a blob');
    }
    faults.set(input.service, input.fault);
  });
  command('clear-faults', {}, () => faults.clear());
  command('request-counts', {}, () => faults.counts);
  command('fault-counts', {}, () => faults.fired);

  app.onError((error, c) => c.text(error.message, 400));
  return app;
}
