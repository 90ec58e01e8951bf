import { createHash, createPublicKey, verify } from 'node:crypto';
import { bcs } from '@mysten/sui/bcs';
import type { Keypair } from '@mysten/sui/cryptography';
import { Secp256k1Keypair } from '@mysten/sui/keypairs/secp256k1';
import { Secp256r1Keypair } from '@mysten/sui/keypairs/secp256r1';
import { MultiSigPublicKey } from '@mysten/sui/multisig';
import { fromBase64, toBase64 } from '@mysten/sui/utils';
import { getZkLoginSignature } from '@mysten/sui/zklogin';
import { SDJwtInstance } from '@sd-jwt/core';
import { beforeAll, describe, expect, test } from 'vitest';
import { verificationLines } from '../../../cli/reports.ts';
import { contentsOf } from '../../../render/report/contents.ts';
import { parseProof, signProof } from '../../../src/formats/proof.ts';
import { identifySubject } from '../../../src/formats/subject.ts';
import { headlineOf } from '../../../src/formats/wording.ts';
import type { ProveOptions } from '../../../src/index.ts';
import { issueDishonestly } from '../../support/dishonest.ts';
import { DAY, failure, textDocument, useWorld } from '../../support/world.ts';

const world = useWorld({ oneKeyServer: true });
const claims = {
  'student.name': 'Алиса 例',
  'degree.title': 'Bachelor of Science',
  'degree.bachelor': 'completed',
  'grade.gpa': 370,
  'transcript.courses': [
    { code: 'CS101', grade: 'A', credits: 7.5 },
    { code: 'MA201', grade: 'C', tags: ['resit', 'core'] },
  ],
};
const LOGIN = {
  proofPoints: { a: [], b: [], c: [] },
  issBase64Details: {
    value: Buffer.from('"iss":"https://login.example",').toString('base64url'),
    indexMod4: 0,
  },
  headerBase64: '',
  addressSeed: '1',
};
let diploma: { id: string; bytes: Uint8Array; serial: string };

beforeAll(async () => {
  diploma = await world.issue({ claims });
});

async function prove(show: string[], options: Partial<ProveOptions> = {}) {
  return (await world.client.prove({ signer: world.alice, id: diploma.id, show, ...options }))
    .proof;
}

const decode = (part: string) => JSON.parse(Buffer.from(part, 'base64url').toString());
const encode = (value: unknown) => Buffer.from(JSON.stringify(value)).toString('base64url');
const withoutBinding = (proof: string) => proof.slice(0, proof.lastIndexOf('~') + 1);

/** The student can sign anything, so these forgeries carry a true signature. */
async function signedBy(signer: typeof world.alice, presentation: string) {
  const signedAt = await world.control.now();
  return signProof(signer, presentation, {
    signedAt,
    expiresAt: signedAt + DAY,
    audience: null,
    nonce: null,
  });
}

async function disclosedBy(proof: string) {
  const { verdict, credential } = await world.client.verify({ proof });
  expect(verdict).toBe('valid');
  const disclosed = credential!.claims.filter(({ source }) => source === 'disclosed');
  return Object.fromEntries(disclosed.map(({ name, value }) => [name, value]));
}

