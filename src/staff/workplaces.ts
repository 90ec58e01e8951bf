import type { Context } from '../context.ts';
import { accepted } from '../institution/capacities.ts';
import { chosenRegistrars, type IssuerOptions } from '../office/choosing.ts';
import type { Registrar } from '../office/registrar.ts';
import { simulate } from '../sui/execute.ts';

/** The offices that the signer works in now, of which there must be one. */
export async function workplacesOf(
  context: Context,
  options: IssuerOptions,
): Promise<[Registrar, ...Registrar[]]> {
  const address = options.signer.toSuiAddress();
  const registrars = await chosenRegistrars(context, options);
  return accepted(registrars, `${address} does not work in an office.`, async (registrar) => {
    await simulate(context, context.call.checkAuthority(registrar), address);
    return registrar;
  });
}
