import type { Runtime } from '../runtime.ts';
import type { Type } from '../types.ts';
import type { Value } from '../values.ts';
import { CRYPTO } from './crypto.ts';
import { STD } from './std.ts';
import { SUI } from './sui.ts';

export type Native = (call: { types: Type[]; runtime: Runtime }, ...args: Value[]) => Value | void;

/** Natives by module, then by function. */
export type Natives = Record<string, Record<string, Native>>;

export const NATIVES: ReadonlyMap<string, Native> = new Map(
  [STD, SUI, CRYPTO]
    .flatMap((modules) => Object.entries(modules))
    .flatMap(([module, natives]) =>
      Object.entries(natives).map(([name, native]) => [`${module}::${name}`, native] as const),
    ),
);
