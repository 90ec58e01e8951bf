import { GrpcTypes as G } from '@mysten/sui/grpc';
import { COPY, DROP, KEY, STORE, type Type } from '../../vm/types.ts';
import { findFunction } from '../execution/resolve.ts';
import type { Ledger } from '../state/ledger.ts';
import { addressField, method, required, type Method } from './method.ts';

const ABILITIES = [
  [COPY, G.Ability.COPY],
  [DROP, G.Ability.DROP],
  [STORE, G.Ability.STORE],
  [KEY, G.Ability.KEY],
] as const;

export function packageService(ledger: Ledger): Record<string, Method> {
  return {
    GetFunction: method(G.GetFunctionRequest, G.GetFunctionResponse, (request) => {
      const found = findFunction(ledger, {
        package: addressField(request.packageId, 'package_id'),
        module: required(request.moduleName, 'module_name'),
        function: required(request.name, 'name'),
      });
      const { PRIVATE, PUBLIC, FRIEND } = G.FunctionDescriptor_Visibility;
      const descriptor: G.FunctionDescriptor = {
        name: found.name,
        visibility: { Private: PRIVATE, Public: PUBLIC, Friend: FRIEND }[found.visibility],
        isEntry: found.isEntry,
        typeParameters: found.constraints.map((bits) => ({
          constraints: ABILITIES.filter(([bit]) => bits & bit).map(([, ability]) => ability),
        })),
        parameters: found.parameters.map(signature),
        returns: found.returns.map(signature),
      };
      return { function: descriptor };
    }),
  };
}

function signature(type: Type): G.OpenSignature {
  if (type.kind !== 'reference') return { body: body(type) };
  const { MUTABLE, IMMUTABLE } = G.OpenSignature_Reference;
  return { reference: type.mutable ? MUTABLE : IMMUTABLE, body: body(type.target) };
}

function body(type: Type): G.OpenSignatureBody {
  const Kind = G.OpenSignatureBody_Type;
  switch (type.kind) {
    case 'vector':
      return { type: Kind.VECTOR, typeParameterInstantiation: [body(type.element)] };
    case 'datatype':
      return {
        type: Kind.DATATYPE,
        typeName: type.name.split('<')[0],
        typeParameterInstantiation: type.args.map(body),
      };
    case 'parameter':
      return G.OpenSignatureBody.create({ type: Kind.TYPE_PARAMETER, typeParameter: type.index });
    default:
      return G.OpenSignatureBody.create({
        type: Kind[type.name.toUpperCase() as keyof typeof Kind],
      });
  }
}
