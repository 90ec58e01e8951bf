import { join } from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, it, onTestFinished } from 'vitest';
import { folderAt } from '../../../cli/folder.ts';
import { startWorker } from '../../../cli/local/worker.ts';
import { createContext } from '../../../src/context.ts';
import { usageCsv } from '../../../src/index.ts';
import { execute } from '../../../src/sui/execute.ts';
import { storeBlob } from '../../../src/walrus/write.ts';
import { newFederation } from '../../support/federation.ts';
import { DAY, failure, textDocument, useWorld } from '../../support/world.ts';
import { classOf, expectToOpen, issueClass } from '../office/batch/support.ts';

const EPOCH = 14 * DAY;
const world = useWorld();
const endOf = async (id: string) => (await world.client.verify({ id })).credential!.storedUntil!;
const openAsAlice = (id: string) => world.client.open({ signer: world.alice, id });

it('shows in every view the very millisecond at which storage ends', async () => {
  const { id } = await world.issue({ epochs: 2 });
  const end = await endOf(id);
  expect(await world.client.list({ signer: world.alice })).toMatchObject([
    { id, storedUntil: end },
  ]);

  await world.control.freezeClock(end - 1);
  expect((await openAsAlice(id)).storedUntil).toBe(end);
  await world.control.freezeClock(end);
  await expect(openAsAlice(id)).rejects.toMatchObject({
    ...failure('storage_expired', /restore/),
    retryable: false,
  });
  expect(await world.client.verify({ id })).toMatchObject({
    verdict: 'valid',
    credential: { storedUntil: end },
  });
  expect(await world.client.storage.renew({ signer: world.bob, ids: [id] })).toMatchObject({
    renewed: [],
    expired: [{ credentials: [id] }],
  });
});

describe('renewal', () => {
  it('lets a stranger extend a whole quilt, once, at the price quoted', async () => {
    const { rows } = await issueClass(world.client, { ...classOf(world, 2), epochs: 1 });
    const [first, second] = rows.map(({ id }) => id) as [string, string];
    const [end, before] = [await endOf(second), await world.balances(world.stranger)];
    const options = { signer: world.stranger, ids: [first] };
    const quote = await world.client.storage.renew({ ...options, dryRun: true });
    expect(await endOf(second)).toBe(end);

    expect(await world.client.storage.renew(options)).toEqual(quote);
    expect(await endOf(second)).toBe(end + 52 * EPOCH);
    expect((await world.client.storage.renew(options)).renewed).toEqual([]);
    expect(before.wal - (await world.balances(world.stranger)).wal).toBe(quote.cost);
    await world.control.advanceClock(2 * EPOCH);
    await expectToOpen(world, rows[1]!);
  });

  it('spreads a short budget, soonest first, and leaves what is far off', async () => {
    const ids: string[] = [];
    for (const epochs of [1, 2, 30]) ids.push((await world.issue({ epochs })).id);
    const options = { signer: world.bob, ids, within: '60d' };
    const unit = (await world.client.storage.renew({ ...options, epochs: 2, dryRun: true })).cost;

    expect(
      await world.client.storage.renew({ ...options, budget: unit, dryRun: true }),
    ).toMatchObject({
      renewed: [{ credentials: [ids[0]], epochs: 1 }],
      unfunded: [{ credentials: [ids[1]] }],
    });
    const { renewed, cost } = await world.client.storage.renew({
      ...options,
      budget: 6n * unit - 1n,
    });
    expect(renewed.map(({ epochs }) => epochs)).toEqual([3, 2]);
    expect(cost).toBe(5n * unit);
  });

  it("pays for one of a student's added blobs at most, and for nothing erased", async () => {
    const { id } = await world.issue({ to: world.bob.toSuiAddress() });
    const context = createContext(world.sui, world.config);
    const added: string[] = [];
    for (const byte of [1, 2]) {
      const junk = await storeBlob(context, {
        signer: world.bob,
        bytes: Uint8Array.of(byte),
        epochs: 1,
      });
      await execute(context, world.bob, context.call.addLocation({ id, revision: 0, ...junk }));
      added.push(junk.blobId);
    }
    const status = () => world.client.storage.status({ account: world.bob.toSuiAddress() });
    expect((await status()).blobs).toMatchObject([
      { blobId: added[1], byIssuer: false },
      { byIssuer: true },
    ]);
    await world.client.erase({ signer: world.bob, id });
    expect((await status()).blobs).toEqual([]);
  });

  it("is done by the worker's alarms for what ends soon, and an expired diploma fails the run", async () => {
    const [soon, later] = [await world.issue({ epochs: 2 }), await world.issue({ epochs: 20 })];
    const [soonEnd, laterEnd] = [await endOf(soon.id), await endOf(later.id)];
    const lost = await world.issue({ epochs: 1 });
    await world.control.advanceClock(EPOCH);
    const { url } = world.config.worker!;
    const health = async () => (await (await fetch(`${url}/health`)).json()).renewal;
    const worker = await startWorker(world.home, world.config, Number(new URL(url).port));
    onTestFinished(() => worker.stop());
    expect(await health()).toMatchObject({ state: 'pending', lastRun: null });

    await expect(worker.runCron()).rejects.toThrow('The cron trigger failed');
    expect([await endOf(soon.id), await endOf(later.id)]).toEqual([soonEnd + 52 * EPOCH, laterEnd]);
    expect(await health()).toMatchObject({
      state: 'failed',
      running: false,
      problems: [expect.stringContaining(lost.id)],
      earliestEnd: laterEnd,
      lastRun: { unfunded: 0 },
    });
  });
});

