// One compilation serves every network: only the addresses of its dependencies differ.
import { deserialize, serialize } from '@mysten/move-bytecode-template';
import { fromBase64, fromHex, normalizeSuiAddress, toBase64 } from '@mysten/sui/utils';
import { blake2b } from '@noble/hashes/blake2.js';
import type { MoveBuild } from './compiler.ts';
import { buildAddress } from './dependencies.ts';

export interface Publication {
  /** The first version, by which bytecode names the package. */
  originalId: string;
  /** The version to link against. */
  latestId: string;
}

/**
 * Points a build at the given publications of its dependencies, by their names in the manifest.
 * `indirect` are further packages that those publications need.
 */
export function relink(
  build: MoveBuild,
  publications: Record<string, Publication>,
  indirect: string[] = [],
): MoveBuild {
  const byAddress = new Map(
    Object.entries(publications).map(([name, publication]) => [buildAddress(name), publication]),
  );
  const moved = (address: string, to: keyof Publication): string => {
    const from = normalizeSuiAddress(address);
    return normalizeSuiAddress(byAddress.get(from)?.[to] ?? from);
  };

  const modules = build.modules.map((base64) => {
    const module = deserialize(fromBase64(base64)) as { address_identifiers: string[] };
    const addresses = module.address_identifiers.map((it) => moved(it, 'originalId').slice(2));
    return serialize({ ...module, address_identifiers: addresses });
  });
  const listed = build.dependencies.map((address) => moved(address, 'latestId'));
  const dependencies = [...new Set([...listed, ...indirect])];
  const digest = [...packageDigest(modules, dependencies)];
  return { ...build, modules: modules.map(toBase64), dependencies, digest };
}

/** What an upgrade ticket commits to: the hashes of the modules and the dependencies' IDs, sorted. */
export function packageDigest(modules: Uint8Array[], dependencies: string[]): Uint8Array {
  const hash = (bytes: Uint8Array): Uint8Array => blake2b(bytes, { dkLen: 32 });
  const parts = [...modules.map(hash), ...dependencies.map(fromHex)];
  return hash(Buffer.concat(parts.sort((a, b) => Buffer.compare(a, b))));
}
