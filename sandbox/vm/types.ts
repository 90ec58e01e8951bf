// Move types. Two types are the same exactly when their names are.
import { at } from './bytecode.ts';

export const COPY = 1;
export const DROP = 2;
export const STORE = 4;
export const KEY = 8;
const PLAIN = COPY | DROP | STORE;

export const WIDTHS = [8, 16, 32, 64, 128, 256] as const;
export type Width = (typeof WIDTHS)[number];

export interface Variant {
  name: string;
  fields: { name: string; type: Type }[];
}

/** A struct or an enum, as declared. A struct has one variant. */
export interface Datatype {
  /** The version of the package that introduced it. */
  address: string;
  module: string;
  name: string;
  /** For comparing with well-known types: `0x2::coin::Coin`. */
  shortName: string;
  abilities: number;
  parameters: { constraints: number; phantom: boolean }[];
  isEnum: boolean;
  variants: Variant[];
  instances: Map<string, DatatypeInstance>;
}

interface Named {
  name: string;
  abilities: number;
}

export interface DatatypeInstance extends Named {
  kind: 'datatype';
  datatype: Datatype;
  args: Type[];
  variants?: Variant[];
}

export type Type =
  | DatatypeInstance
  | (Named & { kind: 'bool' | 'address' | 'signer' })
  | (Named & { kind: 'integer'; width: Width })
  | (Named & { kind: 'vector'; element: Type })
  | (Named & { kind: 'reference'; mutable: boolean; target: Type })
  | (Named & { kind: 'parameter'; index: number });

const BOOL: Type = { kind: 'bool', name: 'bool', abilities: PLAIN };
export const ADDRESS: Type = { kind: 'address', name: 'address', abilities: PLAIN };
const SIGNER: Type = { kind: 'signer', name: 'signer', abilities: DROP };

export function integerType(width: Width): Type {
  return { kind: 'integer', name: `u${width}`, abilities: PLAIN, width };
}

/** The types that are spelled as one word, by that word. */
export const PRIMITIVES: ReadonlyMap<string, Type> = new Map(
  [BOOL, ADDRESS, SIGNER, ...WIDTHS.map(integerType)].map((type) => [type.name, type]),
);

export function vectorOf(element: Type): Type {
  const abilities = element.abilities & PLAIN;
  return { kind: 'vector', name: `vector<${element.name}>`, abilities, element };
}

export function referenceTo(target: Type, mutable: boolean): Type {
  const name = `&${mutable ? 'mut ' : ''}${target.name}`;
  return { kind: 'reference', name, abilities: COPY | DROP, mutable, target };
}

export function typeParameter(index: number): Type {
  return { kind: 'parameter', name: `T${index}`, abilities: 0, index };
}

export function instantiate(datatype: Datatype, args: Type[]): DatatypeInstance {
  const suffix = args.length > 0 ? `<${args.map((arg) => arg.name).join(',')}>` : '';
  let instance = datatype.instances.get(suffix);
  if (!instance) {
    let { abilities } = datatype;
    args.forEach((arg, index) => {
      if (at(datatype.parameters, index).phantom) return;
      // A container is an object only if what it holds can be stored.
      abilities &= (arg.abilities & PLAIN) | (arg.abilities & STORE ? KEY : 0);
    });
    const name = `${datatype.address}::${datatype.module}::${datatype.name}${suffix}`;
    instance = { kind: 'datatype', name, abilities, datatype, args };
    datatype.instances.set(suffix, instance);
  }
  return instance;
}

export function substitute(type: Type, args: Type[]): Type {
  if (args.length === 0) return type;
  switch (type.kind) {
    case 'parameter':
      return at(args, type.index);
    case 'vector':
      return vectorOf(substitute(type.element, args));
    case 'reference':
      return referenceTo(substitute(type.target, args), type.mutable);
    case 'datatype':
      return instantiate(
        type.datatype,
        type.args.map((arg) => substitute(arg, args)),
      );
    default:
      return type;
  }
}

/** The variants of a datatype, with its arguments filled in. */
export function variantsOf(type: DatatypeInstance): Variant[] {
  return (type.variants ??= type.datatype.variants.map(({ name, fields }) => ({
    name,
    fields: fields.map((field) => ({ name: field.name, type: substitute(field.type, type.args) })),
  })));
}

export function isDatatype(type: Type, shortName: string): boolean {
  return type.kind === 'datatype' && type.datatype.shortName === shortName;
}

export function shortAddress(address: string): string {
  return address.replace(/^0x0+(?=.)/, '0x');
}
