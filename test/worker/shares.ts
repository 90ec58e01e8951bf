// A student's list of shares, and more time for one. terms.test.ts runs these on its own worker.
import type { Keypair } from '@mysten/sui/cryptography';
import { beforeAll, expect, test } from 'vitest';
import { createContext } from '../../src/context.ts';
import { shareTitleOf } from '../../src/formats/share-states.ts';
import { visit, type ShareOptions } from '../../src/index.ts';
import { execute } from '../../src/sui/execute.ts';
import { callCli } from '../support/cli.ts';
import { failure, type World } from '../support/world.ts';
import { interfere } from '../system/wire.ts';

const HOUR = 3_600_000;

export function testShares(world: World): void {
  let signer: Keypair;
  let a: string;
  let b: string;
  const issue = async () => (await world.issue({ to: signer.toSuiAddress() })).id;
  const share = (recipient: string, options: Partial<ShareOptions> = {}) =>
    world.client.share({ signer, id: a, duration: '1d', recipient, ...options });
  const find = async (recipient: string) =>
    (await world.client.shares({ signer })).find(({ terms }) => terms!.recipient === recipient)!;
  const cli = (...args: string[]) => callCli(world.home.directory, [...args, '--as', 'employer']);

  beforeAll(async () => {
    signer = world.employer;
    [a, b] = [await issue(), await issue()];
  });

  test('are listed once each with their states, for one key request and one to the worker', async () => {
    const c = await issue();
    await share('both', { id: [b, a] });
    await share('brief', { duration: HOUR / 2 + 1 });
    const withdrawn = await share('withdrawn');
    await visit((await share('used', { visits: 1 })).link);
    await share('moved', { id: [a, c] });
    await world.client.move({ signer, id: c, to: world.bob.toSuiAddress() });
    const to = world.bob.toSuiAddress();
    await world.client.grant({ signer, id: [a, b], to, duration: '1d', recipient: 'account' });
    const { link } = await share('paused', { pin: '9999' });
    for (let guess = 0; guess < 5; guess++) await visit(link, { pin: '1111' }).catch(() => null);
    // On a whole second of its life, where an end that was not chosen would fall.
    await world.control.freezeClock((await find('withdrawn')).createdAt + 0.75 * HOUR);
    await world.client.unshare({ signer, id: a, grant: withdrawn.grant, keepLog: true });

    const states = async () =>
      (await world.clientWith().shares({ signer })).map(
        (it) => `${it.terms!.recipient} ${it.state}`,
      );
    const asked: string[] = [];
    interfere(/fetch_key|v1\/logs/, (pass, _, url) => (asked.push(url), pass()));
    expect(await states()).toEqual([
      'both active',
      'brief expired',
      'withdrawn withdrawn',
      'used used_up',
      'moved moved',
      'account active',
      'paused paused',
    ]);
    expect(asked).toEqual([...new Set(asked)]);
    expect(await find('both')).toMatchObject({ id: b, grant: '1', ids: [b, a] });
    expect(shareTitleOf(await find('moved'))[1]).toBe('Ended by a move (1 of 2 documents)');
    expect((await cli('shares')).stdout).toMatch(
      new RegExp(`^Grant 1 of ${b}: view-only[^]*state: Paused by wrong PINs, until \\d{4}-`),
    );

    await world.control.advanceClock(HOUR);
    await world.client.suspend({ signer: world.registrar, id: b });
    expect(await states()).toEqual(
      expect.arrayContaining(['both blocked', 'account blocked', 'paused active']),
    );
    expect(await world.client.shares({ signer, id: b })).toMatchObject([
      { documents: [{ verdict: 'suspended' }, { id: a, state: 'active' }] },
      { grant: '2' },
    ]);
    await expect(
      world.client.extend({ signer, id: a, grant: 1, duration: '2d' }),
    ).rejects.toMatchObject({ details: { abort: 'ENotActive' } });
    await world.client.reinstate({ signer: world.registrar, id: b });

    // A worker of an earlier release, and then none.
    const missing = { error: { code: 'not_found', message: 'There is no such page.' } };
    interfere(/logs\/batches/, async () => Response.json(missing, { status: 404 }));
    expect(await states()).toContain('used used_up');
    interfere(/v1\/logs/, () => Promise.reject(new TypeError('fetch failed')));
    expect(await states()).toEqual(
      expect.arrayContaining(['both unchecked', 'brief expired', 'account active']),
    );
  });

  test('get more time at the same address, twice, and keep their PIN and visits', async () => {
    const terms = { id: [a, b], duration: '1h', pin: '4821', visits: 3 };
    const { link, grant } = await share('extended', terms);
    const open = (document: number) => visit(link, { pin: '4821', document });
    await open(1);
    await world.control.advanceClock(HOUR + 1);
    await expect(open(1)).rejects.toMatchObject({ details: { reason: 'link_expired' } });

    const { json } = await cli('extend', a, grant, '--for', '2h', '--json');
    expect(json).toMatchObject({ grant, warnings: [] });
    expect((await open(2)).view.expiresAt).toBe(json.expiresAt);
    await world.control.advanceClock(2 * HOUR);
    await expect(open(2)).rejects.toMatchObject({ details: { reason: 'link_expired' } });

    const second = { signer, id: b, grant: (await find('extended')).documents[1]!.grant! };
    await world.client.extend({ ...second, duration: '1d' });
    await expect(visit(link)).rejects.toMatchObject(failure('pin_required'));
    await open(1);
    expect(await find('extended')).toMatchObject({ link, state: 'used_up', log: { visits: 3 } });
    expect((await world.client.extend({ ...second, duration: '1d' })).warnings).toMatchObject([
      { code: 'still_closed' },
    ]);
  });

  test('get no more time if withdrawn, incomplete or unknown, and never less', async () => {
    const made = await share('refused');
    const extend = (grant: string, duration = '2d', id = a) =>
      world.client.extend({ signer, id, grant, duration }).catch((error) => error);
    expect((await extend(made.grant, '1h')).details).toEqual({
      reason: 'share_lasts_longer',
      time: made.expiresAt,
    });
    expect(await extend(made.grant, '6y')).toMatchObject(failure('invalid_duration'));
    expect(await extend('999')).toMatchObject(failure('not_found'));
    expect(await extend('x')).toMatchObject(failure('invalid_input'));
    await world.client.unshare({ signer, id: a, grant: made.grant, keepLog: true });
    expect((await extend(made.grant)).details.reason).toBe('share_withdrawn');

    const c = await issue();
    const { grant } = await share('partial', { id: [a, c] });
    await world.client.erase({ signer, id: c });
    expect((await extend(grant)).details.reason).toBe('share_incomplete');
  });

  test('that fill a credential say when a place comes free', async () => {
    const id = await issue();
    const grantee = world.bob.toSuiAddress();
    const empty = { id, grantee, terms: new Uint8Array(), note: new Uint8Array(), bookmark: false };
    await execute(createContext(world.sui, world.config), signer, (tx) => {
      for (let hours = 40; hours > 0; hours--) {
        tx.add(world.client.call.grant({ ...empty, durationMs: hours * HOUR }));
      }
    });
    const { details, message } = await share('one more', { id: [a, id] }).catch((error) => error);
    expect(message).toMatch(/at most 40 live shares.*runs out on/);
    await world.control.freezeClock(details.time - 1);
    await expect(share('one more', { id })).rejects.toMatchObject({ details });
    await world.control.freezeClock(details.time);
    expect((await share('one more', { id })).grant).toBe('41');
  });
}
