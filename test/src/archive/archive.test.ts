import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdir, mkdtemp, readFile, rename, rm, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderAt } from '../../../cli/folder.ts';
import { fromUtf8 } from '../../../src/base/bytes.ts';
import { createContext } from '../../../src/context.ts';
import { updateEnds } from '../../../src/office/records/reading.ts';
import { execute } from '../../../src/sui/execute.ts';
import { readMarket } from '../../../src/walrus/leases.ts';
import { callCli } from '../../support/cli.ts';
import { newFederation } from '../../support/federation.ts';
import { DAY, failure, textDocument, useWorld } from '../../support/world.ts';
import {
  classOf,
  intercepted,
  issueClass,
  mapJournal,
  priceOf,
  walSpent,
} from '../office/batch/support.ts';

const EPOCH = 14 * DAY;
const world = useWorld({ oneKeyServer: true, worker: true, storageNodes: 'fallback' });
const sha256 = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex');
const KILLED = new Error('killed');

/** An office of its own with a class of three and one single diploma, each stored for one epoch. */
async function newOffice() {
  const federation = await newFederation(world);
  const { client, registrar: signer } = federation;
  const { rows } = await issueClass(client, { ...classOf(world, 3), signer, epochs: 1 });
  const single = await federation.issue({ epochs: 1 });
  const directory = await mkdtemp(join(world.home.directory, 'archive-'));
  const folder = folderAt(directory);
  const account = signer.toSuiAddress();
  return {
    ...federation,
    rows,
    single,
    directory,
    folder,
    ids: [...rows, single].map(({ id }) => id),
    sync: (more = {}) => client.archive.sync({ folder, account, ...more }),
    check: () => client.archive.check({ folder }),
    restore: (more = {}) => client.archive.restore({ folder, signer, ...more }),
    open: async (id: string) => fromUtf8((await client.open({ signer: world.alice, id })).bytes),
    pathOf: (blobId: string) => join(directory, `data/blobs/${blobId}.blob`),
    isBag: () =>
      ['', 'tag'].map((it) =>
        execFileSync('sha256sum', ['-c', '--quiet', `${it}manifest-sha256.txt`], {
          cwd: directory,
        }),
      ),
  };
}

async function damage(path: string) {
  const bytes = await readFile(path);
  bytes[bytes.length - 1]! ^= 1;
  await writeFile(path, bytes);
  return bytes;
}

