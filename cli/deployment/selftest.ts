// The whole life of a credential against the configured network, with real coins. It uses a
// federation and a student of its own, so it leaves nothing that anyone would take for valid.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Signer } from '@mysten/sui/cryptography';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { equalBytes, utf8 } from '../../src/base/bytes.ts';
import { hasCode, messageOf, SheepskinError } from '../../src/base/errors.ts';
import type { NetworkConfig } from '../../src/base/network.ts';
import { SheepskinClient } from '../../src/client.ts';
import { createContext, type Context } from '../../src/context.ts';
import { execute } from '../../src/sui/execute.ts';
import { storageCosts } from '../../src/walrus/costs.ts';
import { checkFunds, formatCoins } from '../../src/walrus/funds.ts';
import { visit } from '../../src/worker-api/visit.ts';
import { connect } from '../connect.ts';
import { Home } from '../home.ts';
import { claimPort } from '../local/ports.ts';
import { startWorker } from '../local/worker.ts';
import { checkAggregator } from './checks.ts';
import { checkChain, confirmOnMainnet, type ReleaseOptions } from './preflight.ts';
import { configureWorker } from './worker-settings.ts';

/** One would end with the present epoch, which may be minutes away. */
const EPOCHS = 2;
/** What is left of the student's allowance comes back. */
const ALLOWANCE = 200_000_000n;
const SETTING_UP_MIST = 150_000_000n;
/** A credential and a transcript. Renewing the first costs less than a third would. */
const DOCUMENTS = 2n;
/** A scan's size: past the 10 MiB at which many public services stop, and slow to read cold. */
const LARGE_BYTES = 12 * 2 ** 20;

export type SelfTestOptions = Pick<ReleaseOptions, 'signer' | 'confirm' | 'say'> & {
  /** False leaves out links, which need the worker's code to run on this machine. */
  links: boolean;
};

interface Cast {
  client: SheepskinClient;
  context: Context;
  registrar: Signer;
  student: Signer;
}

/** Returns the steps that passed, and throws at the first that does not. */
export async function selfTest(config: NetworkConfig, options: SelfTestOptions): Promise<string[]> {
  const { signer, say } = options;
  const payer = signer.toSuiAddress();
  const context = createContext(...connect(config));
  await checkChain(context, config);
  const costs = await storageCosts(context, payer, [20_000, LARGE_BYTES + 20_000], EPOCHS);
  const [each, large] = [costs[0]!, costs[1]!];
  const cost = {
    sui: DOCUMENTS * each.sui + large.sui + ALLOWANCE + SETTING_UP_MIST,
    wal: (DOCUMENTS + 1n) * each.wal + large.wal,
  };
  await checkFunds(context, payer, cost);
  const proposal = `Spend up to ${formatCoins(cost.sui)} SUI and ${formatCoins(cost.wal)} WAL`;
  await confirmOnMainnet(config, proposal, options.confirm);

  const student = Ed25519Keypair.generate();
  const home = new Home(await mkdtemp(join(tmpdir(), 'sheepskin-selftest-')));
  const cleanups = [(): Promise<unknown> => rm(home.directory, { recursive: true, force: true })];
  const passed: string[] = [];
  try {
    await execute(context, signer, (tx) => {
      tx.transferObjects([tx.coin({ balance: ALLOWANCE })], student.toSuiAddress());
    });
    cleanups.push(() =>
      execute(context, student, (tx) => void tx.transferObjects([tx.gas], payer)),
    );

    const federations = [await newFederation(config, signer)];
    await home.saveConfig({ ...config, federations, worker: undefined });
    if (options.links) {
      const { port, release } = await claimPort();
      cleanups.push(release);
      await configureWorker(home, { url: `http://localhost:${port}` });
      const worker = await startWorker(home, await home.config(), port);
      cleanups.push(() => worker.stop());
    }
    const client = new SheepskinClient(...connect(await home.config()));
    for await (const step of steps({ client, context, registrar: signer, student })) {
      passed.push(step);
      say(`ok ${step}`);
    }
    return passed;
  } finally {
    for (const cleanup of cleanups.reverse()) {
      await cleanup().catch((error: unknown) => say(`Could not tidy up: ${messageOf(error)}`));
    }
  }
}

