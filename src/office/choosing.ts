// Which office issues, and under which kind.
import type { Signer } from '@mysten/sui/cryptography';
import { SheepskinError } from '../base/errors.ts';
import { parseId, parseLabel, quote } from '../base/input.ts';
import { toStatements, type Claims, type Statement } from '../claims/statements.ts';
import type { Context } from '../context.ts';
import { accepted, onlyOne } from '../institution/capacities.ts';
import { simulate } from '../sui/execute.ts';
import { checkClaims, registrarsOf, type Registrar } from './registrar.ts';

export const DEFAULT_KIND = 'diploma';

export interface IssuerOptions {
  signer: Signer;
  /** Defaults to whichever trusted federation accredits the signer. */
  federation?: string;
  /** Which office, where the signer has several. */
  accreditation?: number;
}

export async function checkedKind(context: Context, given = DEFAULT_KIND): Promise<string> {
  const kind = parseLabel('kind', given, 64).toLowerCase();
  if (kind === 'diploma' || kind === 'transcript') return kind;
  try {
    await simulate(context, context.call.checkKind({ kind }));
    return kind;
  } catch (cause) {
    if (!(cause instanceof SheepskinError) || cause.code !== 'invalid_input') throw cause;
    const message = `${quote(given)} cannot be a kind. ${cause.message}`;
    throw new SheepskinError('invalid_input', message, { cause });
  }
}

/** The signer's offices, or the one that was chosen. */
export async function chosenRegistrars(
  context: Context,
  { signer, federation, accreditation }: IssuerOptions,
): Promise<Registrar[]> {
  const federations = federation ? [parseId(federation)] : context.config.federations;
  return (await registrarsOf(context, signer, federations)).filter(
    ({ member }) => accreditation === undefined || member.number === accreditation,
  );
}

/** The one office of the signer's that may make these claims. Among several, those `inFile` count too. */
export async function chooseRegistrar(
  context: Context,
  options: IssuerOptions,
  claims: Claims = {},
  inFile?: (registrar: Registrar) => Promise<Claims>,
): Promise<{ registrar: Registrar; checked: Statement[] }> {
  const registrars = await chosenRegistrars(context, options);
  const whenNone = `${options.signer.toSuiAddress()} is not accredited to issue credentials.`;
  const admitting = async (candidates: Registrar[], more?: typeof inFile) =>
    accepted(candidates, whenNone, async (registrar) => {
      const wanted = { ...(await more?.(registrar)), ...claims };
      const checked = toStatements(registrar.federation, registrar.member, wanted);
      await checkClaims(context, registrar, checked);
      return { registrar, checked, member: registrar.member };
    });
  const choices = await admitting(registrars);
  const isOpen = choices.length > 1 && inFile;
  return onlyOne(
    isOpen
      ? await admitting(
          choices.map((it) => it.registrar),
          inFile,
        )
      : choices,
  );
}
