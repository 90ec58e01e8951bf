// Links compiled modules to each other and to their dependencies.
import {
  at,
  LinkError,
  moduleId,
  readModule,
  type CodeUnit,
  type CompiledModule,
  type FieldDefinition,
  type Token,
} from './bytecode.ts';
import {
  instantiate,
  PRIMITIVES,
  referenceTo,
  shortAddress,
  typeParameter,
  vectorOf,
  type Datatype,
  type Type,
  type Variant,
} from './types.ts';

export interface MoveFunction {
  module: Module;
  /** Its position among the module's definitions, by which errors name it. */
  index: number;
  name: string;
  /** `0x2::coin::split` */
  shortName: string;
  visibility: 'Private' | 'Public' | 'Friend';
  isEntry: boolean;
  /** The abilities that each type parameter demands. */
  constraints: number[];
  parameters: Type[];
  returns: Type[];
  /** Absent for a native. */
  body?: CodeUnit;
}

export type PackageResolver = (address: string) => Package | undefined;

/** Where a version of a package is stored, and which earlier versions introduced its types. */
export interface Edition {
  id: string;
  typeOriginTable: { moduleName: string; datatypeName: string; package: string }[];
}

export class Module {
  /** The ID of its package's first version. */
  readonly address: string;
  readonly edition: Edition;
  readonly name: string;
  readonly compiled: CompiledModule;
  readonly datatypes = new Map<string, Datatype>();
  readonly functions = new Map<string, MoveFunction>();
  /** What each of the module's function handles refers to. */
  readonly callees: MoveFunction[];
  readonly #handles: Datatype[];

  constructor(
    compiled: CompiledModule,
    edition: Edition,
    find: (address: string, name: string) => Module,
  ) {
    this.edition = edition;
    ({ address: this.address, name: this.name } = moduleId(compiled));
    this.compiled = compiled;
    const modules = compiled.module_handles.map((_, handle) => {
      const { address, name } = moduleId(compiled, handle);
      return handle === compiled.self_module_handle_idx ? this : find(address, name);
    });

    this.#handles = compiled.datatype_handles.map((handle) => {
      const [home, name] = [at(modules, handle.module), this.#identifier(handle.name)];
      if (home === this) this.#declare(name, handle);
      return home.datatypes.get(name) ?? missing(`type ${home.name}::${name}`);
    });
    this.#defineDatatypes();
    this.#defineFunctions();
    this.callees = compiled.function_handles.map((handle) =>
      this.#link(at(modules, handle.module), handle),
    );
  }

  type(token: Token): Type {
    if (typeof token === 'string') return PRIMITIVES.get(token.toLowerCase()) ?? missing(token);
    if ('Vector' in token) return vectorOf(this.type(token.Vector));
    if ('Reference' in token) return referenceTo(this.type(token.Reference), false);
    if ('MutableReference' in token) return referenceTo(this.type(token.MutableReference), true);
    if ('TypeParameter' in token) return typeParameter(token.TypeParameter);
    const [handle, args] = 'Datatype' in token ? [token.Datatype, []] : token.DatatypeInstantiation;
    return instantiate(
      at(this.#handles, handle),
      args.map((arg) => this.type(arg)),
    );
  }

  signature(index: number): Type[] {
    return at(this.compiled.signatures, index).map((token) => this.type(token));
  }

  #identifier(index: number): string {
    return at(this.compiled.identifiers, index);
  }

  #shortName(member: string): string {
    return `${shortAddress(this.address)}::${this.name}::${member}`;
  }

  #declare(name: string, handle: CompiledModule['datatype_handles'][number]): void {
    const origin = this.edition.typeOriginTable.find(
      ({ moduleName, datatypeName }) => moduleName === this.name && datatypeName === name,
    );
    this.datatypes.set(name, {
      address: origin?.package ?? this.edition.id,
      module: this.name,
      name,
      shortName: this.#shortName(name),
      abilities: handle.abilities,
      parameters: handle.type_parameters.map((parameter) => ({
        constraints: parameter.constraints,
        phantom: parameter.is_phantom,
      })),
      isEnum: false,
      variants: [],
      instances: new Map(),
    });
  }

  #defineDatatypes(): void {
    const variant = (name: string, fields: FieldDefinition[]): Variant => ({
      name,
      fields: fields.map((f) => ({ name: this.#identifier(f.name), type: this.type(f.signature) })),
    });
    for (const { struct_handle, field_information } of this.compiled.struct_defs) {
      const datatype = at(this.#handles, struct_handle);
      datatype.variants = [variant(datatype.name, field_information.Declared ?? [])];
    }
    for (const { enum_handle, variants } of this.compiled.enum_defs) {
      const datatype = at(this.#handles, enum_handle);
      datatype.isEnum = true;
      datatype.variants = variants.map((v) => variant(this.#identifier(v.variant_name), v.fields));
    }
  }

  #defineFunctions(): void {
    this.compiled.function_defs.forEach((definition, index) => {
      const handle = at(this.compiled.function_handles, definition.function);
      const name = this.#identifier(handle.name);
      this.functions.set(name, {
        module: this,
        index,
        name,
        shortName: this.#shortName(name),
        visibility: definition.visibility,
        isEntry: definition.is_entry,
        constraints: handle.type_parameters,
        parameters: this.signature(handle.parameters),
        returns: this.signature(handle.return_),
        body: definition.code,
      });
    });
  }

  #link(home: Module, handle: CompiledModule['function_handles'][number]): MoveFunction {
    const name = this.#identifier(handle.name);
    const callee = home.functions.get(name) ?? missing(`function ${home.name}::${name}`);
    const visible =
      home === this ||
      callee.visibility === 'Public' ||
      (callee.visibility === 'Friend' && home.address === this.address);
    if (!visible) throw new LinkError(`${this.name} may not call ${callee.shortName}`);
    const expected = [this.signature(handle.parameters), this.signature(handle.return_)];
    if (spell(expected) !== spell([callee.parameters, callee.returns])) {
      throw new LinkError(`${this.name} expects another signature for ${callee.shortName}`);
    }
    return callee;
  }
}

export class Package {
  /** Its first version's ID, which its bytecode uses, and then this version's. */
  readonly address: string;
  readonly id: string;
  /** In dependency order. */
  readonly modules = new Map<string, Module>();

  /** Throws a `LinkError` unless every module is at `address` and finds all that it uses. */
  constructor(
    address: string,
    bytecode: Uint8Array[],
    dependency: PackageResolver,
    edition: Edition = { id: address, typeOriginTable: [] },
  ) {
    this.address = address;
    this.id = edition.id;
    const waiting = new Map(bytecode.map(readModule).map((m) => [moduleId(m).name, m]));
    if (waiting.size < bytecode.length) throw new LinkError('Two modules share a name');

    const find = (home: string, name: string): Module => {
      const loaded = (home === address ? this : dependency(home))?.modules.get(name);
      if (loaded) return loaded;
      const compiled = waiting.get(name);
      if (!compiled || moduleId(compiled).address !== home || home !== address) {
        return missing(`module ${shortAddress(home)}::${name}`);
      }
      // Taken out first, so that a cycle of imports ends as a missing module.
      waiting.delete(name);
      const module = new Module(compiled, edition, find);
      this.modules.set(name, module);
      return module;
    };
    for (const name of [...waiting.keys()]) find(address, name);
  }
}

function spell(signatures: Type[][]): string {
  return signatures.map((types) => types.map((type) => type.name).join()).join(' -> ');
}

function missing(what: string): never {
  throw new LinkError(`The ${what} does not exist`);
}
