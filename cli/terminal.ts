// Results go to standard output, and everything else to standard error.
import { createInterface } from 'node:readline/promises';
import type { ErrorKind } from '../src/common.ts';

/** Control and direction characters, with which a name on chain could redraw the terminal. */
const UNPRINTABLE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

function printable(line: string): string {
  return line.replace(UNPRINTABLE, '\ufffd');
}

/** A reader such as `head` may leave early. The command still finishes, with its own exit status. */
export function outliveReaders(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') throw error;
    });
  }
}

export function print(...lines: string[]): void {
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

export function note(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

/** With nobody at the terminal, the answer is no. */
export async function ask(question: string): Promise<boolean> {
  if (!process.stdin.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question(`${question} [y/N] `).finally(() => terminal.close());
  return /^y(es)?$/i.test(answer.trim());
}

export function table(rows: string[][]): string[] {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

export function formatTime(time: number): string {
  const date = new Date(time);
  return Number.isNaN(date.getTime())
    ? 'the far future'
    : `${date.toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}

export const EXIT_STATUS: Record<ErrorKind, number> = { refused: 1, input: 2, unavailable: 3 };
