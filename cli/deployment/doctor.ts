// Checks a deployment from this machine. It changes nothing and pays nothing.
import type { PublishedPackage } from '../../src/base/config.ts';
import { messageOf, SheepskinError } from '../../src/base/errors.ts';
import type { Location } from '../../src/base/model.ts';
import type { NetworkConfig } from '../../src/base/network.ts';
import { suiNodesOf } from '../../src/base/sui-client.ts';
import { createContext, type Context } from '../../src/context.ts';
import { aliasRefusal } from '../../src/seal/limits.ts';
import { readClock } from '../../src/sui/objects.ts';
import { rpc } from '../../src/sui/rpc.ts';
import { readGate } from '../../src/sui/upgrades.ts';
import { formatCoins } from '../../src/walrus/funds.ts';
import { connect } from '../connect.ts';
import { runsWith } from '../publish.ts';
import { formatTime } from '../terminal.ts';
import { checkAgents } from './agent-checks.ts';
import {
  blocksScripts,
  checkAggregator,
  checkKeyServer,
  checkRelay,
  checkSuiNode,
  checkWorker,
  LET_SCRIPTS_IN,
  LOW_BALANCE,
  PUSH_SECRETS,
  request,
  type Seen,
} from './checks.ts';
import { checkFederations } from './federation-checks.ts';
import { checkFormerServers } from './former-servers.ts';
import { scrutinyOf, type ScrutinyOptions } from './scrutiny.ts';
import {
  checkArchive,
  checkRenewal,
  judgeStorage,
  sampleOf,
  surveyStorage,
} from './storage-checks.ts';

/** Sessions are backdated by 30 s, and key servers allow nothing beyond that. */
const MAX_CLOCK_ERROR_MS = 20_000;
/** Key servers give up on a node that trails by more. */
const MAX_NODE_LAG_MS = 120_000;

export interface Finding {
  check: string;
  /** `unreachable` says nothing of whether the thing is set up rightly. */
  status: 'ok' | 'warning' | 'failed' | 'unreachable';
  detail: string;
  mend: string | null;
  items?: Seen['items'];
  /** Set if it looked at only a part. The detail then ends with what it left out. */
  isPartial?: true;
}

export interface DoctorOptions extends ScrutinyOptions {
  /** Addresses whose balances matter, by name. */
  accounts: Record<string, string>;
  onFinding?: (finding: Finding) => void;
  /** This machine's clock. */
  now?: () => number;
}

export async function examine(config: NetworkConfig, options: DoctorOptions): Promise<Finding[]> {
  const context = createContext(...connect(config));
  const findings: Finding[] = [];
  /** A look that sees nothing to check gives no finding. */
  async function run(
    check: string,
    cure: string,
    look: () => Promise<Seen | undefined>,
  ): Promise<boolean> {
    const finding = await look().then(
      (seen) => seen && findingOf(check, seen),
      (error: unknown): Finding => {
        if (blocksScripts(error)) {
          return { check, status: 'failed', detail: messageOf(error), mend: LET_SCRIPTS_IN };
        }
        const isKnown = error instanceof SheepskinError && !error.retryable;
        const status = isKnown || hasLied(error) ? 'failed' : 'unreachable';
        return { check, status, detail: messageOf(error), mend: cure };
      },
    );
    if (!finding) return true;
    findings.push(finding);
    options.onFinding?.(finding);
    return finding.status === 'ok' || finding.status === 'warning';
  }

  // Every other check reads the chain, and would only repeat these two in other words.
  const start =
    config.network === 'sandbox' ? 'Run `sheepskin sandbox start`' : 'Check the connection';
  const nodes = suiNodesOf(config);
  let hasNode = false;
  for (const [index, node] of nodes.entries()) {
    const setting = node.isPrivate ? 'its entry in secrets.json' : index > 0 ? 'its URL' : 'suiUrl';
    const cure = `${start}, or set ${setting} to a node of this chain.`;
    const check = nodes.length > 1 ? `Sui node ${index + 1}` : 'Sui';
    if (await run(check, cure, () => checkSuiNode(config, node))) hasNode = true;
  }
  const isSound =
    hasNode &&
    (await run('Package', 'Correct packageId and versionId, or deploy again in a new home.', () =>
      checkVersion(context, config, 'latestPackageId'),
    ));
  if (!isSound) return findings;

  const { orders } = config;
  if (orders) {
    const isThere = await run('Orders package', 'Correct or remove the orders section.', () =>
      checkVersion(context, orders, 'orders.latestPackageId'),
    );
    const cure = 'Run `sheepskin upgrade`, which links both packages afresh.';
    if (isThere) await run('Linkage', cure, () => checkLinkage(context, orders));
  }
  await run('Clock', 'Set suiUrl to a node that keeps up.', () =>
    checkClock(context, config, options.now ?? Date.now),
  );
  const scrutiny = scrutinyOf(context, options);
  const hasFederations = await run(
    'Federations',
    'Correct `federations` and `seal.keyServers`.',
    () => checkFederations(context, scrutiny),
  );
  for (const [index, { objectId }] of config.seal.keyServers.entries()) {
    const cure =
      'Check its API key and ask its operator. If it is gone for good, `reseal` to others.';
    await run(`Key server ${index + 1}`, cure, () => checkKeyServer(context, objectId));
  }
  await run('Former key servers', 'Try again.', () => checkFormerServers(context, scrutiny));
  const relayCure = 'Raise walrus.maxTip if the tip is the trouble, or change walrus.relayUrl.';
  await run('Upload relay', relayCure, () => checkRelay(context));

  let sample: Location | undefined;
  const restore =
    'Run `sheepskin archive restore DIR`. With no archive, students can `restore` a backup, or the office can `amend`.';
  await run('Storage', restore, async () => {
    const status = await surveyStorage(context, scrutiny);
    sample = await sampleOf(context, status);
    return judgeStorage(status);
  });
  for (const [index, url] of config.walrus.aggregatorUrls.entries()) {
    const cure = 'Put a working one first in walrus.aggregatorUrls.';
    await run(`Aggregator ${index + 1}`, cure, () => checkAggregator(context, url, sample));
  }
  const hasWorker = await run(
    'Worker',
    `Run \`${PUSH_SECRETS}\`. A new domain can take some minutes to answer.`,
    () => checkWorker(context, config),
  );
  if (hasWorker && config.worker) {
    const cure = 'Mend what is named, and run `sheepskin storage renew --all` meanwhile.';
    await run('Renewal', cure, () => checkRenewal(context, config));
    if (hasFederations)
      await run('Archive', `Run \`${PUSH_SECRETS}\`.`, () => checkArchive(context));
  }
  if (hasFederations) await run('Agents', 'Try again.', () => checkAgents(context, scrutiny));
  for (const [name, address] of Object.entries(options.accounts)) {
    await run(`Balance of ${name}`, 'Try again.', () => checkBalance(context, address));
  }
  const addresses = Object.values(options.accounts);
  if (addresses.length > 0)
    await run('Aliases', 'Try again.', () => checkAliases(context, addresses));
  return findings;
}

