// A sandbox that an earlier release made still runs that release's packages.
import type { PublishedPackage } from '../../src/base/config.ts';
import { suiClientFor, type NetworkConfig } from '../../src/base/network.ts';
import { createContext, type Context } from '../../src/context.ts';
import { readGate, readPackage } from '../../src/sui/upgrades.ts';
import { readMoveFiles } from '../../toolchain/index.ts';
import { migrateTrusted } from '../deployment/migrate.ts';
import { upgrade, VERSION_CONSTANT } from '../deployment/upgrade.ts';
import type { Home } from '../home.ts';
import { MOVE_PACKAGE, ORDERS_PACKAGE } from '../publish.ts';

/** Upgrades and migrates it if need be, and gives the configuration as it then stands. */
export async function bringUpToDate(
  home: Home,
  config: NetworkConfig,
  say: (line: string) => void,
): Promise<NetworkConfig> {
  const signer = await home.key('consortium');
  const context = createContext(suiClientFor(config), config);
  const isCurrent =
    !(await isOutdated(context, config, MOVE_PACKAGE)) &&
    !(config.orders && (await isOutdated(context, config.orders, ORDERS_PACKAGE)));
  if (isCurrent) {
    await migrateTrusted(config, signer, say);
    return config;
  }
  say("Upgrading the sandbox's Move packages...");
  await home.saveConfig(config);
  await upgrade(home, { signer, say, confirm: () => Promise.resolve(true) });
  return home.config();
}

/** The gate alone cannot tell, since upgrading to the same sources raises it too. */
async function isOutdated(
  context: Context,
  published: PublishedPackage,
  folder: string,
): Promise<boolean> {
  const { version, inForce } = await readGate(context, published);
  const modules = (await readPackage(context, inForce))!.moduleMap;
  const sources = Object.entries(readMoveFiles(folder)).filter(([path]) =>
    path.startsWith('sources/'),
  );
  return sources.some(([, text]) => {
    const name = /^module \w+::(\w+);/m.exec(text)![1]!;
    return !modules.has(name) || Number(VERSION_CONSTANT.exec(text)?.[0]) > version;
  });
}
