import { deserialize } from '@mysten/move-bytecode-template';
import { normalizeSuiAddress } from '@mysten/sui/utils';
import { buildMoveFiles, MoveBuildError } from './compiler.ts';
import { buildAddress, readDependencies, STAND_INS, type StandInName } from './dependencies.ts';
import type { MoveFiles } from './files.ts';

export interface StandIn {
  name: StandInName;
  address: string;
  modules: Uint8Array[];
  /** Addresses of the packages it links against, direct or not. */
  dependencies: string[];
}

const LINKS: Record<StandInName, StandInName[]> = {
  std: [],
  sui: ['std'],
  wal: ['std', 'sui'],
  walrus: ['std', 'sui', 'wal'],
  seal: ['std', 'sui'],
  payment_kit: ['std', 'sui'],
};

/** The stand-ins' own bytecode, at their addresses and in dependency order. */
export async function buildStandIns(): Promise<StandIn[]> {
  const packages = readDependencies();

  // The compiler moves a root package's own name to 0x0, so all are built under another name.
  const files: MoveFiles = {
    'Move.toml': [
      '[package]',
      'name = "stand_ins"',
      'edition = "2024"',
      'implicit-dependencies = false',
      '[addresses]',
      ...STAND_INS.map((name) => `${name} = "${buildAddress(name)}"`),
    ].join('\n'),
  };
  for (const name of STAND_INS) {
    for (const [path, text] of Object.entries(packages[name])) {
      if (path.startsWith('sources/')) files[path.replace('/', `/${name}/`)] = text;
    }
  }
  const build = await buildMoveFiles(files);
  if (build.warnings) throw new MoveBuildError(build.warnings);

  const modules = build.modules.map((base64) => {
    const bytes = Uint8Array.from(Buffer.from(base64, 'base64'));
    return { bytes, address: selfAddress(bytes) };
  });
  return STAND_INS.map((name) => {
    const address = buildAddress(name);
    const own = modules.filter((module) => module.address === address).map(({ bytes }) => bytes);
    return { name, address, modules: own, dependencies: LINKS[name].map(buildAddress) };
  });
}

interface ModuleTables {
  self_module_handle_idx: number;
  module_handles: { address: number }[];
  address_identifiers: string[];
}

function selfAddress(bytecode: Uint8Array): string {
  const module = deserialize(bytecode) as ModuleTables;
  const handle = module.module_handles[module.self_module_handle_idx]!;
  return normalizeSuiAddress(module.address_identifiers[handle.address]!);
}