function findingOf(check: string, { detail, mend, items, unchecked }: Seen): Finding {
  return {
    check,
    status: mend ? 'warning' : 'ok',
    detail: unchecked ? `${detail} Left for \`sheepskin doctor --full\`: ${unchecked}.` : detail,
    mend: mend ?? null,
    ...(items && { items }),
    ...(unchecked && { isPartial: true }),
  };
}

function hasLied(error: unknown): boolean {
  return error instanceof SheepskinError && error.code === 'storage_corrupt';
}

async function checkVersion(
  context: Context,
  published: PublishedPackage,
  setting: string,
): Promise<Seen> {
  const { version, inForce } = await readGate(context, published);
  const detail = `Version ${version} is in force, at ${inForce}.`;
  if (inForce === (published.latestPackageId ?? published.packageId)) return { detail };
  return {
    detail: `${detail} The configuration names another, so each run must first find it.`,
    mend: `Set ${setting} to that ID, and run \`${PUSH_SECRETS}\`.`,
  };
}

async function checkLinkage(context: Context, orders: PublishedPackage): Promise<Seen> {
  const { config } = context;
  const gates = await Promise.all([readGate(context, config), readGate(context, orders)]);
  const core = { originalId: config.packageId, latestId: gates[0].inForce };
  if (await runsWith(context, gates[1].inForce, core)) {
    return { detail: 'Both packages use the same versions of the core and of Walrus.' };
  }
  const message =
    'The orders package uses another version of the core or of Walrus than the core in force does, ' +
    'so Sui refuses transactions that call both.';
  throw new SheepskinError('wrong_state', message);
}

/** A sandbox's chain can be moved ahead at will, so the time of day comes from the node's server. */
async function checkClock(
  context: Context,
  config: NetworkConfig,
  now: () => number,
): Promise<Seen> {
  const before = now();
  const { headers } = await request(context, config.suiUrl, 'sui_unavailable');
  const [after, chainTime] = [now(), await readClock(context)];
  const trueTime = Date.parse(headers.get('Date') ?? '') || chainTime;
  if (trueTime - chainTime > MAX_NODE_LAG_MS) {
    const message = `The node's chain stands at ${formatTime(chainTime)}, so what it says is stale.`;
    throw new SheepskinError('wrong_state', message);
  }
  // The header was written at some moment between the two readings.
  const [ahead, behind] = [before - trueTime, trueTime - after];
  const error = Math.max(ahead, behind);
  if (error <= MAX_CLOCK_ERROR_MS)
    return { detail: "This machine's clock agrees with the node's." };
  return {
    detail: `This machine's clock is ${Math.round(error / 1000)} s ${ahead > behind ? 'fast' : 'slow'}. Key servers may refuse its sessions.`,
    mend: 'Turn on automatic time (NTP).',
  };
}

async function checkAliases(context: Context, addresses: string[]): Promise<Seen> {
  const refusals = await Promise.all(addresses.map((it) => aliasRefusal(context, it)));
  const detail = refusals.flatMap((it) => it?.message ?? []).join(' ');
  if (!detail) return { detail: 'No account here has address aliases, which key servers refuse.' };
  return { detail, mend: 'Use it only to pay or to deploy. It can neither issue nor open.' };
}

async function checkBalance(context: Context, owner: string): Promise<Seen> {
  const coins = await Promise.all(
    Object.entries({ SUI: undefined, WAL: context.config.walrus.walType }).map(
      async ([name, coinType]) => {
        const { balance } = await rpc(context, (signal) =>
          context.sui.core.getBalance({ owner, coinType, signal }),
        );
        return { name, held: BigInt(balance.balance) };
      },
    ),
  );
  const detail = `${coins.map(({ name, held }) => `${formatCoins(held)} ${name}`).join(' and ')}.`;
  const low = coins.filter(({ held }) => held < LOW_BALANCE).map(({ name }) => name);
  return {
    detail,
    ...(low.length > 0 && {
      mend: `Before it issues or renews, send ${low.join(' and ')} to ${owner}.`,
    }),
  };
}