describe('after expiry', () => {
  it('the student alone restores a backup, and only a true one, with no key server', async () => {
    const { client, alice: signer } = world;
    const { id, bytes } = await world.issue({ epochs: 1, claims: { 'grade.gpa': '3.7' } });
    const { current } = await client.view.credential(id);
    const backup = await client.export({ signer, id });
    const files = unzipSync(backup);
    expect(files['document/diploma.txt']).toEqual(bytes);
    expect(await client.restore({ signer, backup })).toMatchObject({ unchanged: true });
    await world.control.advanceClock(EPOCH);

    const before = await Promise.all([signer, world.bob].map((it) => world.balances(it)));
    const changed = (name: string, text: string) =>
      zipSync({ ...files, [name]: textDocument(text).bytes });
    const refusals = [
      [{ signer: world.bob, backup }, 'not_authorized'],
      [{ signer, backup: changed('document/diploma.txt', 'Summa cum laude') }, 'tampered'],
      [{ signer, backup: changed('sheepskin.json', '{"version":2}') }, 'unsupported_format'],
      [{ signer, backup: backup.subarray(0, 100) }, 'invalid_input'],
    ] as const;
    for (const [options, code] of refusals)
      await expect(client.restore(options)).rejects.toMatchObject(failure(code));
    expect(await Promise.all([signer, world.bob].map((it) => world.balances(it)))).toEqual(before);

    for (const server of ['seal-1', 'seal-2'] as const)
      await world.control.setFault(server, { kind: 'dead' });
    const { storedUntil } = await client.restore({ signer, backup });
    await world.control.clearFaults();
    expect(await openAsAlice(id)).toMatchObject({
      bytes,
      storedUntil,
      claims: { 'grade.gpa': 370 },
    });
    expect((await client.view.credential(id)).current).toEqual({
      ...current,
      locations: [...current.locations, expect.anything()],
    });
  });

  it('the office amends from its own copy, for a graduate who never claimed', async () => {
    const options = { ...classOf(world, 1, ''), epochs: 1 };
    const [row] = (await issueClass(world.client, options)).rows;
    await world.control.advanceClock(EPOCH);
    const document = { bytes: await options.documents[0]!.read(), name: row!.file };
    const amended = await world.client.amend({ signer: world.registrar, id: row!.id, document });
    expect(amended).toMatchObject({ revision: 1, unchanged: false });
    await world.client.claim({
      link: row!.link!,
      to: world.alice.toSuiAddress(),
      payer: world.alice,
    });
    await expectToOpen(world, row!);
  });
});

it("reseals to the federation's new key servers, for grantees too", async () => {
  const { client, alice: signer, employer } = world;
  const { id, bytes } = await world.issue();
  await client.grant({ signer, id, to: employer.toSuiAddress(), duration: '7d' });
  expect(await client.reseal({ signer, id })).toMatchObject({ unchanged: true });

  const keyServers = [world.config.seal.keyServers[2]!.objectId];
  await client.setKeyServers({ signer: world.consortium, keyServers, threshold: 1 });
  await expect(client.reseal({ signer: employer, id })).rejects.toMatchObject(
    failure('not_authorized'),
  );
  await expect(client.reseal({ signer, id, threshold: 2 })).rejects.toMatchObject(
    failure('invalid_input'),
  );
  expect(await client.reseal({ signer, id })).toMatchObject({ revision: 0, unchanged: false });
  expect(await client.reseal({ signer, id })).toMatchObject({ unchanged: true });

  for (const server of ['seal-1', 'seal-2'] as const)
    await world.control.setFault(server, { kind: 'dead' });
  expect((await client.open({ signer: employer, id })).bytes).toEqual(bytes);
});

