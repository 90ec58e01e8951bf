import { SheepskinError } from '../base/errors.ts';
import { quote } from '../base/input.ts';

const WORD = "[\\p{L}\\p{M}\\p{N}#$&'*+/=?^_`{}~-]+";
const LABEL = '[\\p{L}\\p{M}\\p{N}-]+';
const ADDRESS = new RegExp(`^${WORD}(\\.${WORD})*@${LABEL}(\\.${LABEL})+$`, 'u');

/** Narrower than the standard: nothing in it can name a second recipient, or start a header. */
export function isOneAddress(text: string): boolean {
  return text.length <= 254 && ADDRESS.test(text) && !text.includes('=?');
}

/** The domain in punycode, which every mail server takes. One that has no such form is left as it is. */
export function withAsciiDomain(address: string): string {
  return address.replace(/@([^@]*[^\p{ASCII}][^@]*)$/u, (whole, domain: string) =>
    URL.canParse(`http://${domain}`) ? `@${new URL(`http://${domain}`).hostname}` : whole,
  );
}

/** The same for every way to write one address. */
export function addressKey(address: string): string {
  return withAsciiDomain(address.trim().normalize('NFC')).toLowerCase();
}

export function parseEmail(text: string): string {
  if (isOneAddress(text.trim())) return text.trim();
  throw new SheepskinError('invalid_input', `${quote(text)} is not one email address.`);
}
