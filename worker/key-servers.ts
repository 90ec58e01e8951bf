// Where the configured key servers are. Each publishes its URL on chain.
import { SealClient } from '@mysten/seal';
import { rpc } from '../src/chain/rpc.ts';
import type { SheepskinConfig } from '../src/config.ts';
import type { Context } from '../src/context.ts';

const KEEP_MS = 10 * 60_000;

export type KeyServer = SheepskinConfig['seal']['keyServers'][number] & { url: string };

let known: { servers: KeyServer[]; until: number } | undefined;

export async function keyServersOf(context: Context): Promise<KeyServer[]> {
  if (known && Date.now() < known.until) return known.servers;
  const { keyServers } = context.config.seal;
  const seal = new SealClient({
    suiClient: context.sui,
    serverConfigs: keyServers.map((server) => ({ ...server, weight: 1 })),
    verifyKeyServers: false,
  });
  const found = await rpc(context, () => seal.getKeyServers());
  const servers = keyServers.map((server) => ({ ...server, url: found.get(server.objectId)!.url }));
  known = { servers, until: Date.now() + KEEP_MS };
  return servers;
}
