import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NoAccessError, SealClient } from '@mysten/seal';
import { toHex } from '@mysten/sui/utils';
import { expect, test } from 'vitest';
import { examine } from '../../../cli/deployment/doctor.ts';
import type { ReleaseOptions } from '../../../cli/deployment/preflight.ts';
import { upgrade } from '../../../cli/deployment/upgrade.ts';
import { createContext } from '../../../src/context.ts';
import { visit } from '../../../src/index.ts';
import { createSession } from '../../../src/seal/sessions.ts';
import { execute, transactionOf } from '../../../src/sui/execute.ts';
import { identities } from '../../../src/sui/ids.ts';
import { readOwned } from '../../../src/sui/objects.ts';
import { readPackage } from '../../../src/sui/upgrades.ts';
import { ROOT } from '../../../toolchain/root.ts';
import { runCli } from '../../support/cli.ts';
import { failure, textDocument, useWorld } from '../../support/world.ts';

const world = useWorld({ worker: true, orders: true });

const run = (options: Partial<ReleaseOptions> = {}) =>
  upgrade(world.home, {
    signer: world.consortium,
    confirm: () => Promise.resolve(false),
    say: () => undefined,
    ...options,
  });

const cutOffAt = (step: string) => (line: string) => {
  if (line.startsWith(step)) throw new Error('cut off');
};
const cutOffBeforeRaising = cutOffAt('Raising');

/** Asks the key servers for a document's key through the first version's policy. */
async function askOldPolicy(id: string) {
  const { current: revision } = await world.client.view.credential(id);
  const context = createContext(world.sui, world.config);
  const sessionKey = await createSession(context, world.alice.toSuiAddress());
  const { signature } = await world.alice.signPersonalMessage(sessionKey.getPersonalMessage());
  await sessionKey.setPersonalMessageSignature(signature);
  const approval = transactionOf(context.call.approveDocument({ id, revision }));
  const txBytes = await approval.build({ client: world.sui, onlyTransactionKind: true });
  const serverConfigs = world.config.seal.keyServers.map((server) => ({ ...server, weight: 1 }));
  const seal = new SealClient({ suiClient: world.sui, serverConfigs });
  return seal.fetchKeys({
    ids: [identities.document(id, revision)],
    txBytes,
    sessionKey,
    threshold: 2,
  });
}

test('an upgrade shuts out the old policy, and everything made before it still works', async () => {
  const { client, alice, registrar } = world;
  const { id, bytes } = await world.issue();
  const { link } = await client.share({ signer: alice, id, duration: '7d' });
  const order = await client.orders.place({
    signer: alice,
    from: registrar.toSuiAddress(),
    reference: 'R',
  });

  // Cut off with the core published, and taken up after Walrus has had an upgrade of its own.
  // Then cut off with both packages published. Until the gate rises, the old code is in force.
  const [{ cost }, before] = [await run({ dryRun: true }), await world.balances(world.consortium)];
  await expect(run({ say: cutOffAt('Publishing the new orders') })).rejects.toThrow('cut off');
  await world.control.upgradeWalrus();
  await expect(run({ say: cutOffBeforeRaising })).rejects.toThrow('cut off');
  await askOldPolicy(id);
  const { stderr, json } = await runCli(world.home.directory, [
    'upgrade',
    '--as',
    'consortium',
    '--json',
  ]);
  expect(stderr).not.toContain('Publishing');
  const bill = before.sui - (await world.balances(world.consortium)).sui;
  expect(Number(cost) / Number(bill)).toSatisfy((ratio: number) => ratio >= 1 && ratio < 1.1);
  expect(json.packages).toMatchObject([
    { name: 'core', version: 4 },
    { name: 'orders', version: 4 },
  ]);
  expect((await world.home.config()).latestPackageId).toBe(json.packages[0].packageId);
  await expect(askOldPolicy(id)).rejects.toThrow(NoAccessError);

  // The worker and each of these clients still has the configuration from before.
  const viewer = await visit(link);
  expect(viewer.view.verification.verdict).toBe('valid');
  expect((await viewer.page(1)).length).toBeGreaterThan(0);
  expect((await world.clientWith().open({ signer: alice, id })).bytes).toEqual(bytes);
  const fulfilled = await world
    .clientWith()
    .orders.fulfil({ signer: registrar, id: order.id, document: textDocument('Grades') });
  expect(fulfilled.status).toBe('fulfilled');
  const findings = await examine(world.config, { accounts: {} });
  const warned = findings.filter(({ status }) => status !== 'ok').map(({ check }) => check);
  expect(warned).toEqual(['Package', 'Orders package', 'Archive']);
});

