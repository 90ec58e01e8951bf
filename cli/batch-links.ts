// The file of a class's claim links. Only that class's own is ever written over.
import { access, constants, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { claimLinksCsv, parseClaimLink, type IssuedRow, type PlannedRow } from '../src/index.ts';
import { onFile, unlessMissing, writePrivate } from './files.ts';

export function checkLinksFile(path: string, rows: PlannedRow[]): Promise<void> {
  return onFile('write claim links to', path, async () => {
    await access(dirname(path), constants.W_OK);
    const present = await unlessMissing(readFile(path, 'utf8'));
    if (!present) return;
    const remedy = 'Choose another file with --links';
    if (!present.startsWith(await claimLinksCsv([])))
      throw new Error(`it holds something else. ${remedy}`);
    const ours = new Set(rows.flatMap(({ id, replaces }) => [id, replaces]));
    const links = present.match(/https?:[^"\s]+(?="\r?$)/gm) ?? [];
    if (links.some((link) => !ours.has(parseClaimLink(link).id))) {
      throw new Error(`it holds the links of credentials that are not in this run. ${remedy}`);
    }
  });
}

/** Checks again, since another class may have been written there while this one was issued. */
export async function writeLinksFile(path: string, rows: IssuedRow[]): Promise<void> {
  await checkLinksFile(path, rows);
  await writePrivate(path, await claimLinksCsv(rows));
}
