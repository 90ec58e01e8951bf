// Each main operation, under each fault of each service that it uses. Every case must end in the
// right result or a typed error; a slow service never answers, so hanging would fail the test.
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import type { Fault, Service } from '../../sandbox/control-client.ts';
import { SheepskinError, VERDICTS, visit, type SheepskinClient } from '../../src/index.ts';
import { runCli } from '../support/cli.ts';
import { textDocument, useWorld } from '../support/world.ts';
import { actsHappenOnce } from './lost-answers.ts';
import {
  emptyFirstPage,
  inject,
  intercept,
  interfere,
  keyServerBehind,
  loseAnswer,
  noSuchObjects,
  notFound,
  otherObjects,
  type Fired,
} from './wire.ts';

const world = useWorld({ worker: true, orders: true });
afterEach(() => void vi.unstubAllGlobals());

type Group = 'sui' | 'seal' | 'relay' | 'aggregator' | 'worker';

type Listing = 'ListOwnedObjects' | 'ListDynamicFields';

interface Case {
  group: Group;
  name: string;
  apply(): Fired | Promise<Fired>;
  /** The operation must ride it out, and not merely fail cleanly. */
  passing?: boolean;
  /** Only operations that send a transaction or an upload meet it. */
  onWrites?: boolean;
  /** Only operations that make this kind of listing meet it. */
  onListing?: Listing;
}

const SERVICES = {
  sui: ['sui'],
  seal: ['seal-1', 'seal-2'],
  relay: ['relay'],
  aggregator: ['aggregator-1', 'aggregator-2'],
} satisfies Partial<Record<Group, Service[]>>;

const FAULTS: Record<string, Fault> = {
  slow: { kind: 'slow', ms: 3_600_000 },
  dead: { kind: 'dead' },
  'rate-limiting': { kind: 'status', status: 429, retryAfter: 3600 },
  lying: { kind: 'corrupt' },
};

const setFaults = (services: Service[], fault: Fault) => inject(world.control, services, fault);
const onWire = (...fault: Parameters<typeof interfere>) => intercept(world.local.sandbox, ...fault);

const WORKER = /\/v1\/(challenges|visit)/;

const CASES: Case[] = [
  ...Object.entries(SERVICES).flatMap(([group, services]) =>
    Object.entries(FAULTS).map(([name, fault]) => ({
      group: group as Group,
      name,
      // A node is trusted for what objects hold, so only a lie that shows can be expected to fail.
      apply: () =>
        group === 'sui' && name === 'lying'
          ? onWire(/BatchGetObjects/, otherObjects)
          : setFaults(services, fault),
    })),
  ),
  {
    group: 'sui',
    name: 'rate-limiting for a moment',
    passing: true,
    apply: () => setFaults(['sui'], { kind: 'status', status: 429, times: 2 }),
  },
  {
    group: 'sui',
    name: 'not yet showing a new object',
    apply: () => onWire(/BatchGetObjects/, noSuchObjects, 1),
  },
  ...(['ListOwnedObjects', 'ListDynamicFields'] as const).map((method) => ({
    group: 'sui' as const,
    name: `giving ${method} an empty page with more to come`,
    passing: true,
    onListing: method,
    apply: () => onWire(new RegExp(method), emptyFirstPage(method)),
  })),
  {
    group: 'sui',
    name: 'with pruned history',
    passing: true,
    onWrites: true,
    apply: () => onWire(/GetTransaction/, notFound),
  },
  {
    group: 'sui',
    name: 'losing one answer',
    passing: true,
    onWrites: true,
    apply: () => onWire(/ExecuteTransaction/, loseAnswer, 1),
  },
  {
    group: 'sui',
    name: 'losing every answer',
    onWrites: true,
    apply: () => onWire(/ExecuteTransaction/, loseAnswer),
  },
  {
    group: 'seal',
    name: 'stale for a moment',
    passing: true,
    apply: () => onWire(/fetch_key/, keyServerBehind, 3),
  },
  { group: 'seal', name: 'stale', apply: () => onWire(/fetch_key/, keyServerBehind) },
  {
    group: 'relay',
    name: 'losing every answer',
    onWrites: true,
    apply: () => onWire(/blob-upload-relay/, loseAnswer),
  },
  {
    group: 'aggregator',
    name: 'stale, with a 404 just after upload',
    passing: true,
    apply: () => setFaults(SERVICES.aggregator, { kind: 'status', status: 404, times: 1 }),
  },
  {
    group: 'worker',
    name: 'slow',
    apply: () => interfere(WORKER, () => new Promise(() => undefined)),
  },
  {
    group: 'worker',
    name: 'dead',
    apply: () => interfere(WORKER, () => Promise.reject(new TypeError('fetch failed'))),
  },
  {
    group: 'worker',
    name: 'rate-limiting',
    apply: () => interfere(WORKER, async () => new Response('Slow down', { status: 429 })),
  },
  {
    group: 'worker',
    name: 'lying',
    apply: () => interfere(WORKER, async () => Response.json({ verdict: 'valid' })),
  },
];

