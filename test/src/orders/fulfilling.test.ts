import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Signer } from '@mysten/sui/cryptography';
import { describe, expect, test } from 'vitest';
import { callCli } from '../../support/cli.ts';
import { newFederation } from '../../support/federation.ts';
import { priceOf, walSpent } from '../office/batch/support.ts';
import { failure, textDocument, useWorld } from '../../support/world.ts';

const world = useWorld({ orders: true, storageNodes: 'never', oneKeyServer: true });
const document = textDocument('Analysis I: A', 'transcript.txt');

const order = (signer: Signer, reference: string) =>
  world.client.orders.place({ signer, from: world.registrar.toSuiAddress(), reference });

async function queued(id: string) {
  const queue = await world.client.orders.queue({ signer: world.registrar });
  return queue.find((entry) => entry.id === id);
}

describe('fulfilling', () => {
  test("issues to the address that ordered, once, under the student's serial and name", async () => {
    const { client, registrar: signer } = world;
    const student = await world.funded();
    const diploma = await world.issue({ to: student.toSuiAddress(), name: 'Ada Byron' });
    const { id } = await order(student, diploma.serial);
    expect(await queued(id)).toMatchObject({
      reference: diploma.serial,
      identity: 'holds_credential',
      holds: [{ id: diploma.id, kind: 'diploma', serial: diploma.serial, name: 'Ada Byron' }],
    });
    await expect(client.orders.fulfil({ signer: student, id, document })).rejects.toMatchObject(
      failure('not_authorized'),
    );

    // Cut off after the storage is paid for.
    await world.control.setFault('aggregator-1', { kind: 'dead' });
    await world.control.setFault('aggregator-2', { kind: 'dead' });
    await expect(client.orders.fulfil({ signer, id, document })).rejects.toMatchObject(
      failure('storage_unavailable'),
    );
    await world.control.clearFaults();
    const { wal } = await world.balances(signer);
    const { status, transcript } = await client.orders.fulfil({ signer, id, document });
    expect(await client.orders.fulfil({ signer, id, document })).toMatchObject({ transcript });
    expect([status, (await world.balances(signer)).wal]).toEqual(['fulfilled', wal]);

    expect((await client.open({ signer: student, id: transcript! })).bytes).toEqual(document.bytes);
    const record = {
      id: transcript,
      serial: diploma.serial,
      claims: { 'student.name': 'Ada Byron' },
    };
    expect(await client.list({ signer, serial: diploma.serial })).toMatchObject([
      { id: diploma.id },
      record,
    ]);
    expect(await client.list({ signer, serial: id })).toMatchObject([record]);
    expect(await queued(id)).toBeUndefined();
    expect(await client.orders.queue({ signer, all: true })).toMatchObject([{ id, status }]);
  });

  test("gives nobody another's transcript for quoting their number", async () => {
    const { client, registrar: signer } = world;
    const alices = await world.issue();
    const [classmate, outsider] = [await world.funded(), await world.funded()];
    await world.issue({ to: classmate.toSuiAddress() });

    // None of these makes the outsider known: a grant, a voided diploma, another federation's.
    const to = outsider.toSuiAddress();
    await client.grant({ signer: world.alice, id: alices.id, to, duration: '1d' });
    await client.void({ signer, id: (await world.issue({ to })).id });
    await (await newFederation(world)).issue({ to });

    const cases = [
      [await order(classmate, alices.serial), 'quotes_another', 1],
      [await order(outsider, 'class of 1999'), 'unknown', 0],
    ] as const;
    for (const [{ id }, identity, held] of cases) {
      const entry = await queued(id);
      expect([entry!.identity, entry!.holds.length]).toEqual([identity, held]);
      await expect(client.orders.fulfil({ signer, id, document })).rejects.toMatchObject(
        failure('identity_unconfirmed'),
      );
    }
  });

  test('takes an outage of the key servers for no unreadable reference', async () => {
    await order(world.bob, 'outage');
    await world.control.setFault('seal-1', { kind: 'dead' });
    await world.control.setFault('seal-2', { kind: 'dead' });
    await expect(world.client.orders.queue({ signer: world.registrar })).rejects.toMatchObject(
      failure('key_servers_unavailable'),
    );
  });
});

