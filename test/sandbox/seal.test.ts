import { NoAccessError } from '@mysten/seal';
import { bcs } from '@mysten/sui/bcs';
import type { Signer } from '@mysten/sui/cryptography';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { Secp256k1Keypair } from '@mysten/sui/keypairs/secp256k1';
import { Secp256r1Keypair } from '@mysten/sui/keypairs/secp256r1';
import { MultiSigPublicKey } from '@mysten/sui/multisig';
import type { Transaction } from '@mysten/sui/transactions';
import { fromBase64, fromHex, normalizeSuiAddress, toBase64 } from '@mysten/sui/utils';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { MasterKey } from '../../sandbox/seal/master-key.ts';
import { DAY, policyCall, SECRET, Services } from './services.ts';

type Program = typeof bcs.ProgrammableTransaction.$inferType;

const SDK = { 'Client-Sdk-Type': 'typescript', 'Client-Sdk-Version': '1.4.12' };
const NOWHERE = normalizeSuiAddress('0xdead');

let s: Awaited<ReturnType<typeof Services.start>>;
let alice: Signer;
let packageId: string;
let pass: string;

beforeAll(async () => {
  s = await Services.start();
  alice = await s.account();
  ({ packageId, pass } = await s.publishPolicy(alice));
});
afterAll(() => s.stop());

const identityOf = (signer: Signer) => fromHex(signer.toSuiAddress());
const ownPolicy = (signer: Signer) => policyCall(packageId, 'seal_approve', identityOf(signer));

interface Attempt {
  signer?: Signer;
  policy?: Transaction;
  /** Changes the transaction before the session key signs it. */
  edit?: (program: Program) => void;
}

/** The body that SealClient would send. */
async function keyRequest({ signer = alice, policy = ownPolicy(signer), edit }: Attempt = {}) {
  policy.setSender(alice.toSuiAddress());
  const built = await policy.build({ client: s.sui, onlyTransactionKind: true });
  const program = bcs.ProgrammableTransaction.parse(built.slice(1));
  edit?.(program);
  const kind = bcs.TransactionKind.serialize({ ProgrammableTransaction: program }).toBytes();
  const session = await s.session(packageId, signer);
  const { encKeyPk, encVerificationKey, requestSignature } =
    await session.createRequestParams(kind);
  return {
    ptb: toBase64(kind.slice(1)),
    enc_key: toBase64(encKeyPk),
    enc_verification_key: toBase64(encVerificationKey),
    request_signature: requestSignature,
    certificate: await session.getCertificate(),
  };
}

const post = (body: unknown, headers: Record<string, string> = SDK) =>
  fetch(`${s.url}/seal-1/v1/fetch_key`, { method: 'POST', headers, body: JSON.stringify(body) });

async function outcome(pending: Promise<Response>) {
  const response = await pending;
  return response.ok ? 'granted' : `${response.status} ${(await response.json()).error}`;
}

const attempt = async (options: Attempt) => outcome(post(await keyRequest(options)));

