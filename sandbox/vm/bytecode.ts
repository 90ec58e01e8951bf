// The shape in which `@mysten/move-bytecode-template` hands over a compiled module.
import { deserialize, serialize } from '@mysten/move-bytecode-template';

export type Token =
  | 'Bool'
  | 'Address'
  | 'Signer'
  | `U${8 | 16 | 32 | 64 | 128 | 256}`
  | { Vector: Token }
  | { Datatype: number }
  | { DatatypeInstantiation: [number, Token[]] }
  | { Reference: Token }
  | { MutableReference: Token }
  | { TypeParameter: number };

export type Instruction = string | Record<string, unknown>;

export interface FieldDefinition {
  name: number;
  signature: Token;
}

export interface CodeUnit {
  locals: number;
  code: Instruction[];
  jump_tables: { jump_table: { Full: number[] } }[];
}

export interface CompiledModule {
  self_module_handle_idx: number;
  identifiers: string[];
  address_identifiers: string[];
  signatures: Token[][];
  constant_pool: { type_: Token; data: number[] }[];
  module_handles: { address: number; name: number }[];
  datatype_handles: {
    module: number;
    name: number;
    abilities: number;
    type_parameters: { constraints: number; is_phantom: boolean }[];
  }[];
  function_handles: {
    module: number;
    name: number;
    parameters: number;
    return_: number;
    type_parameters: number[];
  }[];
  function_instantiations: { handle: number; type_parameters: number }[];
  function_defs: {
    function: number;
    visibility: 'Private' | 'Public' | 'Friend';
    is_entry: boolean;
    code?: CodeUnit;
  }[];
  struct_defs: { struct_handle: number; field_information: { Declared?: FieldDefinition[] } }[];
  struct_def_instantiations: { def: number }[];
  field_handles: { field: number }[];
  field_instantiations: { handle: number }[];
  enum_defs: {
    enum_handle: number;
    variants: { variant_name: number; fields: FieldDefinition[] }[];
  }[];
  enum_def_instantiations: { def: number }[];
  variant_handles: { enum_def: number; variant: number }[];
  variant_instantiation_handles: { enum_def: number; variant: number }[];
}

/** Bytecode that cannot be read, or that does not fit the packages it depends on. */
export class LinkError extends Error {}

/** An entry of one of a module's tables. */
export function at<T>(table: readonly T[], index: number): T {
  const entry = table[index];
  if (entry === undefined) throw new LinkError(`Index ${index} is outside its table`);
  return entry;
}

export function readModule(bytes: Uint8Array): CompiledModule {
  try {
    return deserialize(bytes) as CompiledModule;
  } catch (cause) {
    throw new LinkError('The bytes are not a Move module', { cause });
  }
}

export function moduleId(
  module: CompiledModule,
  handle: number = module.self_module_handle_idx,
): { address: string; name: string } {
  const { address, name } = at(module.module_handles, handle);
  return {
    address: `0x${at(module.address_identifiers, address)}`,
    name: at(module.identifiers, name),
  };
}

/** The module's bytes once it is published at `address`. */
export function relocate(module: CompiledModule, address: string): Uint8Array {
  const self = at(module.module_handles, module.self_module_handle_idx).address;
  return serialize({
    ...module,
    address_identifiers: module.address_identifiers.with(self, address.slice(2)),
  });
}
