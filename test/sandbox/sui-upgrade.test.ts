import { bcs } from '@mysten/sui/bcs';
import { Transaction } from '@mysten/sui/transactions';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { buildMoveFiles, relink, type MoveBuild } from '../../toolchain/index.ts';
import { created, startChain } from './sui-harness.ts';

const BASE = `public struct Old has key, store { id: UID }
  public fun old(ctx: &mut TxContext): Old { Old { id: object::new(ctx) } }
  public fun take<T: drop + copy>(_: T) {}`;
const NEW = `public struct New has key, store { id: UID }
  public fun new(ctx: &mut TxContext): New { New { id: object::new(ctx) } }`;
const answer = (n: number) => `public fun answer(): u8 { ${n} }`;

const filesOf = (name: string, body: string, dependencies = '') => ({
  'Move.toml': `[package]\nname = "${name}"\nedition = "2024"\n[dependencies]\n${dependencies}`,
  'sources/m.move': `module ${name}::m; ${body}`,
});
const lib = (...parts: string[]) => buildMoveFiles(filesOf('lib', parts.join('\n')));

let chain: Awaited<ReturnType<typeof startChain>>;
let first: string, second: string, cap: string;

function publish(build: MoveBuild) {
  return chain.run((tx) => tx.transferObjects([tx.publish(build)], chain.alice.toSuiAddress()));
}

function upgrade(build: MoveBuild, previous: string) {
  return chain.run((tx) => {
    const ticket = tx.moveCall({
      target: '0x2::package::authorize_upgrade',
      arguments: [tx.object(cap), tx.pure.u8(0), tx.pure.vector('u8', build.digest)],
    });
    const receipt = tx.upgrade({ ...build, package: previous, ticket });
    tx.moveCall({ target: '0x2::package::commit_upgrade', arguments: [tx.object(cap), receipt] });
  });
}

async function ask(packageId: string) {
  const transaction = new Transaction();
  transaction.moveCall({ target: `${packageId}::m::answer` });
  const include = { commandResults: true } as const;
  const { commandResults } = await chain.client.core.simulateTransaction({ transaction, include });
  return bcs.u8().parse(commandResults[0]!.returnValues[0]!.bcs);
}

beforeAll(async () => {
  chain = await startChain();
  const published = await publish(await lib(BASE, answer(1)));
  [first, cap] = [created(published, 'package'), created(published, '::UpgradeCap')];
  const relaxed = BASE.replace('drop + copy', 'drop');
  second = created(await upgrade(await lib(relaxed, NEW, answer(2)), first), 'package');
});
afterAll(() => chain.stop());

it('keeps every version callable, and names each type after the one that introduced it', async () => {
  expect([await ask(first), await ask(second)]).toEqual([1, 2]);
  expect((await chain.client.core.getObject({ objectId: second })).object.version).toBe('2');
  const { objectTypes } = await chain.run((tx) => {
    const objects = ['old', 'new'].map((name) => tx.moveCall({ target: `${second}::m::${name}` }));
    tx.transferObjects(objects, chain.alice.toSuiAddress());
  });
  expect(Object.values(objectTypes)).toEqual(
    expect.arrayContaining([`${first}::m::Old`, `${second}::m::New`]),
  );
});

it("runs a dependency at the version that the caller's linkage chooses", async () => {
  const neighbours = { '../lib': filesOf('lib', answer(0)) };
  const files = filesOf(
    'app',
    'public fun answer(): u8 { lib::m::answer() }',
    'lib = { local = "../lib" }',
  );
  const build = await buildMoveFiles(files, { neighbours });
  const answers = [];
  for (const latestId of [first, second]) {
    const app = await publish(relink(build, { lib: { originalId: first, latestId } }));
    answers.push(await ask(created(app, 'package')));
  }
  expect(answers).toEqual([1, 2]);
  expect(relink(build, {})).toMatchObject({ modules: build.modules, digest: build.digest });
});

it.each([
  ['m::answer', [NEW]],
  ['m::answer', [NEW, 'public fun answer(): u64 { 3 }']],
  ['m::New', [NEW.replace('key, store', 'key'), answer(3)]],
  ['m::take', [NEW, answer(3)]],
])('refuses an upgrade that changes %s', async (member, parts) => {
  await expect(upgrade(await lib(BASE, ...parts), second)).rejects.toThrow(
    new RegExp(`IncompatibleUpgrade.*${member}`),
  );
});

it('holds an upgrade to its ticket', async () => {
  const build = await lib(BASE, NEW, answer(3));
  await expect(upgrade(build, first)).rejects.toThrow('PackageIDDoesNotMatch');
  await expect(upgrade({ ...build, digest: [1] }, second)).rejects.toThrow('DigestDoesNotMatch');
});
