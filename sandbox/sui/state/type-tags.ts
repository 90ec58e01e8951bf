import { TypeTagSerializer, type TypeTag } from '@mysten/sui/bcs';
import type { PackageResolver } from '../../vm/loader.ts';
import { instantiate, PRIMITIVES, vectorOf, type Type } from '../../vm/types.ts';

export class TypeTagError extends Error {
  readonly problem: 'TypeNotFound' | 'ConstraintNotSatisfied';

  constructor(problem: TypeTagError['problem'], detail: string) {
    super(`${problem}: ${detail}`);
    this.problem = problem;
  }
}

export function requireAbilities(type: Type, abilities: number): void {
  if ((type.abilities & abilities) === abilities) return;
  throw new TypeTagError('ConstraintNotSatisfied', `${type.name} lacks an ability`);
}

/** The type that `text` names, such as `0x2::coin::Coin<0x2::sui::SUI>`. */
export function parseType(text: string, packages: PackageResolver): Type {
  const resolve = (tag: TypeTag): Type => {
    if ('vector' in tag) return vectorOf(resolve(tag.vector));
    if (!('struct' in tag)) return PRIMITIVES.get(Object.keys(tag)[0]!)!;

    const { address, module, name, typeParams } = tag.struct;
    const datatype = packages(address)?.modules.get(module)?.datatypes.get(name);
    if (datatype?.parameters.length !== typeParams.length) {
      throw new TypeTagError('TypeNotFound', TypeTagSerializer.tagToString(tag));
    }
    const args = typeParams.map(resolve);
    args.forEach((arg, i) => requireAbilities(arg, datatype.parameters[i]!.constraints));
    return instantiate(datatype, args);
  };
  return resolve(TypeTagSerializer.parseFromStr(text, true));
}
