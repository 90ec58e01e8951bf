// The bytecode of both releases, from the chains in their fixtures, and today's source as an upgrade.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { fromBase64, normalizeSuiAddress } from '@mysten/sui/utils';
import { Ledger } from '../../sandbox/sui/state/ledger.ts';
import { readModule, relocate } from '../../sandbox/vm/bytecode.ts';
import { Package } from '../../sandbox/vm/loader.ts';
import { buildMovePackage, buildStandIns } from '../../toolchain/index.ts';
import { unpackHome } from '../support/homes.ts';

async function publishedIn(fixture: string) {
  const { files, folder } = await unpackHome(
    join(import.meta.dirname, '../formats/fixtures', fixture),
  );
  const { packageId } = JSON.parse(Buffer.from(files['home/config.json']).toString());
  const ledger = await Ledger.open(join(folder, 'home/sandbox/sui'));
  const { moduleMap, typeOriginTable } = ledger.linker.stored(packageId)!;
  ledger.close();
  await rm(folder, { recursive: true });
  return { packageId, modules: [...moduleMap.values()], typeOriginTable };
}

const standIns = new Map<string, Package>();
const link = (address: string) => standIns.get(address);
for (const { address, modules } of await buildStandIns())
  standIns.set(address, new Package(address, modules, link));

const first = await publishedIn('v1.zip');
const { packageId, modules, typeOriginTable } = await publishedIn('v2.zip');
const source = await buildMovePackage(join(import.meta.dirname, '../../move'));
const relocated = (module: Uint8Array) => relocate(readModule(module), packageId);

export const FIRST = new Package(packageId, first.modules.map(relocated), link);
export const SECOND = new Package(packageId, modules, link);
export const TODAY = new Package(packageId, source.modules.map(fromBase64).map(relocated), link, {
  id: normalizeSuiAddress('0xed'),
  typeOriginTable,
});
