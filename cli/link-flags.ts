import type { Command } from 'commander';
import { randomBytes, toBase64Url } from '../src/common.ts';
import { parseLink } from '../src/links.ts';
import { exclusively, journaled } from '../src/server.ts';
import { wholeNumber } from './arguments.ts';
import type { Home } from './home.ts';
import { note } from './terminal.ts';

export interface LinkFlags {
  document?: number;
  pin?: string;
}

export function withLinkFlags(command: Command): Command {
  return command
    .option('--document <n>', "which of a link's documents, counting from 1", wholeNumber)
    .option('--pin <digits>', "a link's PIN; otherwise SHEEPSKIN_PIN, or you are asked for it");
}

/** A home is one viewer, as a tab is, so `verify` and then `report` cost a link one visit. */
export async function viewerOf(home: Home): Promise<string | undefined> {
  const journal = home.journal();
  const kept = (): Promise<Uint8Array> =>
    journaled(journal, 'viewer', () => Promise.resolve(randomBytes(32)));
  // Opening a link needs no home, so one that cannot be written must not stop it.
  return exclusively({ journal }, 'viewer', kept).then(toBase64Url, () => undefined);
}

export function noteOthers(link: string, document: number | undefined): void {
  const { length } = parseLink(link).ids;
  if (length === 1 || document !== undefined) return;
  note(`The link has ${length} documents, and this is the first. Choose with --document.`);
}
