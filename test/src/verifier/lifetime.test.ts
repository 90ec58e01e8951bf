import { cp, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { startSandbox } from '../../../sandbox/index.ts';
import { DisclosureTree, jwtOf } from '../../../src/claims/disclosures.ts';
import { present } from '../../../src/claims/selection.ts';
import { createContext } from '../../../src/context.ts';
import { encodeBackup } from '../../../src/formats/backup.ts';
import { SheepskinClient, suiClientFor } from '../../../src/index.ts';
import { admit } from '../../../worker/links/admission.ts';
import { amendDishonestly } from '../../support/dishonest.ts';
import { newFederation } from '../../support/federation.ts';
import { failure, textDocument, useWorld } from '../../support/world.ts';

const world = useWorld({ oneKeyServer: true });
const courses = ['A', 'F', 'F', 'A'].map((grade, index) => ({ code: `C${index}`, grade }));
const claims = { 'student.name': 'Alice', 'grade.gpa': 210, 'transcript.courses': courses };

test('a node that is behind cannot check what is newer than it, and accuses nobody', async () => {
  const { client, alice: signer, registrar } = world;
  const old = await world.issue({ claims });
  const stoppedAt = await world.control.freezeClock();
  const directory = await mkdtemp(join(tmpdir(), 'sheepskin-behind-'));
  await cp(join(world.home.directory, 'sandbox'), directory, {
    recursive: true,
    filter: (path) => !path.includes('lock.db'),
  });
  const behind = await startSandbox({ directory });
  onTestFinished(async () => {
    vi.useRealTimers();
    await behind.stop();
    await rm(directory, { recursive: true });
  });
  const config = { ...world.config, suiUrl: behind.network.suiUrl };
  const verifier = new SheepskinClient(suiClientFor(config), config);

  await world.control.advanceClock(120_000);
  const fresh = await world.issue({ claims });
  await client.amend({ signer: registrar, id: old.id, document: textDocument('Corrected') });
  const grantee = world.employer.toSuiAddress();
  await client.grant({ signer, id: old.id, to: grantee, duration: '1d' });
  const proofs = [];
  for (const { id } of [old, fresh])
    proofs.push((await client.prove({ signer, id, show: ['student'] })).proof);

  // By this device's clock the node looks fresh, so only the proof's own date can tell.
  vi.useFakeTimers({ toFake: ['Date'], now: stoppedAt });
  for (const proof of proofs) {
    await expect(verifier.verify({ proof })).rejects.toMatchObject(
      failure('sui_unavailable', /newer/),
    );
  }
  expect((await verifier.verify({ id: fresh.id })).verdict).toBe('not_found');
  for (const minutes of [2, 60]) {
    vi.setSystemTime(stoppedAt + minutes * 60_000);
    await expect(verifier.verify({ id: fresh.id })).rejects.toMatchObject(
      failure('sui_unavailable', /behind/),
    );
    await expect(verifier.open({ signer, id: fresh.id })).rejects.toMatchObject(
      failure('sui_unavailable'),
    );
    // Nor does the worker call a link that it cannot see yet an ended one.
    await expect(
      admit(createContext(suiClientFor(config), config), old.id, grantee),
    ).rejects.toMatchObject(failure('sui_unavailable', /behind/));
  }
  await expect(verifier.list({ signer: world.bob, roles: ['holder'] })).rejects.toMatchObject(
    failure('sui_unavailable'),
  );
});

test('a student cannot store a copy with entries or claims taken out', async () => {
  const { client, alice: signer } = world;
  const { id } = await world.issue({ claims });
  const { sdJwt, bytes: document, name } = await client.open({ signer, id });
  const always = ['serial', 'document', 'document.name', 'document.media_type', 'student'];
  for (const shown of [['grade', 'transcript.courses.0', 'transcript.courses.3'], ['transcript']]) {
    const backup = encodeBackup(
      { id, revision: 0, sdJwt: await present(sdJwt, [...always, ...shown]), document },
      name,
    );
    await expect(client.restore({ signer, backup, force: true })).rejects.toMatchObject(
      failure('tampered'),
    );
  }
  const backup = encodeBackup(
    { id, revision: 0, sdJwt: await present(sdJwt, [...always, 'grade', 'transcript']), document },
    name,
  );
  expect(await client.restore({ signer, backup })).toMatchObject({ unchanged: true });
});

test('a student is warned of a revoked claim, and of a share that outlasts its storage', async () => {
  const { client, registrar, bob } = world;
  const documents = [{ path: 'W-1.txt', size: 1, read: async () => Uint8Array.of(65) }];
  const roster = new TextEncoder().encode('serial,name\nW-1,Bob');
  const plan = await client.batch.plan({ signer: registrar, roster, documents });
  const [{ id, link }] = (await client.batch.run({ plan })).rows;
  await client.revoke({ signer: registrar, id });
  expect(
    (await client.claim({ link: link!, to: bob.toSuiAddress(), payer: bob })).warnings,
  ).toMatchObject([{ code: 'not_in_good_standing', message: expect.stringContaining('revoked') }]);

  await client.reinstate({ signer: registrar, id });
  expect((await client.share({ signer: bob, id, duration: '7d' })).warnings).toEqual([]);
  expect((await client.share({ signer: bob, id, duration: '5y' })).warnings).toMatchObject([
    { code: 'outlasts_storage' },
  ]);
});

test('a dated amendment is called no forgery and no correction, and an undo brings back nothing that is revoked', async () => {
  const { client, issue, verdict, cap, faculty, registrar } = await newFederation(world);
  const [amended, voided] = [await issue({ claims }), await issue({ serial: 'V' })];
  const compromisedSince = await world.control.advanceClock(1000);
  await client.amend({ signer: registrar, id: amended.id, document: textDocument('Corrected') });
  const { proof } = await client.prove({ signer: world.alice, id: amended.id, show: ['student'] });
  const { sdJwt: presentation } = await client.open({ signer: world.alice, id: amended.id });
  await client.void({ signer: registrar, id: voided.id });
  await client.revoke({ signer: cap, id: (await issue({ serial: 'V' })).id, reason: 'misconduct' });
  const own = { signer: faculty, accreditation: 2 };
  const act = { kind: 'compromise', since: compromisedSince } as const;
  expect((await client.admin.preview({ ...own, act })).restored).toEqual([]);
  await client.revokeAccreditation({ ...own, compromisedSince });

  const reported = `https://verify.example/p#${amended.id}.1`;
  for (const evidence of [{ proof }, { id: amended.id, presentation }, { id: reported }])
    expect((await client.verify(evidence)).verdict).toBe('issuer_compromised');
  expect(await verdict(amended.id)).toBe('valid');
  await client.undoCompromised({ signer: faculty, id: voided.id });
  expect(await verdict(voided.id)).toBe('revoked');
});

describe('a successor that is accredited only for names', () => {
  async function succeeded() {
    const federation = await newFederation(world);
    const { client, faculty, registrar } = federation;
    const { id } = await federation.issue({ claims: { ...claims, 'grade.gpa': 400 } });
    const first = await client.open({ signer: world.alice, id });
    await client.amend({
      signer: registrar,
      id,
      document: textDocument('Regraded'),
      claims: { 'grade.gpa': 210 },
    });
    const clerk = await world.funded();
    const successor = await client.accredit({
      signer: faculty,
      holder: clerk.toSuiAddress(),
      name: 'Clerk',
      right: 'attest',
      scope: ['student.name'],
    });
    await client.revokeAccreditation({ signer: faculty, accreditation: 2 });
    await client.appointSuccessor({ signer: faculty, accreditation: 2, successor });
    const verify = async (...show: string[]) =>
      client.verify({ proof: (await client.prove({ signer: world.alice, id, show })).proof });
    return { client, id, clerk, verify, first, federation, successor };
  }

  test('corrects a name twice, and the grades that it carried still verify', async () => {
    const { client, id, clerk, verify } = await succeeded();
    for (const name of ['Alice Smith', 'Alice Jones']) {
      const amended = await client.amend({
        signer: clerk,
        id,
        document: textDocument(name),
        claims: { 'student.name': name },
      });
      expect(amended.warnings).toEqual([]);
    }
    const { sdJwt: presentation } = await client.open({ signer: world.alice, id });
    for (const report of [
      await verify('student', 'grade', 'transcript'),
      await client.verify({ id, presentation }),
    ]) {
      expect(report).toMatchObject({ verdict: 'valid', warnings: [] });
      expect(report.credential!.claims.slice(0, 3)).toMatchObject([
        { value: courses, complete: true },
        { value: 210 },
        { value: 'Alice Jones' },
      ]);
    }
    const part = await verify('transcript.courses.3.grade');
    expect(part).toMatchObject({
      verdict: 'valid',
      credential: { claims: [{ value: [{ grade: 'A' }], complete: false }] },
    });
  });

  test('cannot change a grade, shorten a list, or bring back a value that was corrected', async () => {
    const { client, id, clerk: signer, verify, first, federation, successor } = await succeeded();
    const values = { ...claims, 'grade.gpa': 400, 'transcript.courses': [courses[0], courses[3]] };
    const gpa = new DisclosureTree(first.sdJwt).claims().get('grade.gpa')!;
    for (const carried of [
      undefined,
      { claims: new Map([['grade.gpa', gpa]]), origins: [jwtOf(first.sdJwt)] },
    ]) {
      await amendDishonestly(world, { signer, id, values, carried });
      expect((await verify('grade')).verdict).toBe('out_of_scope');
      expect((await verify('transcript')).verdict).toBe('out_of_scope');
      const { sdJwt: presentation } = await client.open({ signer: world.alice, id });
      expect((await client.verify({ id, presentation })).verdict).toBe('out_of_scope');
    }
    expect((await verify('student')).verdict).toBe('valid');

    // Nor does the next registrar, whose scope admits anything, put their name to it unawares.
    const { faculty, deputy } = federation;
    const { proof } = await client.prove({ signer: world.alice, id, show: ['grade'] });
    await client.revokeAccreditation({ signer: faculty, accreditation: successor });
    await client.appointSuccessor({ signer: faculty, accreditation: successor, successor: 3 });
    const correction = { signer: deputy, id, document: textDocument('Honest') };
    await expect(client.amend(correction)).rejects.toMatchObject(
      failure('out_of_scope', /Give that claim again/),
    );
    await client.amend({ ...correction, claims });
    expect((await client.verify({ proof })).verdict).toBe('out_of_scope');
  });
});
