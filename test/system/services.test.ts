import { SuiGrpcClient } from '@mysten/sui/grpc';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import type { Fault, Service } from '../../sandbox/control-client.ts';
import { SheepskinClient } from '../../src/index.ts';
import { issueDishonestly } from '../support/dishonest.ts';
import { ANY_TOKEN, usePaidNode } from '../support/paid-node.ts';
import { DAY, failure, textDocument, useWorld } from '../support/world.ts';
import { cachedAbsence, inject, interfere } from './wire.ts';

const world = useWorld();
const paid = usePaidNode(() => world.config.suiUrl);
let diploma: { id: string; bytes: Uint8Array };
let other: { blobId: string };

beforeAll(async () => {
  diploma = await world.issue();
  other = await world.issue();
});

const breaks = (services: Service[], fault: Fault) => inject(world.control, services, fault);
const open = (signer = world.alice) => world.clientWith().open({ signer, id: diploma.id });

describe('key servers', () => {
  test.each(['dead', 'corrupt'] as const)('with one %s, everything works', async (kind) => {
    await breaks(['seal-1'], { kind });
    const client = world.clientWith();
    const { alice, employer, registrar } = world;
    const document = textDocument('Issued in a storm');
    const { id } = await client.issue({
      signer: registrar,
      to: alice.toSuiAddress(),
      serial: kind,
      document,
    });
    await expect(client.open({ signer: employer, id })).rejects.toMatchObject(
      failure('access_denied'),
    );
    await client.grant({ signer: alice, id, to: employer.toSuiAddress(), duration: '1d' });
    expect((await client.open({ signer: employer, id })).bytes).toEqual(document.bytes);
  });

  test.each(['dead', 'corrupt'] as const)(
    'with two %s, the error says so and is not a denial',
    async (kind) => {
      await breaks(['seal-1', 'seal-3'], { kind });
      await expect(open()).rejects.toMatchObject({
        ...failure('key_servers_unavailable', /2 of 3/),
        retryable: true,
      });
    },
  );

  test('that are not configured are never contacted', async () => {
    const seal = { ...world.config.seal, keyServers: world.config.seal.keyServers.slice(1) };
    const before = await world.control.requestCounts();
    await world.clientWith({ seal }).open({ signer: world.alice, id: diploma.id });
    expect((await world.control.requestCounts())['seal-1']).toBe(before['seal-1']);
  });
});

describe('aggregators', () => {
  const faults = () =>
    ({
      'alters the bytes': { kind: 'corrupt' },
      "gives another credential's": { kind: 'substitute', blobId: other.blobId },
    }) as const;

  test.each(['alters the bytes', "gives another credential's"] as const)(
    'one that %s is caught',
    async (lie) => {
      await breaks(['aggregator-1'], faults()[lie]);
      expect((await open()).bytes).toEqual(diploma.bytes);

      await breaks(['aggregator-2'], faults()[lie]);
      const before = await world.control.requestCounts();
      await expect(open()).rejects.toMatchObject(
        failure('storage_corrupt', /do not match the attestation/),
      );
      expect((await world.control.requestCounts())['seal-1']).toBe(before['seal-1']);
    },
  );

  test('the next is tried when one is dead, and a 404 is asked again', async () => {
    await breaks(['aggregator-1'], { kind: 'dead' });
    await breaks(['aggregator-2'], { kind: 'status', status: 404, times: 1 });
    expect((await open()).bytes).toEqual(diploma.bytes);
  });

  const withOne = (changes = {}) => {
    const { walrus } = world.config;
    const aggregatorUrls = walrus.aggregatorUrls.slice(0, 1);
    return world.clientWith({ walrus: { ...walrus, aggregatorUrls }, ...changes });
  };
  const openWith = async (client: SheepskinClient) =>
    (await client.open({ signer: world.alice, id: diploma.id })).bytes;

  test("a CDN's memory of a 404 is passed by, with a query that Walrus accepts", async () => {
    interfere(/v1\/blobs/, cachedAbsence());
    expect(await openWith(withOne())).toEqual(diploma.bytes);
  });

  test.each([false, true])('one that is overloaded is given time (silent: %s)', async (silent) => {
    await breaks(['aggregator-1'], { kind: 'throttle', requests: 1, perMs: 5000, silent });
    await fetch(world.config.walrus.aggregatorUrls[0]!);
    expect(await openWith(withOne())).toEqual(diploma.bytes);
  });

  test('a cold read may take longer than any other answer, and the user is told', async () => {
    await breaks(['aggregator-1'], { kind: 'slow', ms: 4000 });
    const onWait = vi.fn();
    expect(await openWith(withOne({ timeoutMs: 3000, onWait }))).toEqual(diploma.bytes);
    expect(onWait.mock.calls).toEqual([[expect.stringMatching(/Walrus is slow/)]]);
  });

  test('a slow one is still waited for while the next is tried', async () => {
    await breaks(['aggregator-1'], { kind: 'slow', ms: 4000 });
    await breaks(['aggregator-2'], { kind: 'corrupt' });
    expect(await openWith(world.clientWith({ timeoutMs: 3000 }))).toEqual(diploma.bytes);
  });

  test('a new blob that cannot be read back is not attested, and a repeat buys no storage', async () => {
    await breaks(['aggregator-1'], { kind: 'corrupt' });
    await breaks(['aggregator-2'], { kind: 'corrupt' });
    await expect(world.issue({ serial: 'unread' })).rejects.toMatchObject(
      failure('storage_corrupt', /read back/),
    );
    await world.control.clearFaults();
    const before = await world.balances(world.registrar);
    expect(await world.issue({ serial: 'unread' })).toMatchObject({ alreadyIssued: false });
    expect((await world.balances(world.registrar)).wal).toBe(before.wal);
  });
});

