// Several awards, every term, and what belongs to a degree.
import { describe, expect, test } from 'vitest';
import { newFederation } from '../../support/federation.ts';
import { failure, textDocument, useWorld } from '../../support/world.ts';
import { issueClass, rosterOf, source } from '../office/batch/support.ts';

const world = useWorld({ oneKeyServer: true });
const show = (serial: string) =>
  world.clientWith().students.show({ signer: world.registrar, serial });
const verify = (id: string) => world.client.verify({ id });

function issue(serial: string, text: string, more = {}) {
  return world.issue({ serial, document: textDocument(`${text} ${serial}`), ...more });
}

function classOf(lines: string[], more = {}) {
  const files = lines.slice(1).map((line) => line.split(',').at(-1)!);
  const documents = files.map((file) => source(file));
  return { signer: world.registrar, roster: rosterOf(...lines), documents, ...more };
}

describe('several awards', () => {
  test('a second degree goes to the account of the first, and a repeat is caught however it is spelled', async () => {
    const first = await issue('A-1', 'Bachelor');
    const second = await issue('A-1', 'Master', { program: 'M.Sc. Physics', to: undefined });
    expect(second.warnings).toMatchObject([{ code: 'another_award' }]);
    expect(await world.client.view.credential(second.id)).toMatchObject({
      holder: world.alice.toSuiAddress(),
    });

    expect(await issue('A-1', 'Master', { program: 'msc physics' })).toMatchObject({
      id: second.id,
      alreadyIssued: true,
    });
    expect(await issue('A-1', 'Bachelor', { program: 'BSc' })).toMatchObject({
      id: first.id,
      alreadyIssued: true,
    });
    for (const [text, program] of [
      ['Other', 'MSc Physics'],
      ['Other', undefined],
      ['Master', 'MSc in Physics'],
    ])
      await expect(issue('A-1', text, { program })).rejects.toMatchObject(
        failure('already_issued'),
      );
    expect((await show('a-1')).credentials).toMatchObject([
      { id: first.id },
      { id: second.id, program: 'M.Sc. Physics' },
    ]);
  });

  test('one roster gives a student ten, and running it again, or a part of it, issues none', async () => {
    const rows = Array.from(
      { length: 10 },
      (_, it) => `B-1,P${it},${world.bob.toSuiAddress()},b${it}.txt`,
    );
    const options = (some: string[]) =>
      classOf(['serial,track,address,file', ...some], { map: [['track', 'program']] });
    expect(await issueClass(world.client, options(rows))).toMatchObject({ issued: 10 });
    expect(await world.clientWith().batch.plan(options(rows.slice(4).reverse()))).toMatchObject({
      toIssue: 0,
    });
    expect((await show('B-1')).credentials).toHaveLength(10);
    await expect(issue('B-1', 'Which?')).rejects.toMatchObject(
      failure('already_issued', /Say which program/),
    );
  });

  test('correcting a class never takes a second degree for the first', async () => {
    await issue('C-1', 'Bachelor');
    const options = classOf(['serial,file', 'C-1,master.txt'], { program: 'MSc', amend: true });
    await expect(world.client.batch.plan(options)).rejects.toThrow(/that one or another/);
  });

  test("a revoked degree comes back under no other program without a registrar's word, even once erased", async () => {
    const { client, issue, registrar, faculty } = await newFederation(world);
    const clerk = await world.funded();
    await client.staff.add({
      signer: faculty,
      office: 2,
      account: clerk.toSuiAddress(),
      role: 'clerk',
    });
    const { id } = await issue({ serial: 'R-1', program: 'Law' });
    await client.revoke({ signer: registrar, id, reason: 'misconduct' });
    await client.students.erase({ signer: registrar, serial: 'R-1' });

    const again = { serial: 'R-1', program: 'Laws' };
    for (const serial of ['R-1', 'r-1', '#R-1'])
      await expect(issue({ ...again, serial })).rejects.toMatchObject({
        details: { reason: 'revoked_before' },
      });
    const next = { serial: 'R-1', program: 'Law', update: true, document: textDocument('Again') };
    await expect(issue(next)).rejects.toMatchObject({ details: { reason: 'revoked_before' } });
    await expect(issue({ ...again, despiteRevoked: true, signer: clerk })).rejects.toMatchObject(
      failure('not_authorized'),
    );
    expect(await issue({ ...again, despiteRevoked: true })).toMatchObject({ alreadyIssued: false });
  });
});

test("a revoked degree's very document comes back by no other way", async () => {
  const { client, registrar: signer } = world;
  const { id } = await issue('V-1', 'Law', { program: 'Law' });
  await issue('V-1', 'Arts', { program: 'Arts' });
  const other = await issue('V-1', 'Music', { program: 'Music' });
  const translation = { kind: 'translation', belongsTo: id };
  await client.void({ signer, id: [other.id, (await issue('V-1', 'Droit', translation)).id] });
  await client.revoke({ signer, id });
  for (const way of [{ program: 'Arts', update: true }, { program: 'Music' }, { kind: 'award' }])
    await expect(issue('V-1', 'Law', way)).rejects.toMatchObject({
      details: { reason: 'revoked_before' },
    });
  await expect(issue('V-1', 'Droit', translation)).rejects.toMatchObject(
    failure('wrong_state', /revoked/),
  );
});

