import { describe, expect, test } from 'vitest';
import { identityOf, keyIsReleased } from '../../support/seal.ts';
import { DAY, failure, textDocument, useWorld } from '../../support/world.ts';
import { testRecoveries } from './recoveries.ts';

const world = useWorld({ oneKeyServer: true });

async function sharedCredential(options = {}) {
  const issued = await world.issue(options);
  await world.client.grant({
    signer: world.alice,
    id: issued.id,
    to: world.employer.toSuiAddress(),
    duration: '1y',
  });
  return issued;
}

const verdict = async (id: string) => (await world.client.verify({ id })).verdict;

describe('suspension and revocation', () => {
  test.each([
    ['suspend', 'suspended'],
    ['revoke', 'revoked'],
  ] as const)(
    '%s stops employers at once, not the student, until it is lifted',
    async (action, status) => {
      const { client, registrar: signer } = world;
      const { id } = await sharedCredential();
      await client[action]({ signer, id, reason: 'under_review' });
      expect(await client.verify({ id })).toMatchObject({
        verdict: status,
        credential: { reason: 'under_review' },
      });
      expect(await keyIsReleased(world, world.employer, id)).toBe(false);
      expect(await keyIsReleased(world, world.alice, id)).toBe(true);

      await client.reinstate({ signer, id, reason: 'review_cleared' });
      expect(await verdict(id)).toBe('valid');
      expect(await keyIsReleased(world, world.employer, id)).toBe(true);
    },
  );

  test('take many at once, and change none if one cannot be', async () => {
    const { client, registrar: signer } = world;
    const [a, b] = [(await world.issue()).id, (await world.issue()).id];
    const unknown = `0x${'12'.repeat(32)}`;
    await expect(client.suspend({ signer, id: [a, unknown] })).rejects.toMatchObject(
      failure('not_found', unknown),
    );
    await client.revoke({ signer, id: b });
    await expect(client.suspend({ signer, id: [a, b] })).rejects.toMatchObject(
      failure('wrong_state'),
    );
    expect(await verdict(a)).toBe('valid');

    expect(await client.revoke({ signer, id: [a, b, a] })).toEqual({
      status: 'revoked',
      changed: [a],
      unchanged: [b],
    });
    expect(await client.reinstate({ signer, id: [a, b] })).toMatchObject({ changed: [a, b] });
  });

  test('are for the office and its ancestors, and a higher word stands', async () => {
    const { client } = world;
    const { id } = await world.issue();
    for (const signer of [world.alice, world.stranger]) {
      await expect(client.revoke({ signer, id })).rejects.toMatchObject(failure('not_authorized'));
      await expect(client.reinstate({ signer, id })).rejects.toMatchObject(
        failure('not_authorized'),
      );
    }
    await client.revoke({ signer: world.registrar, id });
    expect(await client.revoke({ signer: world.university, id })).toMatchObject({ changed: [id] });
    await expect(client.reinstate({ signer: world.registrar, id })).rejects.toMatchObject(
      failure('not_authorized', /higher/),
    );
    await client.reinstate({ signer: world.consortium, id });
    expect(await verdict(id)).toBe('valid');
  });
});

test('an amendment reaches live grants, keeps other claims, and supersedes old copies', async () => {
  const { client, alice, employer, registrar } = world;
  const claims = { 'student.name': 'Alise', 'grade.gpa': 370, 'student.verified': true };
  const { id, bytes } = await sharedCredential({ claims });
  const document = textDocument('Corrected');
  await expect(client.amend({ signer: world.faculty, id, document })).rejects.toMatchObject(
    failure('not_authorized'),
  );
  const outOfScope = client.amend({
    signer: registrar,
    id,
    document,
    claims: { 'degree.phd': 'completed' },
  });
  await expect(outOfScope).rejects.toMatchObject(failure('out_of_scope'));

  const request = { signer: registrar, id, document, claims: { 'student.name': 'Alice' } };
  expect(await client.amend({ ...request, drop: ['student.verified'] })).toMatchObject({
    id,
    revision: 1,
  });
  expect(await client.amend(request)).toMatchObject({ revision: 1, unchanged: true });

  const opened = await client.open({ signer: employer, id });
  expect(opened.bytes).toEqual(document.bytes);
  expect(opened.claims).toEqual({ 'student.name': 'Alice', 'grade.gpa': 370 });
  expect(await keyIsReleased(world, employer, id, await identityOf(world, id))).toBe(false);
  expect((await client.open({ signer: alice, id, revision: 0 })).bytes).toEqual(bytes);

  const check = async (file: Uint8Array) =>
    (await client.verify({ id, file, signer: employer })).verdict;
  expect(await check(document.bytes)).toBe('valid');
  expect(await check(bytes)).toBe('superseded');
  expect(await check(textDocument('Corrected.').bytes)).toBe('tampered');
  await expect(client.verify({ id, file: bytes })).rejects.toMatchObject(
    failure('invalid_input', /takes a link/),
  );
});