describe('the relay', () => {
  test('when dead, is found out before anything is paid', async () => {
    await breaks(['relay'], { kind: 'dead' });
    const before = await world.balances(world.registrar);
    await expect(world.issue()).rejects.toMatchObject(failure('storage_unavailable', /relay/));
    expect(await world.balances(world.registrar)).toEqual(before);
  });

  test.each([
    ['lapsed', DAY / 12],
    ['been pruned from history', 3 * DAY],
  ])(
    'when it fails after storage was bought, a later attempt buys none, though the tip has %s',
    async (serial, laterMs) => {
      interfere(/blob-upload-relay/, () => Promise.reject(new TypeError('fetch failed')));
      await expect(world.issue({ serial })).rejects.toMatchObject(failure('storage_unavailable'));
      vi.unstubAllGlobals();
      await world.control.advanceClock(laterMs);

      const { wal } = await world.balances(world.registrar);
      const { id, bytes } = await world.issue({ serial });
      expect((await world.balances(world.registrar)).wal).toBe(wal);
      expect((await world.client.open({ signer: world.alice, id })).bytes).toEqual(bytes);
    },
  );
});

test('a dead Sui node gives no verdict', async () => {
  await breaks(['sui'], { kind: 'dead' });
  await expect(world.client.verify({ id: diploma.id })).rejects.toMatchObject(
    failure('sui_unavailable'),
  );
});

describe('a throttled Sui node', () => {
  const refusals = async () => (await world.control.faultCounts()).sui;
  const clients = {
    "Sheepskin's client": (options: object) => world.clientWith(options),
    "the caller's own client": (options: object) => {
      const sui = new SuiGrpcClient({ network: 'localnet', baseUrl: world.config.suiUrl });
      return new SheepskinClient(sui, { ...world.config, ...options });
    },
  };

  describe.each(Object.entries(clients))('through %s', (_, clientWith) => {
    test('is left alone for as long as it asks, past any deadline, and the user is told', async () => {
      const [before, onWait] = [await refusals(), vi.fn()];
      const { view } = clientWith({ timeoutMs: 2000, onWait });
      await breaks(['sui'], { kind: 'throttle', requests: 1, perMs: 4000 });
      await view.now();
      expect(await view.credential(diploma.id)).toMatchObject({ id: diploma.id });
      expect((await refusals()) - before).toBe(1);
      expect(onWait.mock.calls).toEqual([[expect.stringMatching(/limiting requests.* \d s/)]]);
    });

    test.each([undefined, 3600])(
      'is given up on in the end (Retry-After: %s)',
      async (retryAfter) => {
        await breaks(['sui'], { kind: 'status', status: 429, retryAfter });
        await expect(clientWith({ patienceMs: 600 }).view.now()).rejects.toMatchObject(
          failure('sui_unavailable', /limiting requests/),
        );
      },
    );
  });

  test('that names no time still lets a class through', async () => {
    const serials = ['c1', 'c2', 'c3'];
    const { batch } = world.clientWith();
    const bytes = Buffer.from('Diploma');
    await breaks(['sui'], { kind: 'throttle', requests: 15, perMs: 3000, silent: true });
    const plan = await batch.plan({
      signer: world.registrar,
      roster: Buffer.from(
        ['serial,name', ...serials.map((it) => `${it},Student ${it}`)].join('\n'),
      ),
      documents: serials.map((it) => ({ path: `${it}.txt`, size: 7, read: async () => bytes })),
    });
    const { rows } = await batch.run({ plan });
    await world.control.clearFaults();
    const verdicts = await Promise.all(rows.map(({ id }) => world.client.view.verdict(id)));
    expect(verdicts).toEqual(['valid', 'valid', 'valid']);
  });
});

describe('a paid Sui node', () => {
  const client = () => world.clientWith({ privateSuiNodes: [paid.settings], timeoutMs: 4000 });

  test('is given its tokens, and is asked first', async () => {
    const before = (await world.control.requestCounts()).sui;
    expect(await client().view.verdict(diploma.id)).toBe('valid');
    expect(paid.requests).toBe((await world.control.requestCounts()).sui - before);
  });

  test.each(['dead', 'silent', 'stale', 'unpaid', 'redirecting'] as const)(
    'that is %s is passed over, and not asked again at once',
    async (trouble) => {
      paid.trouble = trouble;
      expect(await client().view.verdict(diploma.id)).toBe('valid');
      expect(paid.requests).toBe(1);
    },
  );

  test('that is overloaded is not waited for while another node answers', async () => {
    paid.trouble = 'overloaded';
    expect(await client().view.verdict(diploma.id)).toBe('valid');
    expect(paid.requests).toBeGreaterThan(0);
  });

  test.each(['unpaid', 'quoting'] as const)('that is %s is in no message', async (trouble) => {
    paid.trouble = trouble;
    await world.control.setFault('sui', { kind: 'dead' });
    const { message } = await client()
      .view.now()
      .catch((error) => error);
    expect(paid.requests).toBeGreaterThan(0);
    expect(message).toMatch(/Sui node/);
    expect(message).not.toMatch(ANY_TOKEN);
  });
});

test('a bundle that is not what its issuer committed to is never shown', async () => {
  const swapFor = new TextEncoder().encode('Doctor of Everything');
  const id = await issueDishonestly(world, { swapFor });
  const signer = world.alice;
  await expect(world.client.open({ signer, id })).rejects.toMatchObject(failure('tampered'));
  expect((await world.client.verify({ id, signer, file: swapFor })).verdict).toBe('tampered');
});
