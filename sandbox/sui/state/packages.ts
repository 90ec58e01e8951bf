// A package as an object, and back.
import { bcs } from '@mysten/sui/bcs';
import { moduleId, readModule } from '../../vm/bytecode.ts';
import { Package, type PackageResolver } from '../../vm/loader.ts';
import type { SuiObject } from './objects.ts';

export function packageContents(
  linked: Package,
  bytecode: Uint8Array[],
  dependencies: string[],
): Uint8Array {
  const modules = [...linked.modules.values()];
  return bcs.MovePackage.serialize({
    id: linked.address,
    version: 1,
    moduleMap: new Map(bytecode.map((bytes) => [moduleId(readModule(bytes)).name, bytes])),
    typeOriginTable: modules.flatMap((module) =>
      [...module.datatypes.keys()].map((datatypeName) => ({
        moduleName: module.name,
        datatypeName,
        package: linked.address,
      })),
    ),
    linkageTable: new Map(dependencies.map((id) => [id, { upgradedId: id, upgradedVersion: 1 }])),
  }).toBytes();
}

export function dependenciesOf(object: SuiObject): string[] {
  return [...bcs.MovePackage.parse(object.contents).linkageTable.keys()];
}

export function loadPackage(object: SuiObject, dependency: PackageResolver): Package {
  const { moduleMap } = bcs.MovePackage.parse(object.contents);
  return new Package(object.id, [...moduleMap.values()], dependency);
}