describe('a proof', () => {
  test('of the degree tells public from disclosed, and reveals nothing of the grade', async () => {
    const proof = await prove(['student.name', 'degree']);
    const { credential } = await world.client.verify({ proof });
    expect(credential!.claims.map(({ name, source }) => [name, source])).toEqual([
      ['student.name', 'disclosed'],
      ['degree.title', 'disclosed'],
      ['degree.bachelor', 'public'],
    ]);
    expect(credential!.withheld).toEqual(['grade.gpa', 'transcript.courses']);

    const [jwt, ...disclosures] = withoutBinding(proof).split('~').slice(0, -1);
    expect(disclosures.map((it) => decode(it)[1]).sort()).toEqual([
      'degree.bachelor',
      'degree.title',
      'student.name',
    ]);
    const payload = decode(jwt.split('.')[1]);
    // Five claims, hidden among decoys.
    expect(payload.claims).toEqual({ _sd: Array(8).fill(expect.any(String)) });
    expect(Object.keys(payload.document)).toEqual(['_sd']);
  });

  test('shows chosen parts of nested claims and single array elements', async () => {
    const courses = async (...show: string[]) =>
      (await disclosedBy(await prove(show)))['transcript.courses'];
    expect(await courses('transcript.courses[1].code', 'transcript.courses.1.tags.1')).toEqual([
      { code: 'MA201', tags: ['core'] },
    ]);
    expect(await courses('transcript.courses.0')).toEqual([claims['transcript.courses'][0]]);
    expect(await courses('transcript')).toEqual(claims['transcript.courses']);
    expect(await disclosedBy(await prove(['serial']))).toEqual({ serial: diploma.serial });
    await expect(prove(['transcript.courses.2'])).rejects.toMatchObject(
      failure('invalid_claim', /no claim/),
    );
  });

  test("is read, and its issuer's signature checked, by a stock SD-JWT library", async () => {
    const proof = await prove(['student.name', 'transcript.courses.0.code']);
    const key = createPublicKey({ format: 'jwk', key: decode(proof.split('.')[0]).jwk });
    const stock = new SDJwtInstance({
      hasher: (data) =>
        createHash('sha256')
          .update(data as string)
          .digest(),
      verifier: (data, signature) =>
        verify(null, Buffer.from(data), key, Buffer.from(signature, 'base64url')),
    });
    const { payload } = await stock.verify(proof);
    expect(payload.claims).toEqual({
      'student.name': 'Алиса 例',
      'transcript.courses': [{ code: 'CS101' }],
    });
    expect((await stock.decode(proof)).kbJwt?.header?.typ).toBe('kb+jwt');
  });

  test('checks a file only if it shows the document', async () => {
    const [proof, file] = [await prove(['document']), diploma.bytes];
    expect(await world.client.verify({ proof, file })).toMatchObject({
      verdict: 'valid',
      copy: 'matches',
    });
    expect(await world.client.verify({ proof, file: file.slice(1) })).toMatchObject({
      verdict: 'tampered',
      copy: 'differs',
    });
    expect(
      proof
        .split('~')
        .slice(1, -1)
        .map((it) => decode(it)[1]),
    ).not.toContain('name');
    const blind = world.client.verify({ proof: await prove(['degree']), file });
    await expect(blind).rejects.toMatchObject(
      failure('invalid_input', /does not show the document/),
    );
  });

  test('is held to its audience, its nonce and its expiry', async () => {
    const challenge = { audience: 'https://hr.example', nonce: 'n-1' };
    const { proof, expiresAt } = await world.client.prove({
      signer: world.alice,
      id: diploma.id,
      show: ['degree'],
      duration: '1h',
      ...challenge,
    });
    const check = (options = {}) => world.client.verify({ proof, ...challenge, ...options });
    await expect(check({ audience: 'https://other.example' })).rejects.toMatchObject(
      failure('proof_misdirected'),
    );
    await expect(check({ nonce: 'n-2' })).rejects.toMatchObject(failure('proof_misdirected'));
    await world.control.freezeClock(expiresAt - 1);
    expect(await check()).toMatchObject({ verdict: 'valid', proof: challenge });
    await world.control.freezeClock(expiresAt);
    await expect(check()).rejects.toMatchObject(failure('proof_expired'));
  });

  test('is tampered if anything in it is changed, or anyone but the student signed it', async () => {
    const proof = await prove(['grade.gpa']);
    const [jwt, disclosure, binding] = proof.split('~');
    const [salt, name] = decode(disclosure);
    const [header, payload, signature] = jwt.split('.');
    const [kbHeader, kbPayload, kbSignature] = binding.split('.');
    const nameDisclosure = (await prove(['student.name'])).split('~')[1];

    const forgeries = {
      'a better grade': await signedBy(world.alice, `${jwt}~${encode([salt, name, 400])}~`),
      'a claim in the clear': await signedBy(
        world.alice,
        `${header}.${encode({ ...decode(payload), claims: { [name]: 400 } })}.${signature}~`,
      ),
      'a disclosure from another proof': `${jwt}~${disclosure}~${nameDisclosure}~${binding}`,
      'a later expiry': `${jwt}~${disclosure}~${kbHeader}.${encode({ ...decode(kbPayload), exp: 9e9 })}.${kbSignature}`,
      "an employer's signature": await signedBy(world.employer, withoutBinding(proof)),
      'another signature': `${proof.slice(0, -60)}${'A'.repeat(60)}`,
    };
    for (const [forgery, forged] of Object.entries(forgeries)) {
      const { verdict, credential } = await world.client.verify({ proof: forged });
      expect(verdict, forgery).toBe('tampered');
      expect(credential!.withheld, forgery).toContain('grade.gpa');
    }
    expect(await disclosedBy(await signedBy(world.alice, withoutBinding(proof)))).toEqual({
      'grade.gpa': 370,
    });
    await expect(prove(['degree'], { signer: world.employer })).rejects.toMatchObject(
      failure('not_authorized'),
    );
  });

  test('survives what mail and chat programs do to it, and being given as its address', async () => {
    const proof = await prove(['grade']);
    const address = `https://uni.example/p#${proof}`;
    for (const pasted of [
      ...['.', ')', '>', ').', '”', '!', '\u200b'].map((mark) => proof + mark),
      proof.replace(/.{72}/g, '$&\r\n'),
      `> ${address.replace(/.{72}/g, '$&\r\n> ')}`,
      `<${address.replaceAll('~', '%7E')}>.`,
      `[My degree](${address})`,
    ]) {
      expect(identifySubject(pasted)).toEqual({ proof: pasted });
      expect(await disclosedBy(pasted)).toEqual({ 'grade.gpa': 370 });
    }
  });

  test('is called incomplete wherever it is cut, whatever kind of account signed it', async () => {
    const proof = await prove(['grade']);
    const unsigned = proof.slice(0, proof.lastIndexOf('.') + 1);
    const sign = async (key: Keypair) =>
      (await key.signPersonalMessage(new Uint8Array())).signature;
    const [userSignature, r1] = [await sign(world.alice), await sign(new Secp256r1Keypair())];
    const publicKeys = [{ publicKey: world.alice.getPublicKey(), weight: 1 }];
    const passkey = bcs.PasskeyAuthenticator.serialize({
      authenticatorData: new Uint8Array(37),
      clientDataJson: '{}',
      userSignature: fromBase64(r1),
    });
    const others = [
      await sign(new Secp256k1Keypair()),
      r1,
      MultiSigPublicKey.fromPublicKeys({ threshold: 1, publicKeys }).combinePartialSignatures([
        userSignature,
      ]),
      getZkLoginSignature({ inputs: LOGIN, maxEpoch: 1, userSignature }),
      toBase64(Uint8Array.of(6, ...passkey.toBytes())),
    ].map((it) => unsigned + Buffer.from(it, 'base64').toString('base64url'));

    const reasonOf = (text: string) =>
      world.client.verify({ proof: text }).then(
        ({ verdict }) => verdict,
        ({ code, details }) => `${code} ${details?.reason}`,
      );
    const cuts = (whole: string, from: number) =>
      Array.from({ length: whole.length - from }, (_, at) => whole.slice(0, from + at));
    for (const whole of others) expect(parseProof(whole).id).toBe(diploma.id);
    for (const cut of [
      ...cuts(proof, 1),
      ...cuts(`https://uni.example/p#${proof}`, 9).map((it) => `${it}…`),
      ...others.flatMap((it) => cuts(it, unsigned.length)),
      proof.slice(1),
    ]) {
      expect(await reasonOf(cut), cut).toBe('invalid_proof proof_cut_short');
    }
    for (const more of ['\nRegards', '. Regards', ', Ilse', '\nThanks', '\nBest', ' A']) {
      for (const whole of [proof, ...others])
        expect(await reasonOf(whole + more), more).toBe('invalid_proof proof_runs_on');
    }
  });

  test('follows its credential: revoked, superseded, and untrusted', async () => {
    const { client, registrar: signer } = world;
    const { id } = await world.issue({ claims });
    const proof = await prove(['student.name', 'degree'], { id });
    const verdict = async (it = proof) => (await client.verify({ proof: it })).verdict;
    expect((await world.clientWith({ federations: [] }).verify({ proof })).verdict).toBe(
      'untrusted_federation',
    );
    await client.revoke({ signer, id });
    expect(await verdict()).toBe('revoked');
    await client.reinstate({ signer, id });
    await client.amend({ signer, id, document: textDocument('Corrected') });
    expect(await verdict()).toBe('superseded');

    const fresh = await prove(['student.name'], { id });
    expect(await verdict(fresh)).toBe('valid');

    // Whatever the verdict, people are given the name only from a revision that can be kept up to date.
    const isNamed = async (proof: string) => {
      const result = await client.verify({ proof });
      expect(JSON.stringify(result)).toContain('Алиса');
      const [lines, report] = [verificationLines(result), contentsOf(result, undefined)].map((it) =>
        JSON.stringify(it),
      );
      for (const said of [lines!, report!])
        expect(said.includes('or ask Example University')).toBe(!said.includes('Алиса'));
      return `${lines}${report}`.includes('Алиса');
    };
    expect([await isNamed(proof), await isNamed(fresh)]).toEqual([false, true]);
    await client.revoke({ signer, id });
    expect([await isNamed(proof), await isNamed(fresh)]).toEqual([false, true]);
    await client.void({ signer, id });
    expect([await verdict(fresh), await isNamed(fresh)]).toEqual(['revoked', false]);
  });

  test('lapses, and accuses nobody, each time that the student moves', async () => {
    const { client, alice, bob, employer } = world;
    const { id } = await world.issue({ claims });
    const proofs = [];
    for (const [signer, to] of [
      [alice, bob],
      [bob, employer],
    ]) {
      proofs.push(await prove(['degree'], { id, signer }));
      await client.move({ signer, id, to: to.toSuiAddress() });
    }
    for (const proof of proofs) {
      await expect(client.verify({ proof })).rejects.toMatchObject(
        failure('proof_expired', /lapsed.*moved/),
      );
    }
    const [jwt, disclosure] = proofs[0].split('~');
    const altered = `${jwt}~${encode(decode(disclosure).with(2, 'Doctor'))}~`;
    expect((await client.verify({ proof: await signedBy(alice, altered) })).verdict).toBe(
      'tampered',
    );
    await client.revoke({ signer: world.registrar, id });
    expect((await client.verify({ proof: proofs[0] })).verdict).toBe('revoked');
  });

  test('says that a list or an object is whole only when that is proven', async () => {
    const coursesIn = async (proof: string) => {
      const { credential, warnings } = await world.client.verify({ proof });
      const courses = credential!.claims.find(({ name }) => name === 'transcript.courses')!;
      expect(warnings.some(({ code }) => code === 'partial_claim')).toBe(!courses.complete);
      return courses;
    };
    const whole = await prove(['transcript']);
    expect(await coursesIn(whole)).toMatchObject({ complete: true });
    expect(
      await coursesIn(await prove(['transcript.courses.0', 'transcript.courses.1'])),
    ).toMatchObject({ complete: true });
    expect(await coursesIn(await prove(['transcript.courses.0']))).toMatchObject({
      complete: false,
      display: expect.stringMatching(/only a part\. 1 entry/),
    });

    // Whichever leaf the student takes out by hand, at whatever depth.
    const [jwt, ...disclosures] = withoutBinding(whole).split('~').slice(0, -1);
    const leaves = disclosures.filter((it) => typeof decode(it).at(-1) !== 'object');
    expect(leaves).toHaveLength(7);
    for (const leaf of leaves) {
      const rest = [jwt, ...disclosures.filter((it) => it !== leaf), ''].join('~');
      expect(await coursesIn(await signedBy(world.alice, rest))).toMatchObject({ complete: false });
    }
  });

  test('with no name, like a bare ID, says that it does not show whose it is', async () => {
    const codes = async (options) =>
      (await world.client.verify(options)).warnings.map(({ code }) => code);
    expect(await codes({ id: diploma.id })).toEqual(['no_name']);
    expect(await codes({ proof: await prove(['degree']) })).toEqual(['no_name']);
    expect(await codes({ proof: await prove(['student.name']) })).toEqual([]);
  });

  test('signed through zkLogin warns that it ends with the login, and then lapses', async () => {
    // The sandbox verifies no zkLogin proof, so only the proof's own signature takes that form.
    const { systemState } = await world.sui.core.getCurrentSystemState();
    const signer = {
      toSuiAddress: () => world.alice.toSuiAddress(),
      async signPersonalMessage(message: Uint8Array) {
        const signed = await world.alice.signPersonalMessage(message);
        if (!Buffer.from(message).toString().startsWith('eyJ')) return signed;
        const maxEpoch = Number(systemState.epoch) + 1;
        return {
          ...signed,
          signature: getZkLoginSignature({
            inputs: LOGIN,
            maxEpoch,
            userSignature: signed.signature,
          }),
        };
      },
    };
    const options = { signer, id: diploma.id, show: ['student.name'] };
    expect((await world.client.prove({ ...options, duration: '1h' })).warnings).toEqual([]);
    const { proof, expiresAt, warnings } = await world.client.prove(options);
    expect(warnings).toMatchObject([{ code: 'outlasts_login' }]);
    expect(expiresAt).toBe(Number(systemState.epochStartTimestampMs) + 2 * DAY);

    await world.control.advanceClock(2 * DAY);
    await expect(world.client.verify({ proof })).rejects.toMatchObject(
      failure('proof_expired', /login/),
    );
  });
});

