// Writes an inbox's checked originals into a folder that an admissions system can import.
import { sha256 } from '@noble/hashes/sha2.js';
import * as z from 'zod';
import { toBase64Url, utf8 } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import { VERDICTS } from '../base/model.ts';
import { checkVersion } from '../base/version.ts';
import type { Context } from '../context.ts';
import { unpadded } from '../formats/sealed-note.ts';
import { EXPLANATIONS } from '../formats/wording.ts';
import { checkInbox } from './checking.ts';
import { fileNameOf, indexOf, statusOf } from './layout.ts';
import type { InboxOptions, Received } from './model.ts';
import type { Owner } from './owner.ts';
import { isKnown, receivedOf } from './received.ts';
import type { Entry } from './survey.ts';
import type { Folder } from '../base/folder.ts';

const FORMAT = 1;
const FILES = { index: 'index.txt', status: 'status.csv', ledger: '.sheepskin-inbox.json' };

export interface PullOptions extends InboxOptions {
  folder: Folder;
  /** Leaves the others out of this pull and its index. */
  only?: (received: Received) => boolean;
}

export interface Pulled extends Received {
  /** The original's name in the folder. One that is no longer valid stays there, and leaves the index. */
  file: string | null;
  /** How it differs from the last pull into this folder, if it does. */
  change: 'new' | 'corrected' | 'verdict' | null;
}

const entrySchema = z.object({
  /** As the last finished pull reported them. */
  reported: z.object({ verdict: z.string(), revision: z.number().nullable() }).optional(),
  file: z.object({ name: z.string(), revision: z.number() }).optional(),
  /** So that the folder still knows its documents on another machine, after access has ended. */
  learned: z
    .object({
      revision: z.number(),
      name: z.string().nullable(),
      answeredAt: z.number(),
      recoveredAt: z.number().optional(),
      fault: z.enum(VERDICTS).nullable(),
      notes: z.array(z.string()),
    })
    .optional(),
});
const ledgerSchema = z.object({
  version: z.number(),
  inbox: z.string(),
  documents: z.record(z.string(), entrySchema),
});

type Ledger = z.infer<typeof ledgerSchema>;

/** A run that is cut short loses nothing: the next fetches the rest, and reports all that is new. */
export async function pull(
  context: Context,
  options: PullOptions,
): Promise<{ documents: Pulled[]; fetched: number }> {
  const { folder } = options;
  let ledger!: Ledger;
  let known: Entry[] = [];
  let fetched = 0;
  const noteOn = (entry: Entry): Ledger['documents'][string] =>
    (ledger.documents[keyOf(entry)] ??= {});
  const save = async (): Promise<void> => {
    for (const entry of known) noteOn(entry).learned = entry.learned ?? noteOn(entry).learned;
    await folder.write(FILES.ledger, utf8(JSON.stringify(ledger)));
  };

  const checked = await checkInbox(context, options, {
    only: options.only,
    save,
    async prepare(entries, owner) {
      ledger = await readLedgerOf(folder, owner);
      const missing = new Set<Entry>();
      for (const entry of entries) {
        const note = noteOn(entry);
        if (entry.credential && !isKnown(entry)) entry.learned = note.learned ?? entry.learned;
        if (note.file && !(await folder.has(note.file.name))) delete note.file;
        if (
          !entry.row.answer?.workerKey &&
          note.file?.revision !== entry.credential?.current.number
        )
          missing.add(entry);
      }
      known = entries;
      // A folder that cannot be written should say so before anything is fetched.
      await save();
      return missing;
    },
    async onOriginal(entry, { bytes, mediaType, revision }) {
      const name = await fileNameOf(receivedOf(entry), mediaType);
      await folder.write(name, bytes);
      noteOn(entry).file = { name, revision };
      fetched++;
    },
  });

  const documents = checked.documents.map((received, index): Pulled => {
    const note = noteOn(checked.entries[index]!);
    const pulled = asInFolder(received, note.file);
    const { verdict, revision } = pulled;
    const change = changeOf(note.reported, pulled);
    note.reported = { verdict, revision };
    return { ...pulled, change };
  });
  await folder.write(FILES.index, utf8(await indexOf(documents)));
  await folder.write(FILES.status, utf8(await statusOf(documents)));
  await save();
  return { documents, fetched };
}

/** A number alone is the worker's word, and an inbox that is made anew counts from 1 again. */
function keyOf({ row: { number, request, answer }, document }: Entry): string {
  const digest = sha256(utf8(JSON.stringify([request, answer])));
  return `${number}.${document} ${toBase64Url(digest.subarray(0, 16))}`;
}

/** The verdict is on the folder's copy, which may be older than the one that was last seen. */
function asInFolder(
  received: Received,
  file: Ledger['documents'][string]['file'],
): Omit<Pulled, 'change'> {
  const isStale = received.verdict === 'valid' && file && file.revision !== received.revision;
  const isTooLate = received.verdict === 'valid' && received.isOriginal && !file;
  return {
    ...received,
    ...(isStale && { verdict: 'superseded', explanation: EXPLANATIONS.superseded }),
    ...(isTooLate && {
      verdict: 'link_ended',
      explanation:
        'Access ended before this folder got the original. Ask the graduate to answer again.',
    }),
    file: file?.name ?? null,
  };
}

function changeOf(
  before: Ledger['documents'][string]['reported'],
  { verdict, revision }: Received,
): Pulled['change'] {
  if (!before) return 'new';
  if (before.verdict === verdict && before.revision === revision) return null;
  // What had not arrived, or could not be opened, is as new as any other.
  if (verdict === 'valid' && ['ordered', 'unchecked', 'link_ended'].includes(before.verdict))
    return 'new';
  return before.revision !== null && before.revision !== revision ? 'corrected' : 'verdict';
}

async function readLedgerOf(folder: Folder, { name }: Owner): Promise<Ledger> {
  const refusal = (why: string): SheepskinError =>
    new SheepskinError('invalid_input', `${why} Choose another folder.`);
  const stored = await folder.read(FILES.ledger);
  if (!stored) {
    for (const file of [FILES.index, FILES.status])
      if (await folder.has(file))
        throw refusal(`The folder has a file ${file} that no pull wrote.`);
    return { version: FORMAT, inbox: name, documents: {} };
  }
  const ledger = unpadded(stored, ledgerSchema);
  if (!ledger) throw refusal(`The folder's ${FILES.ledger} is damaged.`);
  checkVersion("inbox's folder", ledger.version, FORMAT);
  if (ledger.inbox !== name) throw refusal("The folder holds another account's inbox.");
  return ledger;
}
