const SPELLINGS = new Map([
  ['gpa', 'GPA'],
  ['phd', 'PhD'],
  ['true', 'yes'],
  ['false', 'no'],
]);

/** Properties that most federations define. */
const LABELS = new Map([
  ['student.name', 'Name'],
  ['student.verified', 'Identity verified'],
  ['degree.title', 'Degree'],
  ['degree.bachelor', 'Bachelor’s degree'],
  ['degree.master', 'Master’s degree'],
  ['degree.phd', 'Doctorate'],
  ['grade.gpa', 'GPA'],
  ['graduation.year', 'Graduation year'],
  ['transcript.courses', 'Courses'],
]);

/** `field.engineering` reads "Field: engineering", and `wrong_recipient` "Wrong recipient". */
export function humanize(name: string): string {
  const text = (LABELS.get(name) ?? name)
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
  return plural(Math.max(1, Math.round(ms / size)), unit);
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function shortAddress(address: string): string {
  return `${address.slice(0, 6)}…${address.slice(-4)}`;
}

export function formatStorage(until: number | null, now: number): string {
  if (until === null) return 'Could not be read';
  return until > now ? formatDate(until) : `Ended ${formatDate(until)}`;
}