interface Operation {
  uses: Group[];
  writes?: boolean;
  lists?: Listing[];
  /** Prepares, then gives the attempt, which asserts its own result, and a check for afterwards. */
  prepare(
    client: SheepskinClient,
  ): Promise<{ attempt(): Promise<void>; afterwards?(): Promise<void> }>;
}

let good: { id: string; bytes: Uint8Array };
let revoked: { id: string; proof: string };
let link: string;
let walPerBlob: bigint;
let count = 0;

beforeAll(async () => {
  const { client, alice: signer, registrar } = world;
  const before = await world.balances(registrar);
  good = await world.issue({ to: signer.toSuiAddress() });
  walPerBlob = before.wal - (await world.balances(registrar)).wal;
  ({ link } = await client.share({ signer, id: good.id, duration: '1y' }));
  const { id } = await world.issue();
  revoked = { id, ...(await client.prove({ signer, id, show: ['serial'] })) };
  await client.revoke({ signer: registrar, id });
});

const OPERATIONS: Record<string, Operation> = {
  issue: {
    uses: ['sui', 'seal', 'relay', 'aggregator'],
    writes: true,
    lists: ['ListOwnedObjects'],
    async prepare(client) {
      const { registrar: signer, bob } = world;
      const request = {
        signer,
        to: bob.toSuiAddress(),
        serial: `fault-${++count}`,
        document: textDocument('Diploma'),
      };
      const before = await world.balances(signer);
      return {
        attempt: async () => void (await client.issue(request)),
        async afterwards() {
          const { id } = await patiently(() => client.issue(request));
          expect(await world.client.view.verdict(id)).toBe('valid');
          expect(before.wal - (await world.balances(signer)).wal).toBe(walPerBlob);
        },
      };
    },
  },
  open: {
    uses: ['sui', 'seal', 'aggregator'],
    prepare: async (client) => ({
      attempt: async () =>
        expect((await client.open({ signer: world.alice, id: good.id })).bytes).toEqual(good.bytes),
    }),
  },
  share: {
    uses: ['sui'],
    writes: true,
    async prepare(client) {
      const grants = async () => (await world.client.view.credential(good.id)).grants.length;
      const before = await grants();
      return {
        async attempt() {
          await client.share({ signer: world.alice, id: good.id, duration: '1d' });
          expect(await grants()).toBe(before + 1);
        },
        afterwards: async () => expect(await grants()).toBeLessThanOrEqual(before + 1),
      };
    },
  },
  list: {
    uses: ['sui'],
    lists: ['ListOwnedObjects', 'ListDynamicFields'],
    prepare: async (client) => ({
      async attempt() {
        for (const signer of [world.alice, world.registrar]) {
          const verdicts = new Map(
            (await client.list({ signer })).map(({ id, verdict }) => [id, verdict]),
          );
          expect([verdicts.get(good.id), verdicts.get(revoked.id)]).toEqual(['valid', 'revoked']);
        }
      },
    }),
  },
  'verify a revoked proof': {
    uses: ['sui'],
    prepare: async (client) => ({
      attempt: async () =>
        expect((await client.verify({ proof: revoked.proof })).verdict).toBe('revoked'),
    }),
  },
  'view a link': {
    uses: ['sui', 'seal', 'aggregator', 'worker'],
    prepare: async () => ({
      attempt: async () =>
        expect((await visit(link, { timeoutMs: timeoutMs() })).view.verification.verdict).toBe(
          'valid',
        ),
    }),
  },
  order: {
    uses: ['sui'],
    writes: true,
    lists: ['ListOwnedObjects'],
    async prepare(client) {
      const signer = await world.funded();
      const [{ office: from, fee }] = await world.client.orders.counters();
      const place = () => client.orders.place({ signer, from, fee, reference: 'For a visa' });
      return {
        attempt: async () => void (await place()),
        async afterwards() {
          await patiently(place);
          expect(await world.client.orders.list({ address: signer.toSuiAddress() })).toMatchObject([
            { status: 'paid' },
          ]);
        },
      };
    },
  },
};

