// One university's diplomas, from the first release's bytecode through forty years of the chain's clock.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { expect, onTestFinished, test } from 'vitest';
import { upgrade } from '../../cli/deployment/upgrade.ts';
import { folderAt } from '../../cli/folder.ts';
import { startLocalNetwork } from '../../cli/local/network.ts';
import { claimPort, portOf } from '../../cli/local/ports.ts';
import type { Service } from '../../sandbox/index.ts';
import { fromUtf8 } from '../../src/base/bytes.ts';
import { SheepskinClient, suiClientFor, visit, type Verdict } from '../../src/index.ts';
import { issueClass, rosterOf, source } from '../src/office/batch/support.ts';
import { unpackHome } from '../support/homes.ts';
import { COIN, DAY, failure, textDocument } from '../support/world.ts';

const YEAR = 365 * DAY;

test(
  'every credential keeps its verdict, opens and can be shared for forty years',
  { timeout: 600_000 },
  async () => {
    const { files, folder, home } = await unpackHome(
      join(import.meta.dirname, '../formats/fixtures/v1.zip'),
    );
    const [cap, university, faculty, alice] = await Promise.all(
      ['consortium', 'university', 'faculty', 'alice'].map((it) => home.key(it)),
    );
    const stored = await home.config();
    const [, , third] = stored.seal.keyServers.map(({ objectId }) => objectId);
    const dead: Service[] = [];
    let local = await startLocalNetwork(home, { port: 0, storageNodes: 'never' });
    onTestFinished(async () => {
      await local.stop();
      await rm(folder, { recursive: true });
    });
    const control = () => local.sandbox.control;
    const start = await control().now();
    /** Nobody keeps a process, or a key in memory, from one year to the next. */
    const fresh = () => new SheepskinClient(suiClientFor(local.config), local.config);
    async function restartElsewhere() {
      await local.stop();
      const former = await claimPort(portOf(local.workerUrl));
      local = await startLocalNetwork(home, { port: 0 }).finally(former.release);
      for (const service of dead) await control().setFault(service, { kind: 'dead' });
    }

    const first = {
      id: fromUtf8(files['id.txt']),
      serial: '007',
      text: 'Conferred upon Alice',
      verdict: 'valid' as Verdict,
    };
    const held = [first];
    let registrar = { signer: await home.key('registrar'), number: 2 };

    async function issue(serial: string, verdict: Verdict = 'valid') {
      const text = `Diploma ${serial}`;
      const request = {
        to: alice.toSuiAddress(),
        serial,
        document: textDocument(text),
        claims: { 'student.name': 'Alice' },
      };
      const { id } = await fresh().issue({ ...request, signer: registrar.signer });
      held.push({ id, serial, text, verdict });
      return held.at(-1)!;
    }

    async function rotate(parent = faculty, appointer = parent, isRetired = false) {
      const [client, signer] = [fresh(), Ed25519Keypair.generate()];
      await control().fund(signer.toSuiAddress(), { sui: 100n * COIN, wal: 100n * COIN });
      const number = await client.accredit({
        signer: parent,
        holder: signer.toSuiAddress(),
        name: 'Registrar',
        right: 'attest',
      });
      if (!isRetired)
        await client.revokeAccreditation({ signer: appointer, accreditation: registrar.number });
      await client.appointSuccessor({
        signer: appointer,
        accreditation: registrar.number,
        successor: number,
      });
      registrar = { signer, number };
    }

    async function wait(years: number) {
      for (let left = years * YEAR; left > 0; left -= 700 * DAY) {
        await fresh().storage.renew({ signer: cap, within: '800d' });
        await control().advanceClock(Math.min(left, 700 * DAY));
      }
    }

    async function changeKeyServers(keyServer: string, retired: Service[]) {
      const client = fresh();
      await client.setKeyServers({ signer: cap, keyServers: [keyServer], threshold: 1 });
      await client.list({ signer: registrar.signer });
      for (const { id } of held) await client.reseal({ signer: alice, id });
      dead.push(...retired);
      for (const service of retired) await control().setFault(service, { kind: 'dead' });
    }

    async function check(step: string) {
      const client = fresh();
      const records = await client.list({ signer: registrar.signer });
      for (const { id, serial, text, verdict } of held) {
        const about = `${serial} after ${step}`;
        expect(
          records.find((it) => it.id === id),
          about,
        ).toMatchObject({ serial, verdict });
        expect(fromUtf8((await client.open({ signer: alice, id })).bytes), about).toBe(text);
        const sharing = client.share({ signer: alice, id, duration: '1d' });
        if (verdict === 'revoked')
          await expect(sharing, about).rejects.toMatchObject(failure('wrong_state'));
        else {
          const { link } = await sharing;
          expect(
            (await client.verify({ link, file: textDocument(text).bytes })).verdict,
            about,
          ).toBe(verdict);
        }
      }
    }

    /** Nobody pays for three years. The office alone brings it all back, and no credential changes. */
    async function loseAllStorage(step: string) {
      const [{ signer }, archive] = [registrar, folderAt(join(folder, 'archive'))];
      const { link } = await fresh().share({ signer: alice, id: first.id, duration: '5y' });
      const { proof } = await fresh().prove({
        signer: alice,
        id: first.id,
        show: ['document'],
        duration: '5y',
      });
      const read = () => Promise.all(held.map(({ id }) => fresh().view.credential(id)));
      const before = await read();
      expect(await fresh().archive.sync({ signer, folder: archive })).toMatchObject({
        failed: [],
        lost: [],
      });

      await control().advanceClock(3 * YEAR);
      expect((await fresh().storage.status()).blobs.filter(({ expired }) => !expired)).toEqual([]);
      await expect(visit(link)).rejects.toMatchObject(
        failure('storage_expired', /credential is valid.*Ask Registrar/),
      );
      expect(await fresh().archive.restore({ signer, folder: archive })).toMatchObject({
        damaged: [],
        lost: [],
      });

      expect(await read()).toEqual(before);
      expect((await fresh().storage.status()).blobs.filter(({ expired }) => expired)).toEqual([]);
      const file = textDocument(first.text).bytes;
      for (const shown of [{ link }, { proof }])
        expect((await fresh().verify({ ...shown, file })).verdict, step).toBe('valid');
      await check(step);
    }

    await check('the first upgrade');

    await wait(3);
    await rotate();
    const revoked = await issue('cheated', 'revoked');
    await fresh().revoke({ signer: cap, id: revoked.id, reason: 'misconduct' });
    await check('the first rotation');

    await wait(4);
    await changeKeyServers(third, ['seal-1', 'seal-2']);
    await rotate();
    await check('new key servers and a second rotation');

    // The registrar's key is stolen. Then so is the faculty's, whose thief covers for the first.
    await wait(5);
    const stolenAt = await control().advanceClock(DAY);
    const forged = await issue('forged', 'issuer_compromised');
    await fresh().revoke({ signer: registrar.signer, id: first.id });
    await fresh().revokeAccreditation({
      signer: faculty,
      accreditation: registrar.number,
      compromisedSince: stolenAt,
    });
    const coveredAt = await control().advanceClock(DAY);
    await fresh().reinstateAccreditation({ signer: faculty, accreditation: registrar.number });
    await fresh().revokeAccreditation({
      signer: university,
      accreditation: 1,
      compromisedSince: coveredAt,
    });
    await fresh().undoCompromised({ signer: university, id: first.id });
    await rotate(university, university, true);
    await check('a theft and a third rotation');
    held.splice(held.indexOf(forged), 1);

    await wait(6);
    await upgrade(home, {
      signer: cap,
      say: () => undefined,
      confirm: () => Promise.resolve(true),
    });
    await rotate(university);
    await issue('later');
    await check('the second upgrade and a fourth rotation');

    await wait(5);
    const { committee } = local.sandbox.network;
    const { link: before } = await fresh().share({ signer: alice, id: first.id, duration: '1y' });
    const config = await home.config();
    config.seal.keyServers.push(committee);
    await home.saveConfig(config);
    await rm(join(home.directory, 'keys/worker.key'));
    await restartElsewhere();
    expect(before.startsWith(local.workerUrl)).toBe(false);
    await expect(visit(before.replace(/^http:\/\/[^/]+/, local.workerUrl))).rejects.toMatchObject({
      name: 'SheepskinError',
    });
    await changeKeyServers(committee.objectId, ['seal-3']);
    await check('a new worker key and domain, and a third generation of key servers');

    // Two who share a quilt, of whom one has their diploma erased.
    const documents = ['kept', 'erased'].map((it) => source(`${it}.txt`, `Diploma ${it}`));
    const roster = rosterOf(
      'serial,address',
      ...['kept', 'erased'].map((it) => `${it},${alice.toSuiAddress()}`),
    );
    const [kept, erased] = (
      await issueClass(fresh(), { signer: registrar.signer, roster, documents })
    ).rows;
    held.push({ id: kept!.id, serial: 'kept', text: 'Diploma kept', verdict: 'valid' });
    await fresh().erase({ signer: alice, id: erased!.id });

    await wait(6);
    await loseAllStorage('a lapse of storage');

    await wait(2);
    await fresh().revokeAccreditation({ signer: cap, accreditation: 0 });
    await rotate(cap, cap, true);
    await wait(3);
    await loseAllStorage(
      "the university's closing, a fifth rotation to an archive, and a second lapse",
    );
    await expect(fresh().open({ signer: alice, id: erased!.id })).rejects.toMatchObject(
      failure('access_denied'),
    );

    expect(await fresh().view.verdict(forged.id)).toBe('issuer_compromised');
    const again = {
      signer: registrar.signer,
      to: alice.toSuiAddress(),
      serial: revoked.serial,
      document: textDocument(revoked.text),
    };
    expect(await fresh().issue(again)).toMatchObject({ id: revoked.id, alreadyIssued: true });
    expect((await control().now()) - start).toBeGreaterThanOrEqual(40 * YEAR);
  },
);