describe('what belongs to a degree', () => {
  test('is sanctioned and reinstated with it in one transaction, by an ancestor too', async () => {
    const { client, registrar, university } = world;
    const degree = await issue('D-1', 'Degree');
    const translation = await issue('D-1', 'Diplôme', {
      kind: 'translation',
      belongsTo: degree.id,
      to: undefined,
    });
    const {
      rows: [supplement],
    } = await issueClass(
      client,
      classOf(['serial,file', 'D-1,supplement.txt'], { kind: 'supplement', belongsTo: 'diploma' }),
    );
    const ids = [degree.id, translation.id, supplement.id];
    const verdicts = () => Promise.all(ids.map((id) => client.view.verdict(id)));

    expect((await client.revoke({ signer: university, id: degree.id })).changed).toEqual(ids);
    const { objects } = await world.sui.core.getObjects({
      objectIds: ids,
      include: { previousTransaction: true },
    });
    expect(new Set(objects.map((it) => it.previousTransaction)).size).toBe(1);
    await expect(
      issue('D-1', 'Diplom', { kind: 'translation', program: 'German', belongsTo: degree.id }),
    ).rejects.toMatchObject(failure('wrong_state'));
    await client.reinstate({ signer: university, id: degree.id });
    expect(await verdicts()).toEqual(['valid', 'valid', 'valid']);

    // A sanction of its own, by a higher rank, neither stops the degree's nor ends with it.
    await client.suspend({ signer: university, id: translation.id });
    expect(await client.revoke({ signer: registrar, id: degree.id })).toMatchObject({
      changed: [degree.id, supplement.id],
      warnings: [{ code: 'left_behind' }],
    });
    await client.reinstate({ signer: university, id: degree.id });
    expect(await verdicts()).toEqual(['valid', 'suspended', 'valid']);
    for (const act of ['revoke', 'reinstate'])
      await client[act]({ signer: university, id: degree.id });
    expect(await verdicts()).toEqual(['valid', 'revoked', 'valid']);
    expect(await client.list({ signer: world.alice, search: supplement.id })).toMatchObject([
      { belongsTo: degree.id },
    ]);
  });

  test("cannot belong to another student's", async () => {
    const { id } = await issue('D-2', 'Degree');
    await expect(
      issue('D-3', 'Diplôme', { kind: 'translation', belongsTo: id }),
    ).rejects.toMatchObject(failure('not_found'));
  });
});

describe('every term', () => {
  const term = (serial: string, number: number, more = {}) =>
    issue(serial, `Term ${number}`, { kind: 'transcript', update: true, to: undefined, ...more });

  test('the earlier one stays genuine, says that a newer exists, and shows what it did', async () => {
    const { client, alice, employer, registrar: signer } = world;
    const first = await term('T-1', 1, { to: alice.toSuiAddress(), name: 'Tess Term' });
    await client.grant({
      signer: alice,
      id: first.id,
      to: employer.toSuiAddress(),
      duration: '7d',
    });
    expect(await verify(first.id)).toMatchObject({ newer: false });
    const second = await term('T-1', 2);
    expect(await term('T-1', 2)).toMatchObject({ id: second.id, alreadyIssued: true });
    expect(await term('T-1', 1)).toMatchObject({ id: first.id, alreadyIssued: true });
    await expect(term('T-1', 3, { name: 'Someone Else' })).rejects.toMatchObject(
      failure('wrong_document'),
    );

    expect(await verify(first.id)).toMatchObject({
      verdict: 'valid',
      newer: true,
      credential: { revision: 0 },
    });
    expect(await verify(second.id)).toMatchObject({ verdict: 'valid', newer: false });
    expect((await client.open({ signer: employer, id: first.id })).bytes).toEqual(first.bytes);
    await expect(client.open({ signer: employer, id: second.id })).rejects.toMatchObject(
      failure('access_denied'),
    );

    await client.void({ signer, id: second.id, reason: 'issued_in_error' });
    expect(await verify(first.id)).toMatchObject({ newer: false });
    const again = await term('T-1', 22, { to: alice.toSuiAddress() });
    expect(again.replaces).toBe(second.id);
    await expect(term('t-1', 2, { document: textDocument('Term 2 T-1') })).rejects.toMatchObject(
      failure('already_issued'),
    );
    const third = await term('T-1', 3);
    for (const { id } of [first, again]) expect(await verify(id)).toMatchObject({ newer: true });
    expect(await client.list({ signer: alice, search: third.id })).toMatchObject([
      { follows: second.id },
    ]);
    expect((await show('T-1')).credentials.map(({ name }) => name)).toEqual([
      'Tess Term',
      'Tess Term',
      'Tess Term',
      'Tess Term',
    ]);
  });

  test("a successor goes on from its predecessor's last term, and a thief's counts for nothing", async () => {
    const { client, issue, deputy, faculty } = await newFederation(world);
    const next = (text: string, more = {}) =>
      issue({
        serial: 'T-2',
        kind: 'transcript',
        update: true,
        document: textDocument(text),
        ...more,
      });
    const first = await next('Term 1');
    await client.revokeAccreditation({ signer: faculty, accreditation: 2 });
    await client.appointSuccessor({ signer: faculty, accreditation: 2, successor: 3 });
    const compromisedSince = await client.view.now();
    await next('Term 2', { signer: deputy, to: undefined });
    expect(await client.verify({ id: first.id })).toMatchObject({ newer: true });
    expect((await client.students.show({ signer: deputy, id: first.id })).credentials).toHaveLength(
      2,
    );

    await client.revokeAccreditation({ signer: faculty, accreditation: 3, compromisedSince });
    expect(await client.verify({ id: first.id })).toMatchObject({ verdict: 'valid', newer: false });
  });
});
