// From the office's signature to two outside verifiers, through the worker in workerd.
import { readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { verificationLines } from '../../../cli/reports.ts';
import { readBadge, signBadges } from '../../../src/badges/badge.ts';
import {
  badgeKeyOf,
  decodePublishedKey,
  encodePublishedKey,
  type SigningKeys,
} from '../../../src/badges/key.ts';
import { proveDocument } from '../../../src/badges/proof.ts';
import { newStatusAddress, openStatusToken, statusList } from '../../../src/badges/status.ts';
import { fromBase64Url, randomBytes, toBase64Url } from '../../../src/base/bytes.ts';
import { readSdJwt } from '../../../src/claims/sd-jwt.ts';
import { createContext } from '../../../src/context.ts';
import { lockedSize, unlockRecord } from '../../../src/formats/record.ts';
import { UnfinishedUploads } from '../../../src/office/pipeline/unfinished.ts';
import { unlockOwnOffice } from '../../../src/office/own-office.ts';
import { registrarsOf } from '../../../src/office/registrar.ts';
import { execute } from '../../../src/sui/execute.ts';
import { visit, type IssueOptions } from '../../../src/index.ts';
import { callCli } from '../../support/cli.ts';
import { failure, textDocument, useWorld } from '../../support/world.ts';
import { useWorker } from '../../worker/support.ts';
import { issueClass, mapJournal, rosterOf, source } from '../office/batch/support.ts';
import { dcc, digitalBazaar } from './verifiers.ts';

const world = useWorld({ oneKeyServer: true });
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

async function newRegistrar(name: string) {
  const signer = await world.funded();
  const holder = signer.toSuiAddress();
  const accreditation = await world.client.accredit({
    signer: world.faculty,
    holder,
    name,
    right: 'attest',
  });
  return { signer, accreditation };
}

type Member = Awaited<ReturnType<typeof newRegistrar>>;

const retire = ({ accreditation }: Member, compromisedSince?: number) =>
  world.client.revokeAccreditation({ signer: world.faculty, accreditation, compromisedSince });
const robbed = async (member: Member) => retire(member, await world.client.view.now());
const succeed = ({ accreditation }: Member, by: Member) =>
  world.client.appointSuccessor({
    signer: world.faculty,
    accreditation,
    successor: by.accreditation,
  });
const isListed = async ({ issuer }: { issuer: { id: string } }) =>
  (await (await fetch(`${world.local.workerUrl}/v1/badges/issuers`)).text()).includes(issuer.id);

async function officeOf({ signer }: Pick<Member, 'signer'>) {
  const context = createContext(world.sui, world.config);
  const [registrar] = await registrarsOf(context, signer, world.config.federations);
  return unlockOwnOffice(context, registrar!);
}

/** The same badge with other words, under a sound signature of the office's. */
async function reworded(keys: SigningKeys, genuine: object) {
  const badge = JSON.parse(
    JSON.stringify({ ...genuine, proof: undefined }).replaceAll('Bachelor of', 'Doctor of'),
  );
  return {
    ...badge,
    proof: await proveDocument(badge, badgeKeyOf(keys).secretKey, badge.validFrom),
  };
}

let first: Awaited<ReturnType<typeof issued>>;
beforeAll(async () => void (first = await issued()));

test('all three verifiers accept a degree, with or without its grade, and refuse an altered one', async () => {
  const graded = await exported(first.id, true);
  for (const badge of [first.badge, graded]) {
    expect(await judged(badge)).toEqual(['valid', 'accepted', 'accepted']);
  }
  expect(JSON.stringify(first.badge)).not.toMatch(/"3\.70?"|result/i);
  expect((await verify(graded)).warnings).toEqual([]);
  const rearranged = Object.entries({ ...graded, proof: graded.proof[0] }).reverse();
  expect((await verify(Object.fromEntries(rearranged))).verdict).toBe('valid');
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
  expect((await world.client.amend({ ...amendment, badge: false })).warnings).toMatchObject([
    { code: 'badge_ended' },
  ]);
  expect(await judged(badge)).toEqual(['superseded', 'revoked', 'revoked']);
  const superseded = await verify(badge);
  expect(superseded.badge!.student).toContain('Alice');
  expect(verificationLines(superseded).join()).not.toContain('Alice');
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
  const { record } = (await world.client.view.credential(id)).current;
  const { signed } = await readBadge(JSON.stringify(badge));
  expect(Buffer.from(record).toString('hex')).not.toContain(signed!.digest);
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

  const { url: borrowed } = await newStatusAddress(world.config.worker!, {
    ...subject,
    office: first.id,
  });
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

test('someone who has left the office cannot sign a badge for what nobody attested', async () => {
  const leaver = await newRegistrar('Leaver');
  const { id, badge } = await issued({ signer: leaver.signer });
  const bare = await world.issue({ signer: leaver.signer, claims: CLAIMS });
  const { office, keys } = await officeOf(leaver);
  const forge = async (id: string, worker = world.config.worker!) => {
    const draft = {
      name: 'Example University',
      student: 'Eve',
      title: 'PhD',
      type: 'Degree',
      worker,
    };
    return JSON.parse(
      (await signBadges(keys, { office: office.id, id, revision: 0 }, draft)).plain,
    );
  };

  // A site of the signer's own, which vouches for anything.
  const site = createServer(async (_, response) => {
    const list = await statusList(randomBytes(32), 'https://example.org/list', 'valid');
    response.end(JSON.stringify({ ...list, committed: true }));
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void site.close());
  await once(site, 'listening');
  const url = `http://127.0.0.1:${(site.address() as AddressInfo).port}`;
  const foreign = await forge(id, {
    url,
    publicKey: Ed25519Keypair.generate().getPublicKey().toBase64(),
  });
  expect((await verify(foreign)).warnings).toMatchObject([{ code: 'badge_unconfirmed' }]);

  await retire(leaver);
  expect(await judged(badge)).toEqual(['valid', 'accepted', 'accepted']);
  for (const forged of [await forge(id), await forge(bare.id)]) {
    expect(await judged(forged)).toEqual(['tampered', 'revoked', 'revoked']);
  }
  const doctorate = await reworded(keys, badge);
  for (const report of [
    await verify(doctorate),
    await (await worker.post('/v1/verify', { badge: JSON.stringify(doctorate) })).json(),
    await verify(await forge(id, { ...world.config.worker!, url })),
  ]) {
    expect([report.verdict, report.badge]).toEqual(['tampered', undefined]);
  }
  await expect(verify(foreign)).rejects.toMatchObject(failure('worker_unavailable', 'has left'));
});

test('an amendment or a replacement keeps the badge, unless no true one can be made', async () => {
  const { client, registrar: signer } = world;
  const { id, serial } = await issued();
  const document = textDocument('Alice "Ánh" Example');
  expect(
    (await client.amend({ signer, id, document, claims: { 'grade.gpa': '3.80' } })).warnings,
  ).toEqual([]);
  expect(await verify(await exported(id, true))).toMatchObject({
    verdict: 'valid',
    badge: { grade: '3.80' },
  });

  await client.void({ signer, id, reason: 'issued_in_error' });
  const replacement = await world.issue({ serial, claims: CLAIMS });
  expect((await verify(await exported(replacement.id))).verdict).toBe('valid');
  const claims = { 'degree.bachelor': 'in_progress' };
  expect(
    (await client.amend({ signer, id: replacement.id, document, claims })).warnings,
  ).toMatchObject([{ code: 'badge_ended', message: expect.stringContaining('degree.bachelor') }]);
});

test('a record with a commitment is as large as it was quoted', async () => {
  const { keys } = await officeOf({ signer: world.registrar });
  const { current } = await world.client.view.credential(first.id);
  const record = (await unlockRecord(keys.records, first.id, current))!;
  const badge = { grade: { value: '3.70' } } as never;
  expect(lockedSize({ ...record, badge })).toBe(current.record.length);
});

test('a key that a thief could read never returns to the registry, unless the alarm was false', async () => {
  const [a, b, c] = [await newRegistrar('A'), await newRegistrar('B'), await newRegistrar('C')];
  const { badge } = await issued({ signer: a.signer });
  await retire(a);
  await succeed(a, b);
  expect(await isListed(badge)).toBe(true);
  await robbed(b);
  expect(await isListed(badge)).toBe(false);
  await succeed(b, c);
  await succeed(a, c);
  expect([await isListed(badge), await isListed(first.badge)]).toEqual([false, true]);
  await world.client.reinstateAccreditation({
    signer: world.faculty,
    accreditation: b.accreditation,
  });
  expect(await isListed(badge)).toBe(true);

  // These two appointments are known only to the office.
  const [d, e] = [await newRegistrar('D'), await newRegistrar('E')];
  const context = createContext(world.sui, world.config);
  const { office, federation } = await world.client.view.credential(
    (await world.client.list({ signer: c.signer }))[0]!.id,
  );
  const { parent } = (await world.client.view.federation(federation)).members[a.accreditation]!;
  for (const { accreditation: successor } of [d, e]) {
    const actor = { federation, accreditation: parent };
    await execute(
      context,
      world.faculty,
      context.call.appointSuccessor({ actor, office, successor, unrecorded: true }),
    );
  }
  await robbed(d);
  expect(await isListed(badge)).toBe(false);
});

test("a theft ends only the thief's badges, and a successor signs the others again in one run", async () => {
  const { client, alice } = world;
  const [old, heir] = [await newRegistrar('Old'), await newRegistrar('New')];
  const students = ['T-1', 'T-2', 'T-3'];
  const classOf = (serials: string[]) => ({
    roster: rosterOf(
      'serial,name,address',
      ...serials.map((it) => `${it},Pupil ${it},${alice.toSuiAddress()}`),
    ),
    documents: serials.map((it) => source(`${it}.txt`)),
  });
  const { rows } = await issueClass(client, {
    ...classOf(students.slice(0, 2)),
    signer: old.signer,
    badge: true,
  });
  await issueClass(client, { ...classOf(students.slice(2)), signer: old.signer });
  const { id } = rows[0]!;
  const honest = await exported(id);
  const stolen = await issued({ signer: old.signer });
  await retire(old, (await client.view.credential(stolen.id)).current.issuedAt);
  await succeed(old, heir);

  const warningsOf = async () => (await client.badge({ signer: alice, id })).warnings;
  expect(await verify(honest)).toMatchObject({ verdict: 'valid', warnings: [] });
  expect((await verify(stolen.badge)).verdict).toBe('issuer_compromised');
  expect(await isListed(honest)).toBe(false);
  expect(await warningsOf()).toMatchObject([{ code: 'badge_unlisted' }]);

  const { signer } = heir;
  const exposures = async () => {
    const listed = await client.list({ signer });
    return students.map((it) => listed.find(({ serial }) => serial === it)!.badge?.exposed);
  };
  expect(await exposures()).toEqual([true, true, undefined]);
  expect(await client.list({ signer, serial: 'T-1' })).toMatchObject([
    { badge: { exposed: true } },
  ]);
  const again = { ...classOf(students), signer, amend: true };
  const renewed = await issueClass(client, again);
  expect(renewed.amended).toBe(2);
  expect(renewed.rows[0]!.changes).toEqual([{ what: 'badge', was: 'exposed', now: 'signed' }]);
  expect(await judged(await exported(id))).toEqual(['valid', 'accepted', 'accepted']);
  expect([await exposures(), await warningsOf()]).toEqual([[false, false, undefined], []]);
  expect((await client.batch.plan(again)).toAmend).toBe(0);

  // The office comes back to its registrar from a stand-in who is then robbed.
  const standIn = await newRegistrar('Stand-in');
  await retire(heir);
  await succeed(heir, standIn);
  await client.reinstateAccreditation({ signer: world.faculty, accreditation: heir.accreditation });
  await robbed(standIn);
  expect(await exposures()).toEqual([true, true, undefined]);
  expect((await issueClass(client, again)).amended).toBe(2);
  expect([await exposures(), await warningsOf()]).toEqual([[false, false, undefined], []]);
  expect(await isListed(await exported(id))).toBe(true);
  expect((await client.batch.plan(again)).toAmend).toBe(0);
});

test.each([
  ['this release', true],
  ['the last release', false],
])(
  'badges that %s sealed are attested by the next run, with no more storage',
  async (_, isCommitted) => {
    const registrar = await newRegistrar('Interrupted');
    const journal = mapJournal();
    const client = world.clientWith({ journal, cache: mapJournal() });
    const options = {
      signer: registrar.signer,
      to: world.alice.toSuiAddress(),
      serial: 'R-1',
      document: textDocument('R-1'),
      claims: CLAIMS,
      badge: true,
    };
    const stop = new AbortController();
    const onProgress = ({ step }: { step: string }) => step === 'attesting' && stop.abort();
    await expect(
      client.batch.run({ plan: await client.planIssue(options), onProgress, signal: stop.signal }),
    ).rejects.toThrow();
    if (!isCommitted) {
      const key = [...journal.entries.keys()].find((it) => it.startsWith('quilts-'))!;
      const context = createContext(world.sui, { ...world.config, journal });
      const [{ digest, patches }] = await new UnfinishedUploads(context, key.slice(7)).list();
      const quilt = `quilt-${Buffer.from(digest).toString('hex')}`;
      const sealed = Buffer.concat([
        Buffer.of(1),
        patches[0].commitment,
        journal.entries.get(quilt)!,
      ]);
      await journal.set(`sealed-${patches[0].fingerprint}`, sealed);
      await Promise.all([key, quilt].map(journal.delete));
    }
    expect((await client.planIssue(options)).cost.wal).toBe(0n);
    const { id } = await client.issue(options);
    const { badge, warnings } = await client.badge({ signer: world.alice, id });
    const expected = isCommitted ? [] : [{ code: 'badge_unconfirmed' }];
    expect(warnings).toMatchObject(expected);
    expect(await client.verify({ badge })).toMatchObject({ verdict: 'valid', warnings: expected });
    if (isCommitted) return;

    expect(await (await worker.post('/v1/verify', { badge })).json()).toMatchObject({
      warnings: expected,
    });
    await writeFile(join(world.home.directory, 'earlier.json'), badge);
    expect((await callCli(world.home.directory, ['verify', 'earlier.json'])).stdout).toMatch(
      /^valid.*\nWARNING: It could not be checked/,
    );
    await robbed(registrar);
    expect((await client.verify({ badge })).verdict).toBe('issuer_compromised');
    expect((await client.badge({ signer: world.alice, id })).warnings).toMatchObject([
      { code: 'badge_exposed' },
    ]);
  },
);

test('"could not check" is a 503, and a badge outlives a rotation of the worker\'s key', async () => {
  const { badge } = first;
  expect((await statusOf(badge)).headers.get('Access-Control-Allow-Origin')).toBe('*');
  await world.control.setFault('sui', { kind: 'dead' });
  expect((await statusOf(badge)).status).toBe(503);
  await world.control.clearFaults();

  const [fresh, unknown] = [Ed25519Keypair.generate().getSecretKey(), Ed25519Keypair.generate()];
  const { office } = await world.client.view.credential(first.id);
  const elsewhere = { url: world.local.workerUrl, publicKey: unknown.getPublicKey().toBase64() };
  const { url: unreadable } = await newStatusAddress(elsewhere, {
    office,
    id: first.id,
    revision: 0,
  });
  expect((await fetch(unreadable)).status).toBe(503);
  await worker.restart({ LINK_KEYS: `${fresh},${world.worker.getSecretKey()}` });
  expect(await judged(badge)).toEqual(['valid', 'accepted', 'accepted']);
});
