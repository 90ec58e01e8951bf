// The Upgrade command: a ticket goes in, a new version of the package and a receipt come out.
import { fromBase64 } from '@mysten/sui/utils';
import { packageDigest } from '../../../toolchain/index.ts';
import type { Module, MoveFunction, Package } from '../../vm/loader.ts';
import type { Datatype } from '../../vm/types.ts';
import { idOf, Struct, toBytes, type Int } from '../../vm/values.ts';
import { ExecutionError, Refusal, variantName, type UpgradeProblem } from '../errors.ts';
import type { CommandResult } from './move-call.ts';
import { COMPATIBLE_UPGRADES, store } from './publish.ts';
import type { Session } from './session.ts';
import type { Command } from './transaction.ts';

export function upgrade(session: Session, command: NonNullable<Command['Upgrade']>): CommandResult {
  const { slots, ledger } = session;
  const ticketType = session.type('0x2::package::UpgradeTicket');
  const ticket = slots.take(slots.find(command.ticket, 0), 0, ticketType) as Struct;
  const [cap, authorized, policy, committed] = ticket.fields;

  const [packageId, ticketId] = [command.package, idOf(authorized!)];
  if (packageId !== ticketId) {
    fail({ PackageIDDoesNotMatch: { packageId, ticketId } }, `the ticket is for ${ticketId}`);
  }
  const digest = packageDigest(command.modules.map(fromBase64), command.dependencies);
  if (Buffer.compare(digest, toBytes(committed!)) !== 0) {
    fail({ DigestDoesNotMatch: { digest } }, 'the ticket is for other code');
  }
  if ((policy as Int).value !== COMPATIBLE_UPGRADES) {
    throw Refusal.unsupported('An upgrade policy other than "compatible"');
  }

  const [before, after] = [ledger.package(packageId)!, store(session, command, packageId)];
  const broken = [...before.modules.values()].flatMap((old) => breaches(old, after));
  if (broken.length > 0) fail({ IncompatibleUpgrade: true }, `it changes ${broken.join(', ')}`);
  for (const { name, functions } of after.modules.values()) {
    if (functions.has('init') && !before.modules.has(name)) {
      throw Refusal.unsupported('An upgrade that adds a module with an `init`');
    }
  }

  const value = new Struct([cap!, new Struct([after.id])]);
  return { returned: [{ type: session.type('0x2::package::UpgradeReceipt'), value }] };
}

/** What others may rely on: every type as it is, and every public function's signature. */
function breaches(old: Module, upgraded: Package): string[] {
  const next = upgraded.modules.get(old.name);
  if (!next) return [old.name];
  const types = [...old.datatypes.values()].filter(
    (type) => layoutOf(type) !== layoutOf(next.datatypes.get(type.name)),
  );
  const functions = [...old.functions.values()].filter(
    (it) => it.visibility === 'Public' && !stillServes(it, next.functions.get(it.name)),
  );
  return [...types, ...functions].map(({ name }) => `${old.name}::${name}`);
}

function layoutOf(type: Datatype | undefined): string {
  const variants = type?.variants.map(({ name, fields }) => [
    name,
    fields.map((field) => [field.name, field.type.name]),
  ]);
  return JSON.stringify([type?.abilities, type?.parameters, type?.isEnum, variants]);
}

/** A type parameter may come to demand fewer abilities, but not more. */
function stillServes(old: MoveFunction, next: MoveFunction | undefined): boolean {
  const shape = ({ parameters, returns, constraints }: MoveFunction): string =>
    JSON.stringify([
      constraints.length,
      ...[parameters, returns].map((it) => it.map(({ name }) => name)),
    ]);
  return (
    next?.visibility === 'Public' &&
    shape(old) === shape(next) &&
    next.constraints.every((abilities, index) => (abilities & ~old.constraints[index]!) === 0)
  );
}

function fail(upgradeError: UpgradeProblem, detail: string): never {
  const message = `${variantName(upgradeError)}: ${detail}`;
  throw new ExecutionError({ PackageUpgradeError: { upgradeError } }, message);
}
