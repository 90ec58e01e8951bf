// What a graduate with no coins asks of an office. sponsor.test.ts runs these on its own worker.
import type { Signer } from '@mysten/sui/cryptography';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { expect, test } from 'vitest';
import { recoveryCode } from '../../src/index.ts';
import { callCli } from '../support/cli.ts';
import { newFederation } from '../support/federation.ts';
import { DAY, failure, textDocument, type World } from '../support/world.ts';
import type { useWorker } from './support.ts';

export function testRequests(world: World, worker: ReturnType<typeof useWorker>) {
  const sponsored = () => world.clientWith({ sponsored: true });
  const asker = { name: 'Zoë Okafor', serial: 'Z-1', contact: 'zoe@example.org' };
  const newAccount = () => {
    const signer = Ed25519Keypair.generate();
    return [signer, signer.toSuiAddress()] as const;
  };
  const ask = async (signer: Signer) => {
    const { office } = (await world.client.recoveries.offices())[0]!;
    await sponsored().recoveries.ask({ signer, office, ...asker });
    return office;
  };
  const states = async (address: string) =>
    (await world.client.recoveries.follow({ address })).map(({ state }) => state);

  test('one request recovers all of a graduate’s credentials, and the cron trigger finishes it', async () => {
    const { recoveries, requests } = world.client;
    const [[old, from], [renewed, to], [impostor]] = [newAccount(), newAccount(), newAccount()];
    const { id } = await world.issue({ to: from, serial: 'Z-1', name: asker.name });
    const transcript = await world.issue({ to: from, serial: 'Z-1', kind: 'transcript' });
    const signer = world.registrar;
    const office = await ask(renewed);
    await ask(impostor);
    expect(await states(to)).toEqual(['asked']);
    const queue = await requests.queue({ signer });
    expect(queue.map((it) => it.type === 'recovery' && it.asker)).toEqual([asker, asker]);
    const { dynamicFields } = await world.sui.core.listDynamicFields({ parentId: office });
    const objectIds = dynamicFields.map(({ fieldId }) => fieldId);
    const { objects } = await world.sui.core.getObjects({ objectIds, include: { content: true } });
    const stored = Buffer.concat(objects.map((it) => (it as { content: Uint8Array }).content));
    expect([stored.includes(Buffer.from(to.slice(2), 'hex')), stored.includes('Okafor')]).toEqual([
      true,
      false,
    ]);

    const code = recoveryCode(to).toLowerCase().replaceAll('-', ' ');
    const subject = impostor.toSuiAddress();
    await expect(recoveries.start({ signer, id, to: subject, code })).rejects.toMatchObject(
      failure('identity_unconfirmed'),
    );
    await requests.decline({ signer, office, subject });
    expect(await states(subject)).toEqual(['declined']);
    expect(await recoveries.start({ signer, id, to, code })).toEqual([id, transcript.id]);
    expect([await requests.queue({ signer }), await states(to)]).toEqual([[], ['started']]);
    expect((await recoveries.started({ signer }))[0]!.credentials).toContainEqual(
      expect.objectContaining({ name: asker.name }),
    );

    // The old key objects, and the graduate asks again.
    await sponsored().vetoRecovery({ signer: old, id: [id, transcript.id] });
    expect([await recoveries.pending(), await states(to)]).toEqual([[], ['stopped']]);
    await ask(renewed);
    await recoveries.start({ signer, id, to, code });

    await world.control.advanceClock(8 * DAY);
    await worker.runCron();
    expect(await recoveries.pending({ signer })).toMatchObject([{ mayApprove: false }]);
    const [recovery] = await recoveries.pending({ signer: world.faculty });
    expect(recovery).toMatchObject({ to, dueAt: null, mayApprove: true });
    await recoveries.approve({ signer: world.faculty, recovery: recovery! });
    await recoveries.start({ signer, id, to });
    await world.control.advanceClock(6 * DAY);
    await worker.runCron();
    expect(await states(to)).toEqual(['approved']);

    await world.control.advanceClock(DAY);
    await worker.runCron();
    expect([await recoveries.pending(), await states(to)]).toEqual([[], ['finished']]);
    expect(await world.client.list({ signer: renewed, roles: ['holder'] })).toHaveLength(2);
  });

  test('the office stores a copy that the student sealed, and no other', async () => {
    const [signer, to] = newAccount();
    const document = textDocument('Diploma '.repeat(150_000));
    const { id } = await world.issue({ to, document, epochs: 1 });
    const { requests } = sponsored();
    const backup = await world.client.export({ signer, id });
    const send = (body: string) =>
      fetch(`${world.local.workerUrl}/v1/copies/${id}/upload`, { method: 'POST', body });
    expect(await requests.askForCopy({ signer, id })).toBe(false);
    expect((await send('unasked')).status).toBe(404);

    await world.control.advanceClock(15 * DAY);
    await expect(world.client.open({ signer, id })).rejects.toMatchObject(
      failure('storage_expired'),
    );
    expect(await requests.askForCopy({ signer, id, backup })).toBe(true);
    expect((await send('other bytes')).status).toBe(400);
    expect(await requests.copies({ ids: [id] })).toMatchObject([{ state: 'asked' }]);
    await expect(requests.storeCopy({ signer: world.faculty, id })).rejects.toMatchObject(
      failure('not_authorized'),
    );
    await requests.storeCopy({ signer: world.registrar, id });

    const { bytes, revision } = await world.client.open({ signer, id });
    expect([Buffer.from(bytes).equals(document.bytes), revision]).toEqual([true, 0]);
    expect(await requests.copies({ ids: [id] })).toMatchObject([{ state: 'stored' }]);
    expect((await worker.get(`/v1/copies/${id}`)).status).toBe(404);

    // With other key servers, the stored copy is sealed afresh and needs no backup.
    const { keyServers } = await world.client.view.federation();
    await world.client.setKeyServers({
      signer: world.consortium,
      keyServers: keyServers.slice(1),
      threshold: 2,
    });
    expect(await requests.askForCopy({ signer, id })).toBe(true);
    await requests.storeCopy({ signer: world.registrar, id });
    expect(await requests.askForCopy({ signer, id })).toBe(false);
  });

  test('an order needs no coins where it is free or billed, and waits for its bill', async () => {
    const { orders } = world.client;
    const [[student, to], signer] = [newAccount(), world.registrar];
    await world.issue({ to });
    const place = (reference: string, atCashier = false) =>
      sponsored().orders.place({
        signer: student,
        from: signer.toSuiAddress(),
        reference,
        atCashier,
      });
    await orders.setUp({ signer, fee: '0.05', cashier: null });
    await expect(place('a', true)).rejects.toMatchObject(failure('wrong_state', /only in coins/));
    await orders.setUp({ signer, fee: '0' });
    expect(await place('a')).toMatchObject({ status: 'paid', fee: null, bill: null });

    const cli = (...args: string[]) =>
      callCli(world.home.directory, ['orders', ...args, '--as', 'registrar']);
    const counter = await cli('setup', '--cashier', '€10', '--how-to-pay', 'At the desk.');
    expect(counter.stdout).toMatch(/At the cashier +€10: At the desk/);
    const [{ id, status }, other] = [await place('b', true), await place('c')];
    expect([status, other.bill]).toEqual(['due', { price: '€10', state: 'due' }]);
    const fulfil = () => orders.fulfil({ signer, id, document: textDocument('Grades') });
    const before = await world.balances(signer);
    await expect(fulfil()).rejects.toMatchObject(failure('wrong_state', /still due/));
    expect(await world.balances(signer)).toEqual(before);
    await orders.markPaid({ signer, id });
    expect(await fulfil()).toMatchObject({ status: 'fulfilled', bill: { state: 'paid' } });
    expect((await cli('waive', other.id)).stdout).toContain('€10 at the cashier (waived)');
    expect((await orders.queue({ signer, all: true })).map((it) => it.bill?.state)).toEqual([
      undefined,
      'paid',
      'waived',
    ]);
  });

  test("the sponsor pays for no request or order to an outsider's office", async () => {
    const outsider = await newFederation(world);
    const { office } = await outsider.client.orders.setUp({ signer: outsider.registrar, fee: '0' });
    const client = world.clientWith({
      sponsored: true,
      federations: outsider.client.config.federations,
    });
    const [signer] = newAccount();
    const refused = failure('sponsorship_refused', /not in a federation that it trusts/);
    await expect(client.recoveries.ask({ signer, office, ...asker })).rejects.toMatchObject(
      refused,
    );
    await expect(
      client.orders.place({ signer, from: office, reference: 'a' }),
    ).rejects.toMatchObject(refused);
  });

  test("the sponsor begins an office's epoch with the request or the order that is sealed to it", async () => {
    const { client, faculty, registrar } = world;
    await world.control.advanceClock(DAY);
    const [[signer, to], own] = [newAccount(), { signer: faculty, accreditation: 2 }];
    await world.issue({ to });
    const { office } = (await client.recoveries.offices())[0]!;
    await client.revokeAccreditation(own);
    await sponsored().recoveries.ask({ signer, office, ...asker });
    await client.reinstateAccreditation(own);
    await sponsored().orders.place({ signer, from: office, reference: 'back' });
    expect(await client.requests.queue({ signer: registrar })).toMatchObject([{ asker }]);
    expect(await client.orders.queue({ signer: registrar })).toContainEqual(
      expect.objectContaining({ reference: 'back' }),
    );
  });

  test("accounts that hold nothing share one budget, and stop no order, claim or recovery of a graduate's", async () => {
    const [old, at] = [await world.funded(), world.registrar];
    const { id } = await world.issue({ to: old.toSuiAddress() });
    await world.control.advanceClock(DAY);
    await ask(newAccount()[0]);
    const flood = async () => {
      for (let count = 0; count < 12; count++) await ask(newAccount()[0]);
    };
    await expect(flood()).rejects.toMatchObject(
      failure('sponsorship_refused', /hold no credential/),
    );
    const [signer, to] = newAccount();
    await world.issue({ to });
    const from = world.registrar.toSuiAddress();
    await sponsored().orders.place({ signer, from, reference: 'a' });
    const { link } = await world.issue({ to: null });
    await sponsored().claim({ link: link!, to });

    // The graduate gives the office the new address themselves, which takes no gas.
    const [renewed, address] = newAccount();
    const recovery = { signer: at, id, to: address, code: recoveryCode(address) };
    await world.client.recoveries.start(recovery);
    const before = await world.balances(old);
    await sponsored().recoveries.veto({ signer: old, id });
    expect(await world.balances(old)).toEqual(before);
    await world.client.recoveries.start(recovery);
    await world.client.recoveries.approveAll({ ...recovery, signer: world.faculty });
    expect(await states(address)).toEqual(['approved']);
    await world.control.advanceClock(7 * DAY);
    await expect(flood()).rejects.toMatchObject(failure('sponsorship_refused'));
    expect(await sponsored().recoveries.finish({ signer: renewed, id })).toEqual([id]);
  });
}
