// A way in, with the office open that it issues from.
import { SheepskinError } from '../../base/errors.ts';
import type { Context } from '../../context.ts';
import type { OpenedSecret } from '../../institution/office-secrets.ts';
import type { Problems } from '../../roster/problems.ts';
import { epochsOf } from '../../walrus/funds.ts';
import { BadgeDrafter } from '../badges.ts';
import { agentOf } from '../mail/letters.ts';
import { readRegister } from '../records/reading.ts';
import type { Register } from '../records/register.ts';
import { unlockKeptOffices } from '../registrar.ts';
import type { IssuingOptions, Way } from './way.ts';

export interface Desk {
  way: Way;
  options: IssuingOptions;
  epochs: number;
  keptOffices: OpenedSecret[];
  /** The registrar's own among them, to find serials by. There is none before they first issue. */
  own: OpenedSecret | undefined;
  badges: BadgeDrafter;
  register: Register;
}

/** Unless it is read-only, this also moves the office's secrets to any new key servers. */
export async function openDesk(
  context: Context,
  way: Way,
  options: IssuingOptions,
  problems: Problems,
  mode: { isReadOnly: boolean },
): Promise<Desk> {
  const { registrar, kind } = way;
  if (way.update && (way.amends || way.belongsTo)) {
    const message = `A run issues the next term, or ${way.amends ? 'corrects the last' : 'what belongs to a degree'}. Ask for one of the two.`;
    throw new SheepskinError('invalid_input', message);
  }
  if (way.sends) await agentOf(context, registrar);
  const epochs = epochsOf(context, options);
  const badges = new BadgeDrafter(context, registrar, kind, options);
  const { keptOffices, warnings } = await unlockKeptOffices(context, registrar, mode);
  for (const { code, message } of warnings) problems.warn(null, code, message);
  const owns = keptOffices.filter(({ office }) => office.accreditation === registrar.member.number);
  const own = owns.find(({ isWritable }) => isWritable) ?? owns[0];
  const register = await readRegister(context, registrar, keptOffices, {
    onWarning: ({ code, message }) => problems.warn(null, code, message),
  });
  return { way, options, epochs, keptOffices, own, badges, register };
}
