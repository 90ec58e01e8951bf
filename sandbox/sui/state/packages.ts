// A package as an object, and back.
//
// Bytecode names a package by the ID of its first version. Each version's linkage table says which
// version of every dependency it runs with, and its type origins say which version each type is
// named after.
import { bcs } from '@mysten/sui/bcs';
import { moduleId, readModule } from '../../vm/bytecode.ts';
import { Package } from '../../vm/loader.ts';
import type { SuiObject } from './objects.ts';

export type StoredPackage = typeof bcs.MovePackage.$inferType;
export type Linkage = StoredPackage['linkageTable'];

export function storedPackage({ contents }: Pick<SuiObject, 'contents'>): StoredPackage {
  return bcs.MovePackage.parse(contents);
}

export function packageContents(
  linked: Package,
  bytecode: Uint8Array[],
  linkageTable: Linkage,
  version = 1n,
): Uint8Array {
  const datatypes = [...linked.modules.values()].flatMap((it) => [...it.datatypes.values()]);
  return bcs.MovePackage.serialize({
    id: linked.id,
    version,
    moduleMap: new Map(bytecode.map((bytes) => [moduleId(readModule(bytes)).name, bytes])),
    typeOriginTable: datatypes.map(({ address, module, name }) => ({
      moduleName: module,
      datatypeName: name,
      package: address,
    })),
    linkageTable,
  }).toBytes();
}

/** Loads packages, each with the dependencies that the package being called has chosen. */
export class Linker {
  readonly #read: (id: string) => SuiObject | undefined;
  readonly #stored = new Map<string, StoredPackage>();
  readonly #loaded = new Map<string, Package>();
  readonly #roots = new Map<string, Package>();

  constructor(read: (id: string) => SuiObject | undefined) {
    this.#read = read;
  }

  stored(id: string): StoredPackage | undefined {
    const object = this.#read(id);
    if (object?.type === 'package' && !this.#stored.has(id)) {
      this.#stored.set(id, storedPackage(object));
    }
    return this.#stored.get(id);
  }

  package(id: string): Package | undefined {
    const stored = !this.#roots.has(id) && this.stored(id);
    if (stored) this.#roots.set(id, this.#load(stored, stored.linkageTable));
    return this.#roots.get(id);
  }

  /** The version that `linkage` chooses of the package first published at `address`. */
  dependency(address: string, linkage: Linkage): Package | undefined {
    const stored = this.stored(linkage.get(address)?.upgradedId ?? '');
    return stored && this.#load(stored, linkage);
  }

  #load(stored: StoredPackage, linkage: Linkage): Package {
    const { id, moduleMap, linkageTable, typeOriginTable } = stored;
    const chosen = [...linkageTable.keys()].map((address) => linkage.get(address)?.upgradedId);
    const key = [id, ...chosen].join();
    if (!this.#loaded.has(key)) {
      const bytecode = [...moduleMap.values()];
      const { address } = moduleId(readModule(bytecode[0]!));
      const find = (home: string): Package | undefined => this.dependency(home, linkage);
      this.#loaded.set(key, new Package(address, bytecode, find, { id, typeOriginTable }));
    }
    return this.#loaded.get(key)!;
  }
}
