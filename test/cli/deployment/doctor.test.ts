import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkAgents } from '../../../cli/deployment/agent-checks.ts';
import { examine, type DoctorOptions } from '../../../cli/deployment/doctor.ts';
import { scrutinyOf } from '../../../cli/deployment/scrutiny.ts';
import { configureWorker, workerSecrets } from '../../../cli/deployment/worker-settings.ts';
import { createContext } from '../../../src/context.ts';
import type { NetworkConfig } from '../../../src/index.ts';
import { asBytes, askWorker } from '../../../src/worker-api/request.ts';
import { runCli } from '../../support/cli.ts';
import { usePaidNode } from '../../support/paid-node.ts';
import { DAY, failure, textDocument, useWorld } from '../../support/world.ts';
import { checkingZone } from '../../support/zone.ts';

const world = useWorld({ worker: true });
const paid = usePaidNode(() => world.config.suiUrl);

/** What is not well, as `check: status`. Each of those must say how to mend it. */
async function ailments(
  changes: Partial<NetworkConfig> = {},
  options: Partial<DoctorOptions> = {},
) {
  const findings = await examine({ ...world.config, ...changes }, { accounts: {}, ...options });
  const unwell = findings.filter(({ status }) => status !== 'ok');
  expect(unwell.filter(({ mend }) => !mend)).toEqual([]);
  return Object.fromEntries(
    unwell.map(({ check, status, detail }) => [check, `${status}: ${detail}`]),
  );
}

const like = (pattern: RegExp) => expect.stringMatching(pattern);

test('finds nothing wrong with a sound deployment', async () => {
  await world.issue({ epochs: 8 });
  const sync = ['archive', 'sync', join(world.home.directory, 'archive'), '--as', 'registrar'];
  expect((await runCli(world.home.directory, sync)).status).toBe(0);
  const { status, json } = await runCli(world.home.directory, [
    'doctor',
    '--as',
    'registrar',
    '--json',
  ]);
  expect(json.findings.filter((it: { status: string }) => it.status !== 'ok')).toEqual([]);
  expect([status, json.healthy, json.findings.length]).toEqual([0, true, 18]);
});

test('names each service that is down or lying, and each thing that is amiss here', async () => {
  const { control } = world;
  await control.setFault('seal-1', { kind: 'dead' });
  await control.setFault('seal-3', { kind: 'corrupt' });
  await control.setFault('relay', { kind: 'status', status: 503 });
  await control.setFault('aggregator-2', { kind: 'corrupt' });
  const accounts = { poor: (await world.funded(undefined, { sui: 10n ** 10n })).toSuiAddress() };
  await control.enableAliases(accounts.poor);
  const worker = await configureWorker(world.home, { rotate: true });

  expect(await ailments({ worker }, { accounts, now: () => Date.now() + 90_000 })).toEqual({
    Clock: like(/^warning: .* s fast/),
    'Key server 1': like(/^unreachable/),
    'Key server 3': like(/keys they gave were wrong/),
    'Upload relay': like(/^unreachable/),
    'Aggregator 2': like(/^failed: .*do not match/),
    Worker: like(/^failed: .*link key/),
    'Balance of poor': like(/^warning: 10 SUI and 0 WAL/),
    Aliases: like(new RegExp(`^warning: ${accounts.poor} has address aliases`)),
  });
  // A rotation keeps the old key, for the links that name it.
  expect((await workerSecrets(world.home)).LINK_KEYS.split(',')).toEqual([
    (await world.home.key('worker-2')).getSecretKey(),
    world.worker.getSecretKey(),
  ]);
});

test('stops at a chain that is down, is another, or lacks the package', async () => {
  expect(await ailments({ chainId: 'another' })).toEqual({
    Sui: like(/^failed: .*serves the chain/),
  });
  expect(
    await ailments({ versionId: world.config.federations[0].replace(/.{4}$/, '0000') }),
  ).toEqual({
    Package: like(/^failed: .*no version gate/),
  });
  await world.control.setFault('sui', { kind: 'dead' });
  expect(await ailments()).toEqual({ Sui: like(/^unreachable/) });
});

test('asks each node alone, since failing over would hide a token that has lapsed', async () => {
  const privateSuiNodes = [{ ...paid.settings, headers: { 'x-token': 'lapsed' } }];
  expect(await ailments({ privateSuiNodes })).toEqual({
    'Sui node 1': like(/the private node refused access/),
  });
});