describe('a sync', () => {
  test("makes a bag with no plaintext and no key, whose README's steps give the ciphertext", async () => {
    const office = await newOffice();
    const before = await world.control.requestCounts();
    expect(await office.sync({ account: office.university.toSuiAddress() })).toMatchObject({
      fetched: 2,
      credentials: 4,
    });
    expect((await world.control.requestCounts())['seal-1']).toBe(before['seal-1']);
    office.isBag();
    expect(await office.check()).toMatchObject({ isSound: true, ended: [] });
    for (const path of (await office.folder.list()).keys()) {
      expect(await readFile(join(office.directory, path), 'latin1')).not.toContain('Diploma in');
    }

    const { id } = office.rows[1]!;
    const index = await readFile(join(office.directory, 'data/index.csv'), 'utf8');
    const [, , , , , file, start, end, digest] = index
      .split('\n')
      .find((it) => it.startsWith(id))!
      .split(',');
    const quilt = await readFile(join(office.directory, file!));
    const { shards } = await readMarket(createContext(world.sui, world.config));
    const faulty = Math.floor((shards - 1) / 3);
    const [rows, columns] = [shards - 2 * faulty, shards - faulty];
    const size = quilt.length / (rows * columns);
    const cells = [];
    for (let column = Number(start); column < Number(end); column++)
      for (let row = 0; row < rows; row++)
        cells.push(
          quilt.subarray((row * columns + column) * size, (row * columns + column + 1) * size),
        );
    const joined = Buffer.concat(cells);
    const kept = joined.subarray(6, 6 + joined.readUInt32LE(1));
    expect(sha256(kept.subarray(2 + kept.readUInt16LE()))).toBe(digest);
    expect(
      Buffer.from((await office.client.view.credential(id)).current.locations[0]!.digest).toString(
        'hex',
      ),
    ).toBe(digest);
  });

  test('fetches only what is new, and drops only what every credential in it has had erased', async () => {
    const office = await newOffice();
    const { client, rows, single } = office;
    await office.sync();
    const later = await office.issue();
    await client.amend({
      signer: office.registrar,
      id: rows[0]!.id,
      document: textDocument('Corrected'),
    });
    for (const { id } of [single, rows[1]!]) await client.erase({ signer: world.alice, id });
    expect(await office.check()).toMatchObject({
      isSound: false,
      missing: [{ credentials: [expect.any(String)] }, { credentials: [expect.any(String)] }],
      outdated: [`data/blobs/${single.blobId}.blob`, 'data/index.csv'],
    });

    // Whoever runs it next, it covers what it did.
    expect(await office.sync({ account: world.stranger.toSuiAddress() })).toMatchObject({
      fetched: 2,
      dropped: 1,
      blobs: 3,
      credentials: 3,
    });
    expect(await office.sync()).toMatchObject({ fetched: 0, dropped: 0 });
    const index = await readFile(join(office.directory, 'data/index.csv'), 'utf8');
    expect([later.id, single.id, rows[1]!.id].map((id) => index.includes(id))).toEqual([
      true,
      false,
      false,
    ]);
    office.isBag();
    expect((await office.check()).isSound).toBe(true);

    // A program that leaves no note in the office's log is found by a full reading.
    await execute(createContext(world.sui, world.config), world.alice, client.call.erase(later));
    expect((await office.sync()).dropped).toBe(0);
    expect((await office.sync({ full: true })).dropped).toBe(1);

    // The office's own erasure may turn out to be a thief's, when Walrus has no copy left.
    const { registrar: signer } = office;
    await office.issue({ to: null, serial: 'Gone', epochs: 1 });
    await office.sync();
    await world.control.advanceClock(EPOCH);
    await client.students.erase({ signer, serial: 'Gone' });
    expect(await office.sync()).toMatchObject({ dropped: 0, credentials: 2 });
    expect(await office.check()).toMatchObject({ isSound: true, ended: [{}] });
    await world.control.advanceClock(366 * DAY);
    expect((await office.sync()).dropped).toBe(1);
  });

  test('takes no wrong bytes from an aggregator, and mends a damaged file, index or state', async () => {
    const office = await newOffice();
    const { folder, single, directory } = office;
    const strict = world.clientWith({
      federations: [office.id],
      walrus: { ...world.config.walrus, storageNodes: 'never' },
    });
    for (const service of ['aggregator-1', 'aggregator-2'] as const)
      await world.control.setFault(service, { kind: 'corrupt' });
    expect(await strict.archive.sync({ folder, all: true })).toMatchObject({
      fetched: 0,
      failed: [{}, {}],
      syncedAt: null,
    });
    // As when a quilt is larger than any aggregator serves, the storage nodes give it.
    expect(await office.sync()).toMatchObject({ fetched: 2, failed: [] });
    await world.control.clearFaults();

    await damage(office.pathOf(single.blobId));
    expect(await office.check()).toMatchObject({
      isSound: false,
      damaged: [{ credentials: [single.id] }],
    });
    expect(await office.sync()).toMatchObject({ fetched: 1, damaged: [] });
    for (const file of [
      'data/index.csv',
      'data/archive.json',
      'manifest-sha256.txt',
      'README.txt',
    ]) {
      await writeFile(join(directory, file), 'Oops');
      expect((await office.client.archive.check({ folder, all: true })).outdated).toContain(file);
      expect(await office.sync()).toMatchObject({ fetched: 0, blobs: 2 });
      office.isBag();
    }

    // Blobs moved to another disk, and then a link that leads to no bytes.
    await rename(join(directory, 'data/blobs'), `${directory}-blobs`);
    await symlink(`${directory}-blobs`, join(directory, 'data/blobs'));
    expect(await office.sync()).toMatchObject({ fetched: 0 });
    await rm(office.pathOf(single.blobId));
    await symlink(office.pathOf(single.blobId), office.pathOf(single.blobId));
    expect((await office.check()).damaged).toMatchObject([{ credentials: [single.id] }]);
    expect(await office.sync()).toMatchObject({ fetched: 1, damaged: [] });

    const foreign = [`data/blobs/${'A'.repeat(43)}.blob`, 'data/notes.txt'];
    for (const file of [...foreign, 'data/.DS_Store']) await writeFile(join(directory, file), '?');
    expect((await office.check()).outdated).toEqual(['data/.DS_Store']);
    expect(await office.sync()).toMatchObject({ damaged: [] });
    expect(await office.check()).toMatchObject({ isSound: false, outdated: [], foreign });
  });

  test('that is killed at any write resumes, and fetches nothing twice', async () => {
    const office = await newOffice();
    for (let survived = 0, isKilled = true; isKilled; survived++) {
      await rm(office.directory, { recursive: true, force: true });
      const written: string[] = [];
      async function write(path: string, bytes: Uint8Array) {
        if (written.length < survived)
          return void (await office.folder.write(path, bytes), written.push(path));
        await office.folder.write(`${path}.${crypto.randomUUID()}.tmp`, bytes.subarray(0, 5));
        throw KILLED;
      }
      isKilled = await office.sync({ folder: { ...office.folder, write } }).then(
        () => false,
        (error) => (expect(error).toBe(KILLED), true),
      );
      expect((await office.sync()).fetched).toBe(
        2 - written.filter((it) => it.endsWith('.blob')).length,
      );
      expect((await office.folder.list()).size).toBe(9);
      office.isBag();
    }
  });

  test('leaves a folder that is not an archive alone, and says when it is given no offices', async () => {
    const directory = await mkdtemp(join(world.home.directory, 'mine-'));
    const { archive } = world.client;
    const folder = folderAt(directory);
    await mkdir(join(directory, 'lost+found'));
    await writeFile(join(directory, 'lost+found/#12'), '?');
    await expect(archive.check({ folder })).rejects.toMatchObject(
      failure('invalid_input', /no archive/),
    );
    await expect(archive.sync({ folder, signer: world.stranger })).rejects.toMatchObject(
      failure('invalid_input', /which offices/),
    );
    // Its report would vouch for all of the signer's offices.
    await expect(
      archive.sync({ folder, signer: world.consortium, account: world.registrar.toSuiAddress() }),
    ).rejects.toMatchObject(failure('invalid_input', /signer's own/));
    await writeFile(join(directory, 'README.txt'), 'Mine');
    await expect(archive.sync({ folder, all: true })).rejects.toMatchObject(
      failure('invalid_input', /other files/),
    );
    expect([...(await folder.list())]).toEqual([['README.txt', 4]]);
  });
});

describe('a restore', () => {
  test('costs what it said, and renewal and every view then know the storage, more often than a revision has room', async () => {
    const office = await newOffice();
    const { client, ids, single } = office;
    await office.sync();
    await world.control.advanceClock(EPOCH);
    await expect(office.open(single.id)).rejects.toMatchObject({
      ...failure('storage_expired', /is valid.*Ask Registrar, University/),
      details: { verdict: 'valid' },
    });
    expect(await office.sync()).toMatchObject({ blobs: 2, dropped: 0, lost: [] });
    expect(await office.check()).toMatchObject({ isSound: true, ended: [{}, {}] });

    const signer = await world.funded(undefined, { sui: 1n, wal: 1n });
    await expect(office.restore({ signer })).rejects.toMatchObject(
      failure('insufficient_funds', /Nothing was paid/),
    );
    const { cost } = await office.restore({ signer, epochs: 2, dryRun: true });
    await world.funded(signer, cost);
    expect(await office.restore({ signer, epochs: 2 })).toMatchObject({ restored: 2 });
    expect((await world.balances(signer)).wal).toBe(1n);
    expect(await office.restore()).toMatchObject({ restored: 0, cost: { sui: 0n, wal: 0n } });

    const { storedUntil } = (await client.verify({ id: single.id })).credential!;
    expect(storedUntil).toBeGreaterThan(await world.control.now());
    expect((await client.storage.status()).blobs).toMatchObject([
      { expired: false, storedUntil },
      { expired: false },
    ]);
    expect((await client.list({ signer: office.registrar })).map((it) => it.storedUntil)).toEqual(
      ids.map(() => storedUntil),
    );
    // An office's cache asks about only some blobs each time, here one.
    const { blobs: all } = await client.storage.status();
    const blobs = all.map(({ blobObject }) => blobObject);
    const context = createContext(world.sui, world.config);
    const ends = await updateEnds(
      context,
      [{ blobs }],
      blobs.map((it) => [it, 0]),
      1,
      1,
    );
    expect([...ends.values()]).toEqual([storedUntil, storedUntil]);
    expect(
      await client.storage.renew({ signer: world.bob, epochs: 3, within: '60d' }),
    ).toMatchObject({ renewed: [{ epochs: 1 }, { epochs: 1 }], expired: [] });
    await world.control.advanceClock(2 * EPOCH);
    expect(await office.open(single.id)).toBe('Diploma');

    for (const id of ids.slice(0, 3)) await client.erase({ signer: world.alice, id });
    for (let round = 0; round < 16; round++) {
      await world.control.advanceClock(EPOCH);
      expect((await office.restore({ epochs: 1 })).restored).toBe(1);
    }
    expect(await office.open(single.id)).toBe('Diploma');
    expect((await client.view.credential(single.id)).current.locations).toHaveLength(1);
  });

  test('names a damaged file and never uploads it, even if the archive’s own digests agree with it', async () => {
    const office = await newOffice();
    const { single, rows } = office;
    await office.sync();
    await world.control.advanceClock(EPOCH);
    const path = office.pathOf(single.blobId);
    const sound = await readFile(path);
    const named = {
      damaged: [{ file: `data/blobs/${single.blobId}.blob` }],
      lost: [{ credentials: [single.id] }],
    };

    const damaged = await damage(path);
    expect(await office.sync()).toMatchObject(named);
    expect(
      await walSpent(
        world,
        async () => expect(await office.restore()).toMatchObject({ restored: 1, ...named }),
        office.registrar,
      ),
    ).toBe(await priceOf(world, [rows[0]!.id]));
    const state = join(office.directory, 'data/archive.json');
    await writeFile(state, (await readFile(state, 'utf8')).replace(sha256(sound), sha256(damaged)));
    expect(
      await walSpent(
        world,
        async () => expect(await office.restore()).toMatchObject({ restored: 0, ...named }),
        office.registrar,
      ),
    ).toBe(0n);

    await rm(path);
    expect((await office.sync()).damaged).toMatchObject(named.damaged);
    await writeFile(path, sound);
    expect(await office.restore({ epochs: 1 })).toMatchObject({ restored: 1, damaged: [] });

    // A student's latest copy ends before any sync, so the one before it is kept and restored.
    const reseal = (epochs: number) =>
      office.client.reseal({ signer: world.alice, id: single.id, force: true, epochs });
    const { blobId } = await reseal(2);
    await reseal(1);
    await world.control.advanceClock(EPOCH);
    await rm(path);
    expect(await office.sync()).toMatchObject({ fetched: 1, lost: [] });
    await world.control.advanceClock(EPOCH);
    expect(await office.restore()).toMatchObject({ restored: 1, due: [{ blobId }], lost: [] });
    expect(await office.open(single.id)).toBe('Diploma');
  });

  test('that is killed before or after any step pays for nothing twice', async () => {
    const office = await newOffice();
    const { folder, registrar: signer, single } = office;
    for (const { id } of office.rows) await office.client.erase({ signer: world.alice, id });
    await office.sync();
    const journal = mapJournal();
    const through = (around: Parameters<typeof intercepted>[2]) =>
      intercepted(world, journal, around, {
        federations: [office.id],
        patienceMs: 0,
        timeoutMs: 2000,
      }).archive.restore({ folder, signer, epochs: 1 });

    let kills = 0;
    for (let isKilled = true; isKilled; kills++) {
      await world.control.advanceClock(EPOCH);
      let steps = 0;
      const spent = await walSpent(
        world,
        async () => {
          // A process that is killed does nothing more, so this never answers.
          isKilled = await new Promise<boolean>((resolve, reject) => {
            const dying = () => (resolve(true), new Promise<never>(() => undefined));
            through(async (_, effect) => {
              if (steps++ >= kills) return dying();
              const result = await effect();
              return steps++ >= kills ? dying() : result;
            }).then(() => resolve(false), reject);
          });
          steps = Infinity;
          await through((_, effect) => effect());
        },
        signer,
      );
      expect(spent, `killed at ${kills}`).toBe(await priceOf(world, [single.id], undefined, 1));
      expect((await office.check()).ended).toEqual([]);
    }
    expect(kills).toBeGreaterThan(12);
  });
});

test('the commands and the agent keep an archive, and `doctor` and administrators hear of it', async () => {
  const cli = (...args: string[]) => callCli(world.home.directory, args);
  const doctor = async () =>
    JSON.stringify((await cli('doctor', '--json')).json).match(/"check":"Archive".*?"mend"/)![0];
  const { id } = await world.issue({ epochs: 1 });
  expect(await doctor()).toMatch(/warning.*There is no archive/);
  // A stranger may keep one, and cannot say that the office has.
  expect((await cli('archive', 'sync', 'theirs', '--all', '--as', 'stranger')).stderr).toMatch(
    /Only a member/,
  );
  expect((await world.client.archive.status()).syncedAt).toBeNull();

  expect((await cli('archive', 'sync', 'ours', '--as', 'registrar', '--json')).json).toMatchObject({
    fetched: 1,
    warnings: [],
  });
  expect(await doctor()).toMatch(/"ok".*last brought up to date/);
  await world.home.addKey('agent', await world.funded());
  await cli('staff', 'add', 'agent', '--office', 'registrar', '--role', 'agent', '--as', 'faculty');
  await world.issue({ epochs: 1 });
  expect(await cli('archive', 'check', 'ours')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('Missing:'),
  });
  expect(
    (await cli('agent', '--once', '--archive', 'ours', '--as', 'agent', '--json')).json,
  ).toMatchObject({ archived: 1, problems: [] });

  await world.control.advanceClock(3 * EPOCH);
  expect(
    await world.client.archive.status({ account: world.faculty.toSuiAddress() }),
  ).toMatchObject({ needsAttention: true, unarchived: [] });
  expect(await cli('archive', 'check', 'ours')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(`Ended on Walrus[^]*${id}`),
  });
  expect((await cli('agent', '--once', '--as', 'agent', '--json')).json.alerts).toContain(
    'storage_ending',
  );
  expect(await cli('archive', 'restore', 'ours', '--as', 'registrar')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/costs [\d.]+ WAL/),
    stdout: 'Restored 2 blobs.\n',
  });
  expect(
    (await cli('archive', 'restore', 'ours', '--as', 'registrar', '--json')).json.restored,
  ).toBe(0);
});