describe('a lost key', () => {
  async function approvedRecovery() {
    const { id } = await sharedCredential();
    const newKey = await world.funded();
    const recovery = { id, to: newKey.toSuiAddress() };
    await world.client.startRecovery({ signer: world.registrar, ...recovery });
    const own = world.client.approveRecovery({ signer: world.registrar, ...recovery });
    await expect(own).rejects.toMatchObject(failure('not_authorized'));
    const approvedAt = await world.control.freezeClock();
    await world.client.approveRecovery({ signer: world.faculty, ...recovery });
    return { id, newKey, due: approvedAt + 7 * DAY };
  }

  test('is recovered 7 days after an ancestor approves, which ends all grants', async () => {
    const { id, newKey: signer, due } = await approvedRecovery();
    await world.control.freezeClock(due - 1);
    await expect(world.client.finishRecovery({ signer, id })).rejects.toMatchObject(
      failure('wrong_state', /7 days/),
    );
    await world.control.freezeClock(due);
    await world.client.finishRecovery({ signer, id });

    expect(await world.client.list({ signer })).toMatchObject([{ id, role: 'holder' }]);
    expect(await keyIsReleased(world, signer, id)).toBe(true);
    expect(await keyIsReleased(world, world.alice, id)).toBe(false);
    expect(await keyIsReleased(world, world.employer, id)).toBe(false);
  });

  test('that was not lost sees the recovery, and vetoes it', async () => {
    const { id, newKey, due } = await approvedRecovery();
    const listed = (await world.client.list({ signer: world.alice })).find(
      (entry) => entry.id === id,
    );
    expect(listed!.recovery).toMatchObject({ to: newKey.toSuiAddress() });
    await world.client.vetoRecovery({ signer: world.alice, id });
    await world.control.freezeClock(due);
    await expect(world.client.finishRecovery({ signer: newKey, id })).rejects.toMatchObject(
      failure('wrong_state'),
    );
  });
});

test('a move takes effect at once, and ends all grants', async () => {
  const { id } = await sharedCredential();
  await world.client.move({ signer: world.alice, id, to: world.bob.toSuiAddress() });
  expect(await keyIsReleased(world, world.bob, id)).toBe(true);
  expect(await keyIsReleased(world, world.employer, id)).toBe(false);
  expect((await world.client.list({ signer: world.alice })).map((entry) => entry.id)).not.toContain(
    id,
  );
});

test('voiding stops every key, and the same serial then gets a linked replacement', async () => {
  const { client, registrar: signer } = world;
  const { id, serial } = await world.issue({ to: world.stranger.toSuiAddress() });
  await client.void({ signer, id, reason: 'wrong_recipient' });
  expect(await keyIsReleased(world, world.stranger, id)).toBe(false);
  await expect(client.reinstate({ signer, id })).rejects.toMatchObject(failure('wrong_state'));

  await expect(world.issue({ serial, to: world.stranger.toSuiAddress() })).rejects.toMatchObject(
    failure('invalid_address', /wrong_recipient/),
  );
  const replacement = await world.issue({ serial });
  expect(await client.verify({ id })).toMatchObject({
    verdict: 'voided',
    credential: { replacedBy: replacement.id, reason: 'wrong_recipient' },
  });
  expect(await client.verify({ id: replacement.id })).toMatchObject({
    verdict: 'valid',
    credential: { replaces: id },
  });
  expect((await client.open({ signer: world.alice, id: replacement.id })).serial).toBe(serial);
  expect(await world.issue({ serial })).toMatchObject({ id: replacement.id, alreadyIssued: true });
});

test('a voided credential is replaced with a claim link, by issue and then by batch', async () => {
  const { client, registrar: signer, bob } = world;
  const document = textDocument('Diploma of Bob Example');
  const request = { signer, serial: 'V-1', document };
  await expect(client.issue(request)).rejects.toMatchObject(failure('invalid_address'));
  const first = await client.issue({ ...request, to: null });
  expect(await client.issue(request)).toMatchObject({ alreadyIssued: true, link: first.link });
  await client.void({ signer, id: first.id, reason: 'wrong_recipient' });
  const second = await client.issue(request);
  expect(second).toMatchObject({ replaces: first.id, link: expect.stringContaining('/c#') });

  await client.revoke({ signer: world.consortium, id: second.id, reason: 'misconduct' });
  await client.void({ signer, id: second.id, reason: 'stolen' });
  const roster = new TextEncoder().encode('serial,name\nV-1,Bob Example');
  const documents = [
    { path: 'V-1.txt', size: document.bytes.length, read: async () => document.bytes },
  ];
  const plan = await client.batch.plan({ signer, roster, documents });
  expect(plan.warnings).toMatchObject([{ row: 2, code: 'replaces_voided' }]);
  const [{ id, link }] = (await client.batch.run({ plan })).rows;
  expect(await client.batch.run({ plan })).toMatchObject({ issued: 0, rows: [{ id, link }] });
  await client.claim({ link: link!, to: bob.toSuiAddress(), payer: bob });
  expect(await client.verify({ id })).toMatchObject({
    verdict: 'revoked',
    credential: { reason: 'misconduct', replaces: second.id },
  });
  await expect(client.revoke({ signer: world.consortium, id: first.id })).rejects.toMatchObject(
    failure('wrong_state', second.id),
  );
});

test('erasure stops every key, and never hides a revocation', async () => {
  const { client } = world;
  const { id } = await sharedCredential();
  await expect(client.erase({ signer: world.registrar, id })).rejects.toMatchObject(
    failure('not_authorized'),
  );
  await client.revoke({ signer: world.registrar, id });
  await client.erase({ signer: world.alice, id });
  expect(await verdict(id)).toBe('revoked');
  await client.reinstate({ signer: world.registrar, id });
  expect(await verdict(id)).toBe('erased');
  expect(await keyIsReleased(world, world.alice, id)).toBe(false);
  expect(await keyIsReleased(world, world.employer, id)).toBe(false);
});

testRecoveries(world);
