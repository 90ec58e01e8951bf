// From the office's signature to two outside verifiers, through the worker in workerd.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { beforeAll, expect, test } from 'vitest';
import { signBadges } from '../../../src/badges/badge.ts';
import { decodePublishedKey, encodePublishedKey } from '../../../src/badges/key.ts';
import { openStatusToken, statusUrl } from '../../../src/badges/status.ts';
import { fromBase64Url, randomBytes, toBase64Url } from '../../../src/base/bytes.ts';
import { readSdJwt } from '../../../src/claims/sd-jwt.ts';
import { visit, type IssueOptions } from '../../../src/index.ts';
import { callCli } from '../../support/cli.ts';
import { failure, textDocument, useWorld } from '../../support/world.ts';
import { useWorker } from '../../worker/support.ts';
import { rosterOf, source } from '../office/batch/support.ts';
import { dcc, digitalBazaar } from './verifiers.ts';

const world = useWorld();
const worker = useWorker(world);
const CLAIMS = {
  'student.name': 'Alice "Ánh" Example',
  'degree.title': 'Bachelor of Science',
  'degree.bachelor': 'completed',
  'graduation.year': 2026,
  'grade.gpa': '3.70',
};

async function exported(id: string, withGrade = false) {
  return JSON.parse((await world.client.badge({ signer: world.alice, id, withGrade })).badge);
}

async function issued(options: Partial<IssueOptions> = {}) {
  const result = await world.issue({ claims: CLAIMS, badge: true, ...options });
  return { ...result, badge: await exported(result.id) };
}

const verify = (badge: object) => world.client.verify({ badge: JSON.stringify(badge) });
const statusOf = (badge: { credentialStatus: { statusListCredential: string } }) =>
  fetch(badge.credentialStatus.statusListCredential);

/** Sheepskin's verdict, then DCC's and Digital Bazaar's. */
async function judged(badge: object) {
  const { workerUrl } = world.local;
  return [
    (await verify(badge)).verdict,
    (await dcc(badge, workerUrl)).outcome,
    await digitalBazaar(badge, workerUrl),
  ];
}

let first: Awaited<ReturnType<typeof issued>>;
beforeAll(async () => void (first = await issued()));

test('all three verifiers accept a degree, with or without its grade, and refuse an altered one', async () => {
  const graded = await exported(first.id, true);
  for (const badge of [first.badge, graded]) {
    expect(await judged(badge)).toEqual(['valid', 'accepted', 'accepted']);
  }
  expect(JSON.stringify(first.badge)).not.toMatch(/"3\.70?"|result/i);
  expect((await verify(graded)).badge).toMatchObject({
    student: CLAIMS['student.name'],
    description: 'Bachelor of Science, 2026',
    grade: '3.70',
    chain: [{ name: 'Example University' }, {}, {}],
  });
  for (const [from, to] of [
    ['Bachelor of', 'Master of'],
    ['"3.70"', '"4.00"'],
  ]) {
    const altered = JSON.parse(JSON.stringify(graded).replaceAll(from!, to!));
    expect(await judged(altered)).toEqual(['tampered', 'refused', 'refused']);
  }
  expect((await verify({ ...graded, honours: 'summa cum laude' })).verdict).toBe('tampered');
  await expect(verify({ name: 'Other' })).rejects.toMatchObject(failure('invalid_input'));
});

test('its status follows the chain, and an amendment ends it', async () => {
  const { id, badge } = await issued();
  const office = { signer: world.registrar, id };
  await world.client.suspend(office);
  expect(await judged(badge)).toEqual(['suspended', 'revoked', 'revoked']);
  expect((await world.client.badge({ signer: world.alice, id })).warnings).toHaveLength(1);
  await world.client.reinstate(office);
  expect(await judged(badge)).toEqual(['valid', 'accepted', 'accepted']);

  const amendment = { ...office, document: textDocument('Alice "Ánh" Example') };
  expect((await world.client.amend(amendment)).warnings).toMatchObject([{ code: 'badge_ended' }]);
  expect(await judged(badge)).toEqual(['superseded', 'revoked', 'revoked']);
  await expect(exported(id)).rejects.toMatchObject(failure('not_found', 'no badge'));
  for (const unchanged of [false, true]) {
    expect(await world.client.amend({ ...amendment, badge: true })).toMatchObject({ unchanged });
  }
  const second = await exported(id);
  expect(await judged(second)).toEqual(['valid', 'accepted', 'accepted']);

  await world.client.revoke(office);
  expect(await judged(second)).toEqual(['revoked', 'revoked', 'revoked']);
});

test('no link or proof shows it, and it does not lead to the attestation', async () => {
  const { id, badge } = first;
  const student = { signer: world.alice, id };
  const { link } = await world.client.share({ ...student, duration: '1d', download: true });
  const opened = await visit(link);
  expect(readSdJwt(opened.view.presentation!)).toMatchObject({ claims: { 'grade.gpa': 370 } });
  expect(readSdJwt(opened.view.presentation!).badges).toBeUndefined();
  expect(await opened.download()).toEqual(first.bytes);
  await expect(world.client.prove({ ...student, show: ['badges'] })).rejects.toMatchObject(
    failure('invalid_claim'),
  );
  await expect(world.client.badge({ signer: world.registrar, id })).rejects.toMatchObject(
    failure('not_authorized'),
  );

  const token = fromBase64Url(badge.credentialStatus.statusListCredential.split('/').at(-1));
  const told = JSON.stringify([badge, await (await statusOf(badge)).json(), await verify(badge)]);
  for (const secret of [id, world.alice.toSuiAddress()]) {
    expect(told + Buffer.from(token).toString('hex')).not.toContain(secret.slice(2));
  }
  expect(badge.validFrom).toMatch(/T00:00:00Z$/);
});