describe('the words of a result', () => {
  test.each([
    [{ 'degree.bachelor': 'withdrawn' }, 'Bachelor’s degree: withdrawn'],
    [
      { 'degree.bachelor': 'completed', 'degree.master': 'in_progress' },
      'Master’s degree: in progress',
    ],
  ])('do not call %j a valid diploma', async (degrees, said) => {
    const { id } = await world.issue({ claims: { 'student.name': 'Alice', ...degrees } });
    const result = await world.client.verify({ proof: await prove(['student.name'], { id }) });
    expect(headlineOf(result)).toEqual(['caution', `Genuine record. ${said}`]);
    expect(result).toMatchObject({
      verdict: 'valid',
      explanation: expect.stringContaining(said),
      notAwarded: [Object.keys(degrees).at(-1)],
    });
  });

  test('give the reason for a void, and say whether there is a replacement', async () => {
    const { id, serial } = await world.issue();
    await world.client.void({ signer: world.registrar, id, reason: 'issued_in_error' });
    const said = async () => (await world.client.verify({ id })).explanation;
    expect(await said()).toMatch(/as it was issued in error\. No replacement/);
    await world.issue({ serial });
    expect(await said()).toMatch(/as it was issued in error\. A replacement has been/);
  });

  test("take a report's address as it is pasted, and call a part of one incomplete", async () => {
    const address = `https://uni.example/p#${diploma.id}`;
    const verdict = async (text: string) =>
      (await world.client.verify(identifySubject(text))).verdict;
    expect(await verdict(`(${address.replace(/.{40}/, '$&\n')}.0).`)).toBe('valid');
    expect(await verdict(`<${address}.1>`)).toBe('superseded');
    expect(await verdict(`${address}.`)).toBe('valid');
    for (let length = 9; length < address.length; length++) {
      await expect(verdict(address.slice(0, length))).rejects.toMatchObject({
        details: { reason: 'link_cut_short' },
      });
    }
  });
});

describe('a registrar who goes round the SDK', () => {
  const gpa = { property: 'grade.gpa', sealed: true, value: 999 };
  const phd = { property: 'degree.phd', sealed: false, value: 'completed' };
  const master = { property: 'degree.master', sealed: false, value: 'completed' };

  test.each([
    ['seals a value outside the scope', { claims: [gpa] }, 'out_of_scope'],
    ['seals a claim that Move never saw', { claims: [phd], attested: [] }, 'out_of_scope'],
    [
      'seals another value than the public one',
      { claims: [master], attested: [{ ...master, value: 'withdrawn' }] },
      'tampered',
    ],
  ])('and %s is found out', async (_, forgery, verdict) => {
    const id = await issueDishonestly(world, forgery);
    const proof = await prove([forgery.claims[0].property], { id });
    expect((await world.client.verify({ proof })).verdict).toBe(verdict);
  });
});