test('an orders package that does not match the core is named by doctor, and published again', async () => {
  const { registrar, home } = world;
  const config = await home.config();

  // A home that knows of no orders puts the waiting core in force, and publishes another.
  await expect(run({ say: cutOffBeforeRaising })).rejects.toThrow('cut off');
  await home.saveConfig({ ...config, orders: undefined });
  await run();
  await expect(run({ say: cutOffBeforeRaising })).rejects.toThrow('cut off');
  await home.saveConfig(config);
  const linkage = async () =>
    (await examine(config, { accounts: {} })).find(({ check }) => check === 'Linkage');
  expect(await linkage()).toMatchObject({
    status: 'failed',
    mend: expect.stringContaining('upgrade'),
  });

  await run();
  expect(await linkage()).toMatchObject({ status: 'ok' });
  await world.clientWith().orders.setUp({ signer: registrar, fee: '0' });

  // With only the orders package up to date, Sui refuses the linkage before a gate can speak.
  const { orders } = await home.config();
  const context = createContext(world.sui, { ...world.config, orders });
  await execute(context, registrar, (tx) => {
    context.call.approveNotes({ student: registrar.toSuiAddress() })(tx);
    const target = `${orders!.latestPackageId}::counter::fee`;
    tx.moveCall({ target, typeArguments: ['0x2::sui::SUI'], arguments: [tx.pure.u64(1)] });
  });
});

test('an upgrade takes the caps and compatible code', async () => {
  await expect(run({ signer: world.registrar })).rejects.toMatchObject(failure('not_authorized'));

  const from = join(world.home.directory, 'fork');
  for (const folder of ['move', 'move-orders'])
    cpSync(join(ROOT, folder), join(from, folder), { recursive: true });
  const path = join(from, 'move/sources/credential/bookmark.move');
  writeFileSync(path, readFileSync(path, 'utf8').replace('public fun discard', 'public fun drop'));
  const before = await world.balances(world.consortium);
  await expect(run({ from })).rejects.toThrow(/IncompatibleUpgrade.*bookmark::discard/);
  expect(await world.balances(world.consortium)).toEqual(before);
});

test('a client does not follow a gate that names some other package', async () => {
  await expect(run({ say: cutOffBeforeRaising })).rejects.toThrow('cut off');
  const context = createContext(world.sui, world.config);
  const { packageId, versionId, orders } = world.config;
  const owned = (type: string) => readOwned(context, world.consortium.toSuiAddress(), type);
  const [cap] = await owned(`${packageId}::version::VersionCap`);
  const upgradeCaps = await owned('0x2::package::UpgradeCap');
  const newest = await Promise.all(
    upgradeCaps.map(({ content }) => readPackage(context, `0x${toHex(content.subarray(32, 64))}`)),
  );
  await execute(context, world.consortium, (tx) => {
    tx.moveCall({
      target: `${newest.find((it) => it!.moduleMap.has('version'))!.id}::version::raise`,
      arguments: [tx.object(versionId), tx.object(cap.objectId), tx.pure.id(orders!.packageId)],
    });
  });
  await expect(
    world.clientWith().createFederation({ signer: world.bob, name: 'Any' }),
  ).rejects.toMatchObject(failure('package_outdated', /no version of/));
});