test("a key that no office published makes no badge, and an office cannot borrow another's status or key", async () => {
  const { office } = await world.client.view.credential(first.id);
  const subject = { office, id: first.id, revision: 0 };
  const keys = { signing: randomBytes(32) };
  const draft = { name: 'Example University', student: 'Eve', title: 'PhD', type: 'Degree' };
  const forged = JSON.parse(
    (await signBadges(keys, subject, { ...draft, worker: world.config.worker! })).plain,
  );
  expect((await verify(forged)).verdict).toBe('tampered');
  expect((await dcc(forged, world.local.workerUrl)).isRegistered).toBe(false);

  const borrowed = await statusUrl(world.config.worker!, { ...subject, office: first.id });
  expect(await (await fetch(borrowed)).json()).toMatchObject({ description: 'tampered' });
  const published = encodePublishedKey(keys, office);
  expect(decodePublishedKey(published, office)).toBe(forged.issuer.id);
  expect(decodePublishedKey(published, first.id)).toBeUndefined();
  const spoiled = toBase64Url(Uint8Array.of(1, ...new Uint8Array(96)));
  await expect(openStatusToken([randomBytes(32)], office, spoiled)).rejects.toMatchObject(
    failure('invalid_input'),
  );
});

test('a badge must name its student, and claims no unfinished degree', async () => {
  for (const [claims, why] of [
    [{}, 'whose it is'],
    [{ ...CLAIMS, 'degree.bachelor': 'in_progress' }, 'degree.bachelor'],
  ] as const) {
    await expect(world.issue({ claims, badge: true })).rejects.toMatchObject(
      failure('invalid_claim', why),
    );
  }
  const { serial } = await world.issue({ claims: CLAIMS });
  expect((await world.issue({ claims: CLAIMS, serial, badge: true })).warnings).toMatchObject([
    { message: expect.stringContaining('has no badge') },
  ]);
});

test('a class gets badges, which the command exports and verifies', async () => {
  const plan = await world.client.batch.plan({
    signer: world.registrar,
    roster: rosterOf('serial,name,address', `B-1,Alice Example,${world.alice.toSuiAddress()}`),
    documents: [source('B-1.txt')],
    badge: true,
  });
  const { id } = (await world.client.batch.run({ plan })).rows[0]!;
  const { directory } = world.home;
  const made = await callCli(directory, ['badge', id, '--out', 'badge.json', '--as', 'alice']);
  expect(made).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('cannot be taken back'),
  });
  expect(await callCli(directory, ['verify', 'badge.json'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^valid[^]*Alice Example[^]*Diploma/),
  });
  const badge = await readFile(join(directory, 'badge.json'), 'utf8');
  expect(await (await worker.post('/v1/verify', { badge })).json()).toMatchObject({
    verdict: 'valid',
  });
  await expect(exported(id, true)).rejects.toMatchObject(failure('not_found', 'no grade'));
});

test('the registry keeps a retired office, and drops one whose secret a thief can have read', async () => {
  const { client, faculty } = world;
  const [own, heir] = [await world.funded(), await world.funded()];
  const [accreditation, successor] = [
    await client.accredit({
      signer: faculty,
      holder: own.toSuiAddress(),
      name: 'Old',
      right: 'attest',
    }),
    await client.accredit({
      signer: faculty,
      holder: heir.toSuiAddress(),
      name: 'New',
      right: 'attest',
    }),
  ];
  const { badge } = await issued({ signer: own });
  const standing = async (of = badge) => [
    (await verify(of)).verdict,
    (await dcc(of, world.local.workerUrl)).isRegistered,
  ];
  await client.revokeAccreditation({ signer: faculty, accreditation });
  await client.appointSuccessor({ signer: faculty, accreditation, successor });
  expect(await standing()).toEqual(['valid', true]);
  await client.revokeAccreditation({
    signer: faculty,
    accreditation: successor,
    compromisedSince: await client.view.now(),
  });
  expect(await standing()).toEqual(['issuer_compromised', false]);
  expect(await standing(first.badge)).toEqual(['valid', true]);
});

test('"could not check" is a 503, and a badge outlives a rotation of the worker\'s key', async () => {
  const { badge } = first;
  expect((await statusOf(badge)).headers.get('Access-Control-Allow-Origin')).toBe('*');
  await world.control.setFault('sui', { kind: 'dead' });
  expect((await statusOf(badge)).status).toBe(503);
  await world.control.clearFaults();

  const [fresh, unknown] = [Ed25519Keypair.generate().getSecretKey(), Ed25519Keypair.generate()];
  const { office } = await world.client.view.credential(first.id);
  const elsewhere = { url: world.local.workerUrl, publicKey: unknown.getPublicKey().toBase64() };
  const unreadable = await statusUrl(elsewhere, { office, id: first.id, revision: 0 });
  expect((await fetch(unreadable)).status).toBe(503);
  await worker.restart({ LINK_KEYS: `${fresh},${world.worker.getSecretKey()}` });
  expect(await judged(badge)).toEqual(['valid', 'accepted', 'accepted']);
});