describe('keys', () => {
  it("derives the key that Seal's Rust implementation does", () => {
    const master = new MasterKey(
      0x1aa66668afc1893b66eb5ad690b14b32b41797dd92f7220b11f7441b11d22bfbn,
    );
    const id = '381dd9078c322a4663c392761a0211b527c127b29583851217f948d62131f409';
    expect(master.derive(fromHex('00'.repeat(32) + id)).toHex()).toBe(
      '9376bdfac1abac0d81685c6ac9c944636709b76b500edaf20332b02b14de1b483996c68de07e77efad144ce01c6388e4',
    );
  });

  it('proves that each server holds its own key', async () => {
    const servers = [...(await s.seal(true).getKeyServers()).values()];
    expect(new Set(servers.map(({ pk }) => toBase64(pk))).size).toBe(3);
  });

  it('decrypts for whom the policy admits, and for nobody else', async () => {
    const sealed = await s.encrypt(packageId, identityOf(alice));
    expect(await s.decrypt(sealed, packageId, alice, ownPolicy(alice))).toEqual(SECRET);
    await expect(
      s.decrypt(sealed, packageId, new Ed25519Keypair(), ownPolicy(alice)),
    ).rejects.toThrow(NoAccessError);
  });

  it('takes certificates of every signature scheme', async () => {
    const halves = [new Ed25519Keypair(), new Secp256r1Keypair()] as const;
    const both = MultiSigPublicKey.fromPublicKeys({
      threshold: 2,
      publicKeys: halves.map((half) => ({ publicKey: half.getPublicKey(), weight: 1 })),
    });
    for (const signer of [new Secp256k1Keypair(), halves[1], both.getSigner(...halves)]) {
      expect(await attempt({ signer })).toBe('granted');
    }

    const request = await keyRequest({ signer: both.getSigner(...halves) });
    const whole = bcs.MultiSig.parse(fromBase64(request.certificate.signature).slice(1));
    const half = bcs.MultiSig.serialize({ ...whole, sigs: whole.sigs.slice(0, 1), bitmap: 1 });
    request.certificate.signature = toBase64(Uint8Array.of(3, ...half.toBytes()));
    expect(await outcome(post(request))).toBe('403 InvalidSignature');
  });

  it('lets a page on any origin call it and read its version', async () => {
    const { headers } = await post(await keyRequest(), { ...SDK, Origin: 'https://example.org' });
    expect(headers.get('Access-Control-Allow-Origin')).toBe('*');
    expect(headers.get('Access-Control-Expose-Headers')).toBe('*');
    expect(headers.get('X-KeyServer-Version')).toMatch(/^\d+\.\d+\.\d+$/);
  });
});

