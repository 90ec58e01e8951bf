const SPELLINGS = new Map([
  ['gpa', 'GPA'],
  ['phd', 'PhD'],
  ['true', 'yes'],
  ['false', 'no'],
]);

/** `degree.bachelor` reads "Degree: bachelor", and `wrong_recipient` "Wrong recipient". */
export function humanize(name: string): string {
  const text = name
    .split('.')
    .map((part) =>
      part
        .split(/[_-]/)
        .map((word) => SPELLINGS.get(word) ?? word)
        .join(' '),
    )
    .join(': ');
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function formatDate(time: number): string {
  return new Intl.DateTimeFormat('en-GB', { dateStyle: 'long' }).format(time);
}

export function formatTime(time: number): string {
  const parts = { hour: '2-digit', minute: '2-digit', timeZoneName: 'short' } as const;
  return `${formatDate(time)}, ${new Intl.DateTimeFormat('en-GB', parts).format(time)}`;
}

export function formatTimeLeft(ms: number): string {
  const units = [
    ['day', 86_400_000],
    ['hour', 3_600_000],
    ['minute', 60_000],
  ] as const;
  const [unit, size] = units.find(([, size]) => ms >= 1.5 * size) ?? units[2];
  const count = Math.max(1, Math.round(ms / size));
  return `${count} ${unit}${count === 1 ? '' : 's'}`;
}
