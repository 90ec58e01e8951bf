import { fromBase64 } from '@mysten/sui/utils';
import { LinkError, moduleId, readModule, relocate } from '../../vm/bytecode.ts';
import { Package } from '../../vm/loader.ts';
import { Int, newUid, Struct, u64 } from '../../vm/values.ts';
import { ExecutionError } from '../errors.ts';
import { LIMITS } from '../protocol.ts';
import { dependenciesOf, packageContents } from '../state/packages.ts';
import { isContext, type CommandResult } from './move-call.ts';
import type { Session } from './session.ts';
import type { Command } from './transaction.ts';

type Publish = NonNullable<Command['Publish']>;

const COMPATIBLE_UPGRADES = new Int(8, 0n);

export function publish(session: Session, command: Publish): CommandResult {
  const id = session.runtime.nextId();
  const { linked, contents } = link(session, id, command);
  if (contents.length > LIMITS.packageBytes) {
    const size = { objectSize: contents.length, maxObjectSize: LIMITS.packageBytes };
    throw new ExecutionError({ MovePackageTooBig: size }, `it has ${contents.length} bytes`);
  }
  session.published.set(id, { linked, contents });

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
  const value = new Struct([uid, new Struct([id]), u64(1), COMPATIBLE_UPGRADES]);
  return { returned: [{ type: session.type('0x2::package::UpgradeCap'), value }] };
}

function link(
  { ledger }: Session,
  id: string,
  { modules, dependencies }: Publish,
): { linked: Package; contents: Uint8Array } {
  const listed = (address: string): Package | undefined => {
    if (dependencies.includes(address)) return ledger.package(address);
    const detail = `${address} is needed, but is not among the dependencies`;
    throw new ExecutionError({ PublishUpgradeMissingDependency: true }, detail);
  };
  for (const direct of dependencies) dependenciesOf(ledger.object(direct)!).forEach(listed);

  try {
    const bytecode = modules.map((base64) => {
      const module = readModule(fromBase64(base64));
      const { address, name } = moduleId(module);
      if (BigInt(address) === 0n) return relocate(module, id);
      throw new ExecutionError({ PublishErrorNonZeroAddress: true }, `${name} is at ${address}`);
    });
    const linked = new Package(id, bytecode, listed);
    for (const module of linked.modules.values()) {
      const native = [...module.functions.values()].find((entry) => !entry.body);
      if (native) throw new LinkError(`Only the framework has natives, not ${native.shortName}`);
    }
    return { linked, contents: packageContents(linked, bytecode, dependencies) };
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    throw new ExecutionError({ VMVerificationOrDeserializationError: true }, error.message);
  }
}