async function newFederation(config: NetworkConfig, signer: Signer): Promise<string> {
  const client = new SheepskinClient(...connect(config));
  const name = 'Self-test: not an institution';
  const properties = [{ name: 'test.public' }, { name: 'test.sealed', sealed: true }];
  const { id: federation } = await client.createFederation({ signer, name, properties });
  await client.accredit({
    signer,
    federation,
    name,
    holder: signer.toSuiAddress(),
    right: 'attest',
  });
  return federation;
}

async function* steps({ client, context, registrar, student }: Cast): AsyncGenerator<string> {
  const employer = Ed25519Keypair.generate();
  const document = { name: 'self-test.txt', bytes: utf8('This is a test, and attests nothing.') };
  const claims = { 'test.public': 'yes', 'test.sealed': 'also' };
  const issuing = { signer: registrar, document, claims, epochs: EPOCHS };
  const request = { ...issuing, to: student.toSuiAddress(), serial: '1' };
  const opens = (signer: Signer, id: string): Promise<boolean> =>
    client.open({ signer, id }).then(
      ({ bytes }) => equalBytes(bytes, document.bytes),
      (error: unknown) =>
        hasCode(error, 'access_denied') ? false : Promise.reject(error as Error),
    );

  const { id } = await client.issue(request);
  yield check('a credential is issued once', (await client.issue(request)).alreadyIssued);
  yield check('the student opens it', await opens(student, id));
  yield check('an employer is refused', !(await opens(employer, id)));
  const held = { signer: student, id };
  const { grant } = await client.grant({ ...held, to: employer.toSuiAddress(), duration: '1h' });
  yield check('a grant lets the employer in', await opens(employer, id));
  await client.unshare({ ...held, grant });
  const canOpen = await client.view.canOpen({ id, address: employer.toSuiAddress() });
  yield check('ending the grant shuts them out', !canOpen);

  if (client.config.worker) {
    const viewer = await visit((await client.share({ ...held, duration: '1h' })).link);
    const isValid = viewer.view.verification.verdict === 'valid';
    yield check('a link shows a page', isValid && (await viewer.page(1)).length > 0);
  }
  const { proof } = await client.prove({ ...held, show: ['test.sealed'] });
  yield check('a proof verifies', (await client.verify({ proof })).verdict === 'valid');
  const { renewed } = await client.storage.renew({
    signer: registrar,
    ids: [id],
    epochs: EPOCHS + 1,
  });
  yield check('its storage is renewed', renewed.length === 1);

  if (client.config.orders) {
    const { orders } = client;
    const { office } = await orders.setUp({ signer: registrar, fee: 1000n });
    const ordering = { signer: student, from: office, reference: '1' };
    const order = await orders.place(ordering);
    yield check('an order is paid once', (await orders.place(ordering)).alreadyOrdered);
    const { transcript } = await orders.fulfil({ ...issuing, id: order.id });
    yield check('its transcript opens', await opens(student, transcript!));
    const { amount } = await orders.withdraw({ signer: registrar });
    yield check('its fee is withdrawn', amount === '1000');
  }
  await client.revoke({ signer: registrar, id });
  yield check('a revocation shows', (await client.verify({ proof })).verdict === 'revoked');

  const scan = { name: 'self-test.dat', bytes: new Uint8Array(LARGE_BYTES) };
  const large = await client.issue({ ...request, serial: '2', document: scan });
  // Each is asked alone. The worker and the pages cannot fall back on storage nodes.
  const [location] = (await client.view.credential(large.id)).current.locations;
  for (const url of client.config.walrus.aggregatorUrls)
    await checkAggregator(context, url, location);
  const { bytes } = await client.open({ signer: student, id: large.id });
  yield check('a large document is read back', equalBytes(bytes, scan.bytes));
}

function check(step: string, holds: boolean): string {
  if (holds) return step;
  throw new SheepskinError('not_valid', `The self-test failed: it is not so that ${step}.`);
}