test("explains a zone's Browser Integrity Check, whether it stops us or only other scripts", async () => {
  const behind = async (refused: RegExp) => {
    const url = await checkingZone(world.local.workerUrl, refused);
    const findings = await examine(
      { ...world.config, worker: { ...world.config.worker!, url } },
      { accounts: {} },
    );
    return findings.find(({ check }) => check === 'Worker');
  };
  const explained = {
    detail: like(/Integrity Check \(error 1010\)/),
    mend: like(/configuration rule/),
  };
  expect(await behind(/^/)).toMatchObject({ status: 'failed', ...explained });
  expect(await behind(/^(Python|node|$)/)).toMatchObject({ status: 'warning', ...explained });

  const url = `${await checkingZone(world.local.workerUrl, /^/)}/v1/site`;
  await expect(askWorker({ url, timeoutMs: 30_000 }, asBytes)).rejects.toMatchObject({
    ...failure('worker_unavailable'),
    details: { reason: 'scripts_blocked' },
  });
});

test('warns of storage near its end, and fails once it has run out', async () => {
  await world.control.advanceClock(5 * 14 * DAY);
  const Archive = like(/^warning: .*last brought up to date on/);
  expect(await ailments()).toEqual({ Archive, Storage: like(/^warning: .*ends soon: 1/) });
  const quote = ['storage', 'renew', '--all', '--as', 'bob', '--dry-run'];
  expect((await runCli(world.home.directory, quote)).stdout).toMatch(/WAL[^]*about 0.00\d+ SUI/);
  await world.control.advanceClock(3 * 14 * DAY);
  expect(await ailments()).toEqual({ Archive, Storage: like(/^failed: .*run out: 1/) });
  const cron = await fetch(`${world.local.workerUrl}/cdn-cgi/handler/scheduled`);
  expect(cron.ok).toBe(false);
  expect((await ailments()).Renewal).toMatch(/^failed: Blobs that have expired: 1.*last run ended/);
  const renewal = ['storage', 'renew', '--all', '--as', 'bob', '--json'];
  expect(await runCli(world.home.directory, renewal)).toMatchObject({
    status: 1,
    json: { expired: [{ expired: true }] },
  });
});

test("nothing is sealed to a key server that passes off another's proof", async () => {
  const [first, second] = world.local.sandbox.network.keyServers;
  const keyServerFetch: typeof fetch = async (url, init) => {
    if (!String(url).endsWith(`service_id=${first}`)) return fetch(url, init);
    const other = await fetch(String(url).replace('seal-1', 'seal-2').replace(first, second), init);
    return new Response((await other.text()).replace(second, first), { headers: other.headers });
  };
  const seal = { ...world.config.seal, verifyKeyServers: true };
  const request = { signer: world.registrar, to: world.bob.toSuiAddress(), serial: 'V' };
  await expect(
    world
      .clientWith({ seal, keyServerFetch })
      .issue({ ...request, document: textDocument('Diploma') }),
  ).rejects.toMatchObject(failure('invalid_config', /does not prove/));
});

test("shows each office's agent, warns of one that is silent, and reads many in the requests of one", async () => {
  const { client, faculty: signer, control } = world;
  const addAgent = async (office: number) => {
    const key = await world.funded();
    const seat = { signer, office, account: key.toSuiAddress() };
    await client.staff.add({ ...seat, role: 'agent' });
    return { key, seat };
  };
  const look = async () => {
    const context = createContext(world.sui, world.config);
    const scrutiny = scrutinyOf(context, {});
    await scrutiny.coverages();
    const before = (await control.requestCounts()).sui;
    const seen = await checkAgents(context, scrutiny);
    return { ...seen, requests: (await control.requestCounts()).sui - before };
  };
  const first = await addAgent(2);
  await client.agent.round({ signer: first.key });
  const one = await look();
  expect(one.detail).toMatch(/^At work: #\d+ of .* > Office of the Registrar \(last seen 2/);
  expect(one.mend).toBeUndefined();

  const others = [];
  for (const name of ['East', 'West']) {
    const founder = await world.funded();
    const holder = founder.toSuiAddress();
    const number = await client.accredit({ signer, holder, name, right: 'attest' });
    await world.issue({ signer: founder });
    others.push(await addAgent(number));
  }
  expect(await look()).toMatchObject({
    items: { silent: [like(/East \(has never run/), like(/West/)], atWork: [like(/Registrar/)] },
    requests: one.requests,
  });

  for (const { seat } of others) await client.staff.remove(seat);
  await control.advanceClock(DAY);
  expect((await ailments()).Agents).toMatch(/^warning: Silent: [^,]*Registrar \(last seen [^,]*$/);
});
