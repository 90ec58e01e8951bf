// What users stored with an earlier release must open, whole, in this one. A fixture includes the
// chain, so starting it also upgrades the Move packages from the bytecode of that time.
import { readdirSync, readFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import type { Home } from '../../cli/home.ts';
import { startLocalNetwork, type LocalNetwork } from '../../cli/local/network.ts';
import { Ledger } from '../../cli/mail/ledger.ts';
import { TransactionFile } from '../../cli/multisig/file.ts';
import { submit } from '../../cli/multisig/unsigned.ts';
import { withSecrets } from '../../cli/secrets.ts';
import { fromUtf8, utf8 } from '../../src/base/bytes.ts';
import { createContext } from '../../src/context.ts';
import { parseStatusAddress } from '../../src/formats/status-address.ts';
import { SheepskinClient, suiClientFor, visit } from '../../src/index.ts';
import { capsOf } from '../../src/institution/capacities.ts';
import { checkBundle } from '../../src/reader/open.ts';
import { countBranched } from '../../src/sui/branches.ts';
import { certifierFor } from '../../src/walrus/certifier.ts';
import { unpackHome } from '../support/homes.ts';
import { failure } from '../support/world.ts';

const FIXTURES = join(import.meta.dirname, 'fixtures');
const DIPLOMA = utf8('Conferred upon Alice');

describe.each(readdirSync(FIXTURES))('what is stored in %s', (fixture) => {
  const files = unzipSync(readFileSync(join(FIXTURES, fixture)));
  const id = fromUtf8(files['id.txt']);
  let folder: string;
  let home: Home;
  let local: LocalNetwork;

  /** The worker is on another port than the link names. */
  const linkIn = (name: string) =>
    fromUtf8(files[name]).replace(/^http:\/\/[^/]+/, local.workerUrl);

  beforeAll(async () => {
    ({ folder, home } = await unpackHome(join(FIXTURES, fixture)));
    local = await startLocalNetwork(home, { port: 0 });
  });
  afterAll(async () => {
    await local?.stop();
    await rm(folder, { recursive: true });
  });

  test('the configuration, keys and sandbox state open the credential', async () => {
    expect(local.config.packageId).toBe(JSON.parse(fromUtf8(files['home/config.json'])).packageId);
    const opened = await local.client.open({ signer: await home.key('alice'), id });
    expect(opened).toMatchObject({
      bytes: DIPLOMA,
      name: 'Diplôme.txt',
      claims: { 'grade.gpa': 370 },
    });
  });

  test('the upgrade has listed who is under whom', async () => {
    const context = createContext(suiClientFor(local.config), local.config);
    const { id: federation, members } = await local.client.view.federation();
    expect(await countBranched(context, federation)).toBe(members.length);
    const directory = await local.client.admin.directory();
    expect(await directory.list({ under: 0, of: 'children' })).toEqual([1]);
    expect(await directory.list({ under: null, of: 'descendants' })).toEqual(
      members.map(({ number }) => number),
    );
  });

  test("the office's secret, records and orders", async () => {
    const signer = await home.key('registrar');
    const records = (await local.client.list({ signer })).map(
      ({ serial, name }) => `${serial} ${name}`,
    );
    expect(records.sort()).toEqual(['007 Alice', '008 Bob']);
    expect(await local.client.orders.queue({ signer })).toMatchObject([
      { status: 'paid', reference: '007' },
    ]);
  });

  describe.skipIf(fixture === 'v1.zip')('that the first release did not have', () => {
    const settings = () => ({
      ...local.config,
      journal: home.journal(),
      cache: home.journal('cache'),
      selfCertifying: true,
    });
    const browser = () => new SheepskinClient(suiClientFor(local.config), settings());

    test("an office's cache, a long list, and a request sealed to the office", async () => {
      const signer = await home.key('registrar');
      expect(await browser().list({ signer, search: 'bob' })).toMatchObject([
        { serial: '008', longClaims: ['transcript.courses'] },
      ]);
      expect(await local.client.requests.queue({ signer })).toMatchObject([
        { asker: { name: 'Bob' } },
      ]);
    });

    test('a badge, its key and its status', async () => {
      const stored = fromUtf8(files['badge.json']);
      expect((await local.client.badge({ signer: await home.key('alice'), id })).badge).toBe(
        stored,
      );
      const { issuer, credentialStatus } = JSON.parse(stored);
      const { pathname } = new URL([credentialStatus].flat()[0].statusListCredential);
      expect((await fetch(local.workerUrl + pathname)).status).toBe(200);
      expect(await (await fetch(`${local.workerUrl}/v1/badges/issuers`)).text()).toContain(
        issuer.id,
      );
      expect(await local.client.verify({ badge: stored })).toMatchObject({
        verdict: 'valid',
        warnings: fixture === 'v2.zip' ? [{ code: 'badge_unconfirmed' }] : [],
      });
    });

    test("a report's address, the worker's settings, and a home's secrets", async () => {
      expect(parseStatusAddress(fromUtf8(files['report-address.txt']))).toEqual({
        id,
        revision: 0,
      });
      expect((await local.client.admin.settings()).branding.name).toBe('Example University');
      const config = await withSecrets(local.config, join(home.directory, 'other-secrets.json'));
      expect(config.privateSuiNodes).toMatchObject([{ headers: { 'x-token': 'example' } }]);
    });

    test("an unfinished set-up, and the worker's last renewal", async () => {
      const signer = await home.key('consortium');
      await expect(
        browser().admin.setUp({ signer, name: 'Second', properties: [] }),
      ).rejects.toMatchObject(failure('wrong_state'));
      const context = createContext(suiClientFor(local.config), local.config);
      expect(await capsOf(context, signer.toSuiAddress())).toHaveLength(2);
      expect((await local.client.admin.upkeep()).renewal.lastRun).toMatchObject({ expired: 0 });
    });

    test('an invitation, and the key that certifies uploads', async () => {
      const invitation = JSON.parse(fromUtf8(files['invitation.json']));
      onTestFinished(() => void vi.useRealTimers());
      vi.useFakeTimers({ toFake: ['Date'], now: invitation.endsAt - 1 });
      expect(await browser().admin.invitations.confirm(invitation)).toBe(
        (await home.key('bob')).toSuiAddress(),
      );

      const payer = (await home.key('registrar')).toSuiAddress();
      const certifier = await certifierFor(
        createContext(suiClientFor(local.config), settings()),
        payer,
      );
      expect(certifier!.toSuiAddress()).toBe(fromUtf8(files['certifier.txt']));
    });

    test('the record of mail, and an unsigned transaction', async () => {
      const ledger = new Ledger(join(home.directory, 'mail.db'));
      onTestFinished(() => ledger.close());
      expect(
        ledger.mailingsOf({ link: linkIn('claim-link.txt'), email: 'b@example.org' }),
      ).toMatchObject([{ isSameAddress: true, isConfirmed: true }]);

      const file = await TransactionFile.read(join(home.directory, 'unsigned.json'));
      await file.add((await (await home.key('employer')).signTransaction(file.bytes)).signature);
      expect((await submit(home, file)).status.success).toBe(true);
    });
  });

  test('a bundle', async () => {
    const credential = await local.client.view.credential(id);
    expect((await checkBundle(credential, credential.current, files['bundle.bin'])).bytes).toEqual(
      DIPLOMA,
    );
  });

  test('a proof', async () => {
    const verification = await local.client.verify({
      proof: fromUtf8(files['proof.txt']),
      file: DIPLOMA,
    });
    expect(verification).toMatchObject({
      verdict: 'valid',
      copy: 'matches',
      credential: { withheld: ['grade.gpa'] },
    });
  });

  test("a link, its terms and note, and the worker's count of its visits", async () => {
    const link = linkIn('link.txt');
    const { view } = await visit(link, { pin: '4711' });
    expect(view).toMatchObject({
      verification: { verdict: 'valid' },
      terms: { recipient: 'Acme' },
    });
    // Of its two visits, one was used before the fixture was saved.
    await expect(visit(link, { pin: '4711' })).rejects.toMatchObject(failure('link_ended'));
    expect(await local.client.shares({ signer: await home.key('alice'), id })).toMatchObject([
      { link },
    ]);
  });

  test('a claim link, and the quilt that it leads to', async () => {
    const signer = await home.key('bob');
    const claimed = await local.client.claim({
      link: linkIn('claim-link.txt'),
      to: signer.toSuiAddress(),
      payer: signer,
    });
    expect((await local.client.open({ signer, id: claimed.id })).bytes).toEqual(utf8('Bob'));
  });

  test("the sponsor's coins and books", async () => {
    const { config, client } = local;
    const signer = await home.key('alice');
    const sui = suiClientFor(config);
    const balance = async () =>
      (await sui.core.getBalance({ owner: signer.toSuiAddress() })).balance;
    const before = await balance();
    await new SheepskinClient(sui, { ...config, sponsored: true }).unshare({
      signer,
      id,
      grant: 1,
    });
    expect((await client.view.credential(id)).grants).toEqual([]);
    expect(await balance()).toEqual(before);
  });

  test('a backup', async () => {
    const signer = await home.key('alice');
    expect(
      await local.client.restore({ signer, backup: files['backup.zip'], force: true }),
    ).toMatchObject({ id, unchanged: false });
    expect((await local.client.open({ signer, id })).bytes).toEqual(DIPLOMA);
  });

  test('an office signs a new badge, and publishes its key if it has not', async () => {
    const { client } = local;
    const document = { bytes: DIPLOMA, name: 'Diplôme.txt' };
    await client.amend({ signer: await home.key('registrar'), id, document, badge: true });
    const { badge } = await client.badge({ signer: await home.key('alice'), id });
    expect(await client.verify({ badge })).toMatchObject({ verdict: 'valid', warnings: [] });
  });
});
