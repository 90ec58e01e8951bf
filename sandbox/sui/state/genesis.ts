import { normalizeSuiAddress } from '@mysten/sui/utils';
import { Package } from '../../vm/loader.ts';
import type { Ledger } from './ledger.ts';
import { withDigest } from './objects.ts';
import { packageContents } from './packages.ts';

export interface GenesisPackage {
  address: string;
  /** Compiled for `address`. */
  modules: Uint8Array[];
  dependencies: string[];
}

/** Writes each package that is missing or has changed. No `init` runs. */
export function installPackages(ledger: Ledger, packages: GenesisPackage[]): void {
  const given = new Map(packages.map((entry) => [normalizeSuiAddress(entry.address), entry]));
  const linked = new Map<string, Package>();
  const link = (id: string): Package | undefined => {
    const entry = given.get(id);
    if (entry && !linked.has(id)) linked.set(id, new Package(id, entry.modules, link));
    return linked.get(id);
  };

  const written = [...given].flatMap(([id, { modules, dependencies }]) => {
    const others = dependencies.map((d) => normalizeSuiAddress(d)).filter((d) => d !== id);
    const linkage = new Map(others.map((it) => [it, { upgradedId: it, upgradedVersion: '1' }]));
    const object = withDigest({
      id,
      version: 1n,
      owner: { kind: 'immutable' },
      type: 'package',
      contents: packageContents(link(id)!, modules, linkage),
      hasPublicTransfer: false,
      previousTransaction: ledger.chainId,
      storageRebate: 0n,
    });
    return ledger.object(id)?.digest === object.digest ? [] : [object];
  });
  if (written.length > 0) ledger.commit({ written });
}
