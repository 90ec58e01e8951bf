// A PIN is a secret, so it never has to be typed where a shell's history would keep it.
import { createInterface } from 'node:readline/promises';
import { hasCode, SheepskinError } from '../src/common.ts';

export const PIN_HELP = 'ask viewers for a PIN: these digits, SHEEPSKIN_PIN, or else a random one';

export function pinToSet(flag: string | true | undefined): {
  pin: string | undefined;
  randomPin?: true;
} {
  if (flag !== true) return { pin: flag };
  return { pin: process.env.SHEEPSKIN_PIN || undefined, randomPin: true };
}

/** Uses the flag or SHEEPSKIN_PIN. With neither, asks at the terminal if the link wants one. */
export async function withPin<T>(
  flag: string | undefined,
  attempt: (pin: string | undefined) => Promise<T>,
): Promise<T> {
  const given = flag ?? (process.env.SHEEPSKIN_PIN || undefined);
  try {
    return await attempt(given);
  } catch (error) {
    if (given !== undefined || !hasCode(error, 'pin_required')) throw error;
    if (!process.stdin.isTTY || process.stdin.readableEnded) {
      throw new SheepskinError('pin_required', `${error.message} Give it in SHEEPSKIN_PIN.`);
    }
  }
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  return attempt(await terminal.question('PIN: ').finally(() => terminal.close()));
}
