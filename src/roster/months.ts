// The names of the months, as `Intl` has them.
import { fold } from '../base/fold.ts';

const LANGUAGES =
  'en en-GB de fr es ca pt it nl sv nb da pl cs sk hr sl hu ro fi tr el ru uk ar he id ms'.split(
    ' ',
  );

let months: Map<string, Set<number>> | undefined;

/** From 1. There may be two: listopad is November in Polish, and October in Croatian. */
export function monthsCalled(foldedWord: string): number[] {
  months ??= learn();
  return [...(months.get(foldedWord) ?? [])];
}

function learn(): Map<string, Set<number>> {
  const learnt = new Map<string, Set<number>>();
  const formats = LANGUAGES.flatMap((language) =>
    (['long', 'short'] as const).flatMap((month) =>
      // Beside a day, a month may have another ending.
      ([undefined, 'numeric'] as const).map(
        (day) => new Intl.DateTimeFormat(language, { month, day, timeZone: 'UTC' }),
      ),
    ),
  );
  for (let month = 1; month <= 12; month++) {
    for (const format of formats) {
      const [name] = fold(format.format(Date.UTC(2000, month - 1))).match(/\p{L}{3,}/u) ?? [];
      if (name) learnt.set(name, (learnt.get(name) ?? new Set<number>()).add(month));
    }
  }
  return learnt;
}