describe('refusals', () => {
  it.each([
    [{}, '400 MissingRequiredHeader'],
    [{ ...SDK, 'Client-Sdk-Version': 'new' }, '400 InvalidSDKVersion'],
    [{ ...SDK, 'Client-Sdk-Version': '0.4.4' }, '426 DeprecatedSDKVersion'],
    [{ ...SDK, 'Client-Sdk-Version': '0.4.5' }, 'granted'],
  ])('answers the headers %j with %s', async (headers, expected) => {
    expect(await outcome(post(await keyRequest(), headers))).toBe(expected);
  });

  it("refuses another server's ID", async () => {
    const url = `${s.url}/seal-1/v1/service?service_id=${s.network.keyServers[1]}`;
    expect(await outcome(fetch(url, { headers: SDK }))).toBe('400 InvalidServiceId');
  });

  it('refuses a malformed or oversized body', async () => {
    const request = await keyRequest();
    expect((await post({ ...request, enc_key: toBase64(new Uint8Array(48)) })).status).toBe(422);
    expect((await post({ ...request, padding: 'x'.repeat(180 * 1024) })).status).toBe(413);
  });

  const call = (program: Program) => program.commands[0]!.MoveCall!;
  const repeat = (times: number) => (program: Program) => {
    program.commands = Array(times).fill(program.commands[0]);
  };

  it.each<[string, Attempt['edit']]>([
    ['101 commands', repeat(101)],
    ['no commands', repeat(0)],
    ['no inputs', (p) => (p.inputs = [])],
    ['no arguments', (p) => (call(p).arguments = [])],
    ['the gas coin', (p) => call(p).arguments.push({ $kind: 'GasCoin', GasCoin: true })],
    ['a result', (p) => call(p).arguments.push({ $kind: 'Result', Result: 0 })],
    ['an identity with trailing bytes', (p) => (p.inputs[0]!.Pure!.bytes = 'AQEB')],
    ['a function that is no policy', (p) => (call(p).function = 'admit_anyone')],
    ['a policy that does not exist', (p) => (call(p).function = 'seal_approve_nothing')],
    [
      'another kind of command',
      (p) => p.commands.push({ $kind: 'MakeMoveVec', MakeMoveVec: { type: 'u8', elements: [] } }),
    ],
    [
      'two packages',
      (p) => p.commands.push({ $kind: 'MoveCall', MoveCall: { ...call(p), package: NOWHERE } }),
    ],
  ])('calls a transaction with %s InvalidPTB', async (_, edit) => {
    expect(await attempt({ edit })).toBe('403 InvalidPTB');
  });

  it('calls bytes that are no transaction InvalidPTB', async () => {
    expect(await outcome(post({ ...(await keyRequest()), ptb: '////' }))).toBe('403 InvalidPTB');
  });

  it('gives a key for each of 100 commands', async () => {
    const response = await post(await keyRequest({ edit: repeat(100) }));
    expect((await response.json()).decryption_keys).toHaveLength(100);
  });

  it('calls an address that holds no package InvalidPackage', async () => {
    for (const address of [NOWHERE, pass]) {
      expect(await attempt({ edit: (p) => (call(p).package = address) })).toBe(
        '403 InvalidPackage',
      );
    }
  });

  it.each([
    ['a registry name', () => ({ mvr_name: '@a/b' }), 'InvalidMVRName'],
    ['31 minutes to live', () => ({ ttl_min: 31 }), 'InvalidCertificate'],
    ['an expired session', () => ({ creation_time: Date.now() - 600_001 }), 'InvalidCertificate'],
    ['a future start', () => ({ creation_time: Date.now() + DAY }), 'InvalidCertificate'],
    ['a longer life than was signed', () => ({ ttl_min: 30 }), 'InvalidSignature'],
    ['another user', () => ({ user: NOWHERE }), 'InvalidSignature'],
  ])('refuses a certificate with %s', async (_, change, error) => {
    const request = await keyRequest();
    Object.assign(request.certificate, change());
    expect(await outcome(post(request))).toBe(`403 ${error}`);
  });

  it('refuses a request whose encryption key was replaced', async () => {
    const { enc_key } = await keyRequest();
    const request = { ...(await keyRequest()), enc_key };
    expect(await outcome(post(request))).toBe('403 InvalidSessionSignature');
  });

  it("calls an unknown object, or someone else's, InvalidParameter", async () => {
    const policy = () => policyCall(packageId, 'seal_approve_holder', SECRET, pass);
    const edit = (p: Program) => (p.inputs[1]!.Object!.ImmOrOwnedObject!.objectId = NOWHERE);
    const signer = new Ed25519Keypair();
    expect(await attempt({ policy: policy() })).toBe('granted');
    expect(await attempt({ policy: policy(), edit })).toBe('403 InvalidParameter');
    expect(await attempt({ policy: policy(), signer })).toBe('403 InvalidParameter');
  });

  it('refuses the whole request when one command fails', async () => {
    const policy = ownPolicy(alice);
    policy.moveCall({
      target: `${packageId}::gate::seal_approve`,
      arguments: [policy.pure.vector('u8', SECRET)],
    });
    expect(await attempt({ policy })).toBe('403 NoAccess');
  });
});

describe("the chain's clock", () => {
  it('fails, and does not deny, while the chain trails by over two minutes', async () => {
    const frozenAt = await s.control.freezeClock();
    vi.useFakeTimers({ toFake: ['Date'], now: frozenAt + 120_001 });
    try {
      expect(await attempt({})).toBe('503 Failure');
    } finally {
      vi.useRealTimers();
      await s.control.resumeClock();
    }
  });

  it('decides a policy to the millisecond', async () => {
    const expiry = (await s.control.now()) + DAY;
    const id = bcs.u64().serialize(expiry).toBytes();
    const policy = () => policyCall(packageId, 'seal_approve_before', id, '0x6');

    await s.control.freezeClock(expiry - 1);
    expect(await attempt({ policy: policy() })).toBe('granted');
    await s.control.advanceClock(1);
    expect(await attempt({ policy: policy() })).toBe('403 NoAccess');
  });
});
