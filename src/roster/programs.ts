// A program tells apart one student's credentials of one kind, and so their rows of one roster.
import { fold } from '../base/fold.ts';
import { Phrases, tokensOf, type Person } from './mentions.ts';
import { studentKey } from './serials.ts';

/** The same however a program is spelled, though C, C++ and C# differ. */
export function programKey(text: string): string {
  return fold(text).replace(/[^\p{L}\p{M}\p{N}+#]/gu, '');
}

/** The same for all the rows of one student. */
export function studentOfRow({ serial }: { serial: string }): string {
  return studentKey(serial);
}

/** The rows whose program the text names. "Applied Physics" does not name Physics beside it. */
export function programsIn<P extends Person>(text: string, rows: P[]): P[] {
  const programs = new Phrases<P>('');
  for (const row of rows) if (row.program) programs.add(withSigns(row.program), row);
  return [...programs.bearersIn(withSigns(text))];
}

/** The same for a file, whose own name outweighs those of its folders. */
export function programsInPath<P extends Person>(path: string, rows: P[]): P[] {
  const parts = path.split('/').map((part) => programsIn(part, rows));
  return parts.findLast(({ length }) => length > 0) ?? [];
}

function withSigns(text: string): string[] {
  const parts = text.normalize('NFKC').split(/([+#])/);
  return parts.flatMap((part, at) => (at % 2 ? part : tokensOf(part)));
}
