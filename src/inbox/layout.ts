// The names and the two tables of a pulled folder. A reference or a name is a stranger's text, so
// it reaches a file's name only as letters and digits, and a table only as a quoted cell.

import { toTable, toCsv } from '../documents/csv.ts';
import { numberOfReceived } from '../formats/inbox-words.ts';
import type { Received } from './model.ts';
import type { Pulled } from './pull.ts';

/** Three of these leave room, in the 255 bytes of a file's name, for a temporary file's suffix. */
const MOST_BYTES = 56;

type Column = (pulled: Pulled) => string | null;

const day = (time: number | null): string =>
  time === null ? '' : new Date(time).toISOString().slice(0, 10);

/** The first four are those of Slate's sample index. A form asks for one reference, which serves as either. */
const INDEX: Record<string, Column> = {
  'app ref': (it) => it.reference,
  ref: (it) => it.reference,
  type: (it) => it.kind,
  Filename: (it) => it.file,
  name: (it) => it.name,
  issuer: (it) => it.issuer.join(' > '),
  issued: (it) => day(it.issuedAt),
  notes: (it) => it.notes.join(' '),
  credential: (it) => it.id,
};

const STATUS: Record<string, Column> = {
  answer: numberOfReceived,
  reference: (it) => it.reference,
  name: (it) => it.name,
  type: (it) => it.kind,
  verdict: (it) => it.verdict,
  change: (it) => it.change,
  issuer: INDEX.issuer!,
  'access ends': (it) => day(it.expiresAt),
  file: (it) => it.file,
  explanation: (it) => [it.explanation, ...it.notes].join(' '),
  credential: (it) => it.id,
};

/** The same document sent twice under one reference is one file. A correction is another. */
export async function fileNameOf(
  { reference, name, kind, id, revision }: Received,
  mediaType: string,
): Promise<string> {
  const extension = (await import('mime')).default.getExtension(mediaType) ?? 'bin';
  const parts = [reference, name, kind].map((text) => {
    const words = (text ?? '').normalize('NFC').match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu) ?? [];
    const part = words.join('-');
    return part.slice(0, new TextEncoder().encodeInto(part, new Uint8Array(MOST_BYTES)).read);
  });
  const edition = `${id!.slice(2, 14)}${revision ? `-r${revision}` : ''}`;
  return `${[...parts.filter(Boolean), edition].join('_')}.${extension}`;
}

/** Only what may be imported. It has no mark at its start, which an importer would take for a letter. */
export async function indexOf(documents: Pulled[]): Promise<string> {
  const sound = documents.filter(({ verdict, file }) => verdict === 'valid' && file);
  const once = new Map(sound.map((it) => [JSON.stringify([it.reference, it.file]), it]));
  return toTable(rowsOf(INDEX, [...once.values()]), '\t');
}

/** Every answer, for a person to read. */
export function statusOf(documents: Pulled[]): Promise<string> {
  return toCsv(rowsOf(STATUS, documents));
}

function rowsOf(columns: Record<string, Column>, documents: Pulled[]): string[][] {
  return [
    Object.keys(columns),
    ...documents.map((it) => Object.values(columns).map((cell) => cell(it) ?? '')),
  ];
}
