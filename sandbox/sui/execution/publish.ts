import { fromBase64 } from '@mysten/sui/utils';
import { LinkError, moduleId, readModule, relocate } from '../../vm/bytecode.ts';
import { Package } from '../../vm/loader.ts';
import { Int, newUid, Struct, u64 } from '../../vm/values.ts';
import { ExecutionError } from '../errors.ts';
import { LIMITS } from '../protocol.ts';
import { packageContents, type Linkage, type Linker } from '../state/packages.ts';
import { isContext, type CommandResult } from './move-call.ts';
import type { Session } from './session.ts';
import type { Command } from './transaction.ts';

type Publish = NonNullable<Command['Publish']>;

export const COMPATIBLE_UPGRADES = 0n;

export function publish(session: Session, command: Publish): CommandResult {
  const linked = store(session, command);
  for (const module of linked.modules.values()) {
    const init = module.functions.get('init');
    if (!init) continue;
    // Besides the context, an `init` can only ask for its one-time witness.
    const args = init.parameters.map((type) =>
      isContext(type) ? session.contextReference() : new Struct([true]),
    );
    session.invoke(init, [], args);
  }

  const uid = newUid(session.runtime.recordNew(session.runtime.nextId()));
  const value = new Struct([uid, new Struct([linked.id]), u64(1), new Int(8, COMPATIBLE_UPGRADES)]);
  return { returned: [{ type: session.type('0x2::package::UpgradeCap'), value }] };
}

/** Links the modules as a new package, or as the version after the one with the ID `previous`. */
export function store(session: Session, command: Publish, previous?: string): Package {
  const { linker } = session.ledger;
  const id = session.runtime.nextId();
  const address = previous === undefined ? id : linker.package(previous)!.address;
  const before = previous === undefined ? undefined : linker.stored(previous);
  const linkage = linkageOf(linker, command.dependencies);
  const listed = (home: string): Package => linker.dependency(home, linkage) ?? unlisted(home);

  try {
    const bytecode = command.modules.map((base64) => {
      const module = readModule(fromBase64(base64));
      const own = moduleId(module);
      if (BigInt(own.address) === 0n) return relocate(module, address);
      const detail = `${own.name} is at ${own.address}`;
      throw new ExecutionError({ PublishErrorNonZeroAddress: true }, detail);
    });
    const typeOriginTable = before?.typeOriginTable ?? [];
    const linked = new Package(address, bytecode, listed, { id, typeOriginTable });
    for (const module of linked.modules.values()) {
      const native = [...module.functions.values()].find((entry) => !entry.body);
      if (native) throw new LinkError(`Only the framework has natives, not ${native.shortName}`);
    }

    const contents = packageContents(linked, bytecode, linkage, BigInt(before?.version ?? 0) + 1n);
    if (contents.length > LIMITS.packageBytes) {
      const size = { objectSize: contents.length, maxObjectSize: LIMITS.packageBytes };
      throw new ExecutionError({ MovePackageTooBig: size }, `it has ${contents.length} bytes`);
    }
    session.published.set(id, { linked, contents });
    return linked;
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    throw new ExecutionError({ VMVerificationOrDeserializationError: true }, error.message);
  }
}

/** Every dependency's own dependencies must be listed too, at no earlier a version than it chose. */
function linkageOf(linker: Linker, dependencies: string[]): Linkage {
  const linkage: Linkage = new Map(
    dependencies.map((id) => [
      linker.package(id)!.address,
      { upgradedId: id, upgradedVersion: linker.stored(id)!.version },
    ]),
  );
  for (const id of dependencies) {
    for (const [address, needed] of linker.stored(id)!.linkageTable) {
      const { upgradedVersion } = linkage.get(address) ?? unlisted(address);
      if (BigInt(upgradedVersion) >= BigInt(needed.upgradedVersion)) continue;
      const detail = `${id} needs version ${needed.upgradedVersion} of ${address}`;
      throw new ExecutionError({ PublishUpgradeDependencyDowngrade: true }, detail);
    }
  }
  return linkage;
}

function unlisted(address: string): never {
  const detail = `${address} is needed, but is not among the dependencies`;
  throw new ExecutionError({ PublishUpgradeMissingDependency: true }, detail);
}
