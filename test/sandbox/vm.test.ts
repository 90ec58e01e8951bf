// What the comparison with the real VM in test/differential/ cannot reach.
import { bcs } from '@mysten/sui/bcs';
import { fromBase64, normalizeSuiAddress } from '@mysten/sui/utils';
import { bls12_381 } from '@noble/curves/bls12-381.js';
import { describe, expect, it } from 'vitest';
import { decode, encode } from '../../sandbox/vm/bcs.ts';
import { Package } from '../../sandbox/vm/loader.ts';
import { Machine } from '../../sandbox/vm/machine.ts';
import { Runtime } from '../../sandbox/vm/runtime.ts';
import { Ref } from '../../sandbox/vm/values.ts';
import { buildMoveFiles, buildStandIns } from '../../toolchain/index.ts';

const SOURCE = `
module probe::probe;

use sui::{bls12381::{Self, UncompressedG1}, group_ops::Element};

public native fun absent();

public fun spin() { loop {} }

public fun explode(): vector<vector<u256>> {
    let row = vector::tabulate!(1000, |_| 0u256);
    vector::tabulate!(100_000, |_| row)
}

public fun emit(count: u64) { count.do!(|_| sui::event::emit(Ping {})) }

public struct Ping has copy, drop {}

public fun signed_by_all(keys: &vector<Element<UncompressedG1>>, sig: &vector<u8>, msg: &vector<u8>): bool {
    let key = bls12381::uncompressed_g1_to_g1(&bls12381::uncompressed_g1_sum(keys));
    bls12381::bls12381_min_pk_verify(sig, key.bytes(), msg)
}`;

const ZERO = normalizeSuiAddress('0x0');
const framework = new Map<string, Package>();
for (const { address, modules } of await buildStandIns()) {
  framework.set(address, new Package(address, modules, (id) => framework.get(id)));
}
const { modules } = await buildMoveFiles({
  'Move.toml': '[package]\nname = "probe"\nedition = "2024"\n',
  'sources/probe.move': SOURCE,
});
const bytecode = modules.map(fromBase64);
const probe = new Package(ZERO, bytecode, (id) => framework.get(id)).modules.get('probe')!;

/** Arguments and results are BCS. */
function run(name: string, ...args: Uint8Array[]): Uint8Array[] {
  const context = { sender: ZERO, digest: new Uint8Array(32), epoch: 0n, epochStartMs: 0n };
  const callee = probe.functions.get(name)!;
  const values = callee.parameters.map((type, i) =>
    type.kind === 'reference'
      ? new Ref([decode(type.target, args[i]!)], 0)
      : decode(type, args[i]!),
  );
  const results = new Machine(new Runtime(context, () => undefined), 100_000).call(
    callee,
    [],
    values,
  );
  return results.map((value, i) => encode(callee.returns[i]!, value));
}

describe('limits', () => {
  it('refuses an unknown native by name', () => {
    expect(() => run('absent')).toThrow(
      expect.objectContaining({
        status: 'UNKNOWN_NATIVE',
        message: 'The native 0x0::probe::absent',
      }),
    );
  });

  it.each(['spin', 'explode'])('stops %s when its steps run out', (name) => {
    expect(() => run(name)).toThrow(expect.objectContaining({ status: 'OUT_OF_GAS' }));
  });

  it('allows 1,024 events and no more', () => {
    const emit = (count: number) => run('emit', bcs.u64().serialize(count).toBytes());
    expect(emit(1024)).toEqual([]);
    expect(() => emit(1025)).toThrow('limit of 1024 for events');
  });

  it('names a missing dependency', () => {
    expect(() => new Package(ZERO, bytecode, () => undefined)).toThrow(/module 0x\d::\w+ does not/);
  });
});

describe('BLS12-381', () => {
  const scheme = bls12_381.longSignatures;
  const pairs = [scheme.keygen(), scheme.keygen()];
  const keys = pairs.map(({ publicKey }) => publicKey.toBytes(false));
  const message = Buffer.from('held');
  const signature = scheme
    .aggregateSignatures(pairs.map(({ secretKey }) => scheme.sign(scheme.hash(message), secretKey)))
    .toBytes();

  const verify = (keys: Uint8Array[], ...rest: Uint8Array[]) =>
    run(
      'signed_by_all',
      bcs.vector(bcs.byteVector()).serialize(keys).toBytes(),
      ...rest.map((bytes) => bcs.byteVector().serialize(bytes).toBytes()),
    )[0]![0] === 1;

  it('accepts an aggregate signature only for all its keys and its message', () => {
    expect(verify(keys, signature, message)).toBe(true);
    expect(verify(keys.slice(1), signature, message)).toBe(false);
    expect(verify(keys, signature, Buffer.from('lost'))).toBe(false);
    expect(verify(keys, new Uint8Array(96), message)).toBe(false);
  });

  it('aborts on a key that is not a point', () => {
    expect(() => verify([new Uint8Array(96).fill(1)], signature, message)).toThrow('abort code 1');
  });
});
