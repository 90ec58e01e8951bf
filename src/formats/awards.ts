// A credential can be genuine and still not say that a degree was awarded.
import type { CredentialDetails } from './verification.ts';

const LEVELS = ['degree.bachelor', 'degree.master', 'degree.phd'];
const AWARDED = /^(completed?|true|yes|awarded|conferred|graduated|granted)$/i;
/** Any other degree claim may be free text, such as a title, so it goes by the words for no award. */
const UNAWARDED =
  /^(in.progress|withdrawn|enrolled|pending|deferred|incomplete|discontinued|failed|rescinded|revoked|not.(awarded|completed|conferred))$/i;

/** The names of the degree claims that show no award. A level that is withheld is one of them. */
export function notAwardedIn({ claims, withheld }: CredentialDetails): string[] {
  const degrees = claims.filter(({ name }) => name.startsWith('degree.'));
  const levels = degrees.filter(({ name }) => LEVELS.includes(name));
  const hasAward = levels.some(({ display }) => AWARDED.test(display));
  const unawarded = degrees.filter(({ name, display }) => {
    if (!LEVELS.includes(name)) return UNAWARDED.test(display);
    // A roster with a column for each level says no to all but one.
    return !AWARDED.test(display) && !(hasAward && /^(false|no)$/i.test(display));
  });
  const hidden = hasAward ? [] : withheld.filter((name) => LEVELS.includes(name));
  return [...unawarded.map(({ name }) => name), ...hidden];
}