it('books to an office what it spent, and nothing that others pay later', async () => {
  const { client, faculty, registrar, deputy, issue } = await newFederation(world);
  const clerk = await world.funded();
  const held = async () => {
    const [a, b] = await Promise.all([registrar, clerk].map((it) => world.balances(it)));
    return { sui: a.sui + b.sui, wal: a.wal + b.wal };
  };
  // Opening the office and adding staff are left out, so they fall in a month of their own.
  await client.staff.add({
    signer: faculty,
    office: 2,
    account: clerk.toSuiAddress(),
    role: 'clerk',
  });
  const { id } = await issue();
  const today = new Date(await client.view.now());
  const first = new Date(Date.UTC(today.getUTCFullYear(), today.getUTCMonth() + 1));
  await world.control.advanceClock(first.getTime() - today.getTime());
  const month = first.toISOString().slice(0, 7);
  const before = await held();
  await issueClass(client, { ...classOf(world, 4), signer: registrar });
  await issue({ signer: clerk, kind: 'transcript', epochs: 3 });
  await client.amend({ signer: registrar, id, document: textDocument('Corrected') });
  const after = await held();

  const { months, retired } = await client.admin.usage();
  const issued = [
    { kind: 'diploma', count: 4 },
    { kind: 'transcript', count: 1 },
  ];
  expect(retired).toEqual([]);
  expect(months).toMatchObject([
    { month, office: 2, issued, corrections: 1, uploads: 3, assumedTerms: 0 },
    { office: 2, issued: [{ count: 1 }], corrections: 0, uploads: 1 },
  ]);
  expect(months[0].cost.wal).toBe(before.wal - after.wal);
  expect(Number(months[0].cost.sui) / Number(before.sui - after.sui)).toBeCloseTo(1, 1);

  const folder = folderAt(join(world.home.directory, 'archive'));
  await client.archive.sync({ folder, all: true });
  await world.control.advanceClock(4 * EPOCH);
  expect(await client.archive.restore({ signer: world.bob, folder })).toMatchObject({
    restored: 1,
  });
  await client.storage.renew({ signer: world.bob, ids: [id], within: '800d' });
  await client.revokeAccreditation({ signer: faculty, accreditation: 2 });
  const accounts = [registrar, clerk].map(async (it) => ({
    address: it.toSuiAddress(),
    balance: await world.balances(it),
    isInUse: false,
  }));
  const later = await client.admin.usage({ under: [1, 2] });
  expect(later.months).toEqual(months.map((it) => ({ ...it, assumedTerms: 1 })));
  expect(later.retired).toMatchObject([
    { lapse: 'retired', accounts: await Promise.all(accounts), credentials: 6, keeper: null },
  ]);

  const holder = registrar.toSuiAddress();
  await client.accredit({ signer: faculty, holder, name: 'Annex', right: 'attest' });
  await client.appointSuccessor({ signer: faculty, accreditation: 2, successor: 3 });
  await client.amend({ signer: deputy, id, document: textDocument('Corrected again') });
  expect((await client.admin.usage({ under: [3] })).months).toMatchObject([
    { office: 3, issued: [], corrections: 1, uploads: 1 },
  ]);
  expect(await client.admin.usage({ under: [2] })).toMatchObject({
    months: later.months,
    retired: [{ accounts: [{ isInUse: true }, { isInUse: false }], keeper: { number: 3 } }],
  });
  expect(await client.admin.usage({ under: [4] })).toEqual({ months: [], retired: [] });
  await expect(client.admin.usage({ under: [6] })).rejects.toMatchObject(
    failure('invalid_input', /Give the office, which is number 2/),
  );
  const stopper = new AbortController();
  const stopped = client.admin.usage({ signal: stopper.signal, onProgress: () => stopper.abort() });
  await expect(stopped).rejects.toMatchObject({ name: 'AbortError' });

  const csv = await usageCsv({ months: [{ ...months[0], names: ['Faculty', '=1+1'] }] });
  expect(csv).toMatch(/"SUI \(estimate .* of issuing and correcting alone/);
  expect(csv).toContain(`"${month}","2","'=1+1","Faculty","5","4","1","1","3","0","0.`);
});
