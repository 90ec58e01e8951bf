// Loads the objects that a transaction names, and checks its right to them.
import { Refusal } from '../errors.ts';
import { CLOCK_ID, GAS_COIN } from '../protocol.ts';
import type { Ledger } from '../state/ledger.ts';
import { coinContents, totalBalance, withDigest, type SuiObject } from '../state/objects.ts';
import type { Input, ObjectRef, Transaction } from './transaction.ts';
import { withinLimit } from './validity.ts';

export interface InputObject {
  object: SuiObject;
  mutable: boolean;
}

export interface Inputs {
  /** One for each of the program's inputs: pure bytes, or an object. */
  values: (Uint8Array | InputObject)[];
  objects: InputObject[];
  /** The first pays; the others are merged into it. */
  gasCoins: [SuiObject, ...SuiObject[]];
  packages: SuiObject[];
}

/** Pays for a simulation that names no gas coins. */
export const MOCK_GAS_ID = `0x${'f'.repeat(64)}`;
const MOCK_GAS_BALANCE = 10n ** 18n;

export function loadInputs(
  ledger: Ledger,
  transaction: Transaction,
  { checks, timestampMs }: { checks: boolean; timestampMs: number },
): Inputs {
  const { sender, program } = transaction;
  const values = program.inputs.map((input) => {
    if (input.Pure) return Buffer.from(input.Pure.bytes, 'base64');
    if (!input.Object?.ImmOrOwnedObject) return loadShared(ledger, input, timestampMs);
    const object = loadOwned(ledger, input.Object.ImmOrOwnedObject, checks ? sender : undefined);
    return { object, mutable: object.owner.kind !== 'immutable' };
  });
  const objects = values.filter((value) => 'object' in value);
  const gasCoins = loadGas(ledger, transaction);
  const packages = loadPackages(ledger, transaction);
  withinLimit('inputObjects', objects.length + packages.length);

  const seen = new Set<string>();
  for (const { id } of [...objects.map((input) => input.object), ...gasCoins]) {
    if (seen.has(id)) throw new Refusal('DuplicateObjectRefInput', `${id} is used twice`);
    seen.add(id);
  }
  return { values, objects, gasCoins, packages };
}

export function liveObject(ledger: Ledger, id: string): SuiObject {
  const object = ledger.object(id);
  if (!object) throw Refusal.objectNotFound(id);
  if (object.type === 'package') throw new Refusal('MovePackageAsObject', `${id} is a package`);
  if (object.owner.kind === 'object') {
    throw new Refusal('InvalidChildObjectArgument', `${id} belongs to ${object.owner.address}`);
  }
  return object;
}

function loadOwned(ledger: Ledger, reference: ObjectRef, signer?: string): SuiObject {
  const object = liveObject(ledger, reference.objectId);
  const { id, owner, version } = object;
  if (owner.kind === 'shared') throw new Refusal('NotOwnedObjectError', `${id} is shared`);
  if (BigInt(reference.version) !== version) {
    throw new Refusal(
      'ObjectVersionUnavailableForConsumption',
      `Object ID ${id} version ${reference.version} is unavailable for consumption, current version: ${version}`,
    );
  }
  if (reference.digest !== object.digest) {
    throw new Refusal('InvalidObjectDigest', `the digest of ${id} is ${object.digest}`);
  }
  if (signer && owner.kind === 'address' && owner.address !== signer) {
    throw new Refusal(
      'IncorrectUserSignature',
      `${id} is owned by ${owner.address}, not ${signer}`,
    );
  }
  return object;
}

function loadShared(ledger: Ledger, input: Input, timestampMs: number): InputObject {
  const reference = input.Object?.SharedObject;
  if (!reference) throw Refusal.unsupported(`An input of kind ${(input.Object ?? input).$kind}`);
  const { objectId: id, initialSharedVersion, mutable } = reference;
  const object = id === CLOCK_ID ? ledger.clockObject(timestampMs) : liveObject(ledger, id);
  if (object.owner.kind !== 'shared') {
    throw new Refusal('NotSharedObjectError', `${id} is not shared`);
  }
  if (object.owner.initialVersion !== BigInt(initialSharedVersion)) {
    const detail = `${id} was shared at version ${object.owner.initialVersion}`;
    throw new Refusal('SharedObjectStartingVersionMismatch', detail);
  }
  if (id === CLOCK_ID && mutable) {
    throw new Refusal('ImmutableParameterExpectedError', 'the Clock can only be read');
  }
  return { object, mutable };
}

function loadGas(ledger: Ledger, { gas }: Transaction): Inputs['gasCoins'] {
  const coins = gas.payment.map((reference) => {
    const coin = loadOwned(ledger, reference, gas.owner);
    if (coin.type === GAS_COIN && coin.owner.kind === 'address') return coin;
    throw new Refusal('InvalidGasObject', `${coin.id} is not an owned SUI coin`);
  });
  const [first = mockGas(ledger, gas.owner), ...rest] = coins;
  const balance = totalBalance([first, ...rest]);
  if (balance < gas.budget) {
    const detail = `Balance of gas object ${balance} is lower than the needed amount: ${gas.budget}`;
    throw new Refusal('GasBalanceTooLow', detail);
  }
  return [first, ...rest];
}

function mockGas(ledger: Ledger, address: string): SuiObject {
  return withDigest({
    id: MOCK_GAS_ID,
    version: 1n,
    owner: { kind: 'address', address },
    type: GAS_COIN,
    contents: coinContents(MOCK_GAS_ID, MOCK_GAS_BALANCE),
    hasPublicTransfer: true,
    previousTransaction: ledger.chainId,
    storageRebate: 0n,
  });
}

function loadPackages(ledger: Ledger, { program }: Transaction): SuiObject[] {
  const ids = program.commands.flatMap(({ MoveCall, MakeMoveVec, Publish, Upgrade }) => {
    const types = [MoveCall?.typeArguments, MakeMoveVec?.type].join();
    const named = types.match(/\b0x[0-9a-f]{64}(?=::)/g) ?? [];
    const target = (MoveCall ?? Upgrade)?.package;
    return [...named, ...(target ? [target] : []), ...((Publish ?? Upgrade)?.dependencies ?? [])];
  });
  return [...new Set(ids)].map((id) => {
    const object = ledger.object(id);
    if (!object) throw new Refusal('DependentPackageNotFound', `${id} is unknown`, 'NOT_FOUND');
    if (object.type === 'package') return object;
    throw new Refusal('MoveObjectAsPackage', `${id} is not a package`);
  });
}