/** A short wait where nothing will answer, and the usual one elsewhere, so that a busy machine fails nothing. */
let isSlowCase = false;
const timeoutMs = () => (isSlowCase ? 1000 : 30_000);

async function patiently<T>(action: () => Promise<T>, tries = 5): Promise<T> {
  return action().catch((error: unknown) => {
    if (tries > 1 && error instanceof SheepskinError && error.retryable)
      return patiently(action, tries - 1);
    throw error;
  });
}

describe.each(Object.entries(OPERATIONS))('%s', (_, operation) => {
  const cases = CASES.filter(
    ({ group, onWrites, onListing }) =>
      operation.uses.includes(group) &&
      (operation.writes || !onWrites) &&
      (!onListing || operation.lists?.includes(onListing)),
  );

  test.each(cases)('with the $group $name', async ({ name, apply, passing }) => {
    isSlowCase = name === 'slow';
    const { attempt, afterwards } = await operation.prepare(
      world.clientWith({ timeoutMs: timeoutMs() }),
    );
    const fired = await apply();
    await attempt().catch((error: unknown) => {
      if (passing) throw error;
      expect(error).toMatchObject({ name: 'SheepskinError', kind: 'unavailable' });
    });
    await fired();
    vi.unstubAllGlobals();
    await world.control.clearFaults();
    await afterwards?.();
  });
});

describe('with the network cut', () => actsHappenOnce(world));

test('a node that flips bits in its answers does not make a revoked proof valid', async () => {
  await setFaults(['sui'], { kind: 'corrupt' });
  const outcome = await world
    .clientWith()
    .verify({ proof: revoked.proof })
    .then(
      ({ verdict }) => verdict,
      (error) => error.name,
    );
  expect(['SheepskinError', ...VERDICTS.filter((verdict) => verdict !== 'valid')]).toContain(
    outcome,
  );
});

describe('a local clock', () => {
  async function runAhead(seconds: number, ...args: string[]) {
    const fastClock = `const now = Date.now; Date.now = () => now() + ${seconds * 1000};`;
    vi.stubEnv('NODE_OPTIONS', `--import=data:text/javascript,${encodeURIComponent(fastClock)}`);
    const { status, json } = await runCli(world.home.directory, [...args, '--json']).finally(() =>
      vi.unstubAllEnvs(),
    );
    return { status, ...json };
  }
  const open = (seconds: number) =>
    runAhead(seconds, 'open', good.id, '--as', 'alice', '--out', 'opened.txt');

  test('that is a little fast is allowed for', async () => {
    expect(await open(20)).toMatchObject({ status: 0 });
  });

  test('that is far ahead is named, and is neither a refusal nor a verdict', async () => {
    const error = { message: expect.stringMatching(/clock/) };
    expect(await open(3600)).toMatchObject({ status: 3, error });
    // To this device, that is what a node that has missed a revocation looks like.
    expect(await runAhead(3600, 'verify', good.id)).toMatchObject({ status: 3, error });
  });
});