test('the command line goes from order to transcript', async () => {
  const run = (...args: string[]) => callCli(world.home.directory, args);
  await writeFile(join(world.home.directory, 'grades.txt'), document.bytes);
  const ordering = ['order', '--from', 'registrar', '--reference', 'E-1', '--as', 'employer'];
  const { order: id } = (await run(...ordering, '--json')).json;
  expect((await run(...ordering)).stdout).toMatch(/Already ordered[^]*0\.05 SUI/);
  expect((await run('orders', 'queue', '--as', 'registrar')).stdout).toMatch(
    /"E-1"\n.*CONFIRM FIRST/,
  );

  const fulfilling = ['orders', 'fulfil', id, 'grades.txt', '--as', 'registrar'];
  expect(await run(...fulfilling)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--identity-confirmed'),
  });
  expect((await run(...fulfilling, '--identity-confirmed')).status).toBe(0);
  expect((await run('orders', '--json', '--as', 'employer')).json).toMatchObject([
    { id, status: 'fulfilled' },
  ]);
});

test('the office earns its fee though the student moves and erases the transcript first', async () => {
  const { client, registrar: signer } = world;
  const [student, elsewhere] = [await world.funded(), await world.funded()];
  const { id } = await order(student, 'In a hurry');
  const transcript = await world.issue({
    to: student.toSuiAddress(),
    kind: 'transcript',
    serial: id,
    document,
  });
  await client.move({ signer: student, id: transcript.id, to: elsewhere.toSuiAddress() });
  await client.erase({ signer: elsewhere, id: transcript.id });
  const fulfilled = await client.orders.fulfil({ signer, id, document, identityConfirmed: true });
  expect(fulfilled).toMatchObject({ status: 'fulfilled', transcript: transcript.id });
});

test("another office's credential is shown, but names nobody, so identity must be confirmed", async () => {
  const [annex, student] = [await world.funded(), await world.funded()];
  await world.client.accredit({
    signer: world.faculty,
    holder: annex.toSuiAddress(),
    name: 'Annex',
    right: 'attest',
  });
  const held = await world.issue({ signer: annex, to: student.toSuiAddress() });
  const { id } = await order(student, "An undergraduate's number");
  expect(await queued(id)).toMatchObject({
    identity: 'unknown',
    holds: [{ id: held.id, serial: null }],
  });
});

describe('a student never has both the transcript and the refund', () => {
  const request = (id: string) => ({
    signer: world.registrar,
    id,
    document,
    identityConfirmed: true,
  });

  test('when a colleague declines while it is being stored', async () => {
    const student = await world.funded();
    const { id } = await order(student, 'R-1');
    const onPlan = async () =>
      void (await world.clientWith().orders.decline({ signer: world.registrar, id }));
    await expect(world.client.orders.fulfil({ ...request(id), onPlan })).rejects.toMatchObject(
      failure('wrong_state', /already fulfilled or declined/),
    );
    expect(await world.client.list({ signer: student })).toEqual([]);
  });

  test('when the same client fulfils twice and declines, all at once', async () => {
    const { orders } = world.client;
    const { id } = await order(await world.funded(), 'R-2');
    let outcomes;
    const spent = await walSpent(world, async () => {
      outcomes = await Promise.allSettled([
        orders.fulfil(request(id)),
        orders.fulfil(request(id)),
        orders.decline(request(id)),
      ]);
    });
    expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled', 'rejected']);
    expect(spent).toBe(await priceOf(world, [outcomes[0].value.transcript]));
  });

  test('when a program of two steps was cut off between them', async () => {
    const student = await world.funded();
    const { id } = await order(student, 'R-3');
    await world.issue({ to: student.toSuiAddress(), kind: 'transcript', serial: id, document });
    await expect(world.client.orders.decline(request(id))).rejects.toMatchObject(
      failure('wrong_state', /already issued/),
    );
    expect(await world.client.orders.fulfil(request(id))).toMatchObject({ status: 'fulfilled' });
  });
});

test("a newcomer's second order is found beside the first, and a voided one is replaced", async () => {
  const { client, registrar: signer } = world;
  const student = await world.funded();
  const first = await order(student, '#88001');
  await client.orders.fulfil({
    signer,
    id: first.id,
    document,
    identityConfirmed: true,
    name: 'Noor Haddad',
  });
  const from = signer.toSuiAddress();
  const { id } = await client.orders.place({
    signer: student,
    from,
    reference: '#88001',
    after: first.id,
  });
  const { transcript } = await client.orders.fulfil({ signer, id, document });

  await client.void({ signer, id: transcript! });
  const replacement = await world.issue({
    serial: '88001',
    replaces: transcript!,
    document,
    name: 'Noor Haddad',
  });
  expect(replacement.replaces).toBe(transcript);
  expect(await client.list({ signer, serial: '88001' })).toMatchObject(
    ['valid', 'voided', 'valid'].map((verdict) => ({
      verdict,
      kind: 'transcript',
      name: 'Noor Haddad',
    })),
  );
});
