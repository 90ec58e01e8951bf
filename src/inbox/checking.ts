// Checks a whole inbox: the chain for every answer, and the contents of those that need opening.

import { hasCode, messageOf } from '../base/errors.ts';
import { exclusively } from '../base/journal.ts';
import type { Context } from '../context.ts';
import type { Opened } from '../reader/open.ts';
import { forOneAction, atOneMoment } from '../sui/once.ts';
import { readInbox, type Contents } from './contents.ts';
import type { Received, InboxOptions } from './model.ts';
import { examine, learnedFrom, type Examined } from './opening.ts';
import type { Owner } from './owner.ts';
import { receivedOf, isOpen, isKnown } from './received.ts';
import { chooseRequest } from './requests.ts';
import { survey, type Entry } from './survey.ts';

const AT_ONCE = 3;
const SAVE_EVERY = 100;
/** After so many failures of a service in a row it is taken to be down, and the rest wait for the next run. */
const MOST_OUTAGES = 12;
const OUTAGES = [
  'sui_unavailable',
  'key_servers_unavailable',
  'worker_unavailable',
  'rate_limited',
] as const;

/** How a listing and a pull differ. */
export interface Extras {
  /** Is given the entries, and says which of them to open even though they are known. */
  prepare?(entries: Entry[], owner: Owner): Promise<Set<Entry>>;
  only?(received: Received): boolean;
  onOriginal?(entry: Entry, original: Opened): Promise<void>;
  /** Called now and then, and at the end however the run ends. */
  save?(): Promise<void>;
}

export function checkInbox(
  context: Context,
  options: InboxOptions,
  extras: Extras = {},
): Promise<{ entries: Entry[]; documents: Received[] }> {
  return exclusively(context, `inbox-${options.signer.toSuiAddress()}`, async () => {
    const contents = await readInbox(context, options.signer);
    const requests = [...contents.requests.values()].map(({ request }) => request);
    const wanted =
      options.request === undefined ? undefined : chooseRequest(requests, options.request).id;
    const moment = forOneAction(atOneMoment(context));
    const all = await survey(
      moment,
      contents,
      contents.rows.filter(({ request }) => request === (wanted ?? request)),
    );
    const entries = all.filter((it) => extras.only?.(receivedOf(it)) ?? true);
    const again = await extras.prepare?.(entries, contents.owner);
    const due = entries.filter((it) => isOpen(it) && (!isKnown(it) || again?.has(it)));
    // Newest first, as a page lists them. Those that never open look like an outage, so they come last.
    due.reverse().sort((a, b) => (a.row.failedAt ?? 0) - (b.row.failedAt ?? 0));

    const documents = entries.map((it) => receivedOf(it));
    const places = new Map(entries.map((it, index) => [it, index]));
    const save = async (): Promise<void> => {
      keepLearned(contents, entries);
      await Promise.all([contents.save(), extras.save?.()]);
    };
    const opener = options.openerFor?.(due.filter(({ row }) => !row.answer!.workerKey).length);
    const outages = { original: 0, pages: 0, last: '' };
    let done = 0;
    let saving = Promise.resolve();

    async function open(entry: Entry): Promise<string | undefined> {
      const way = entry.row.answer!.workerKey ? 'pages' : 'original';
      if (outages[way] >= MOST_OUTAGES) return outages.last;
      let examined: Examined;
      try {
        examined = await examine(context, contents.owner, entry, { moment, opener });
        outages[way] = 0;
      } catch (error) {
        if (hasCode(error, ...OUTAGES))
          [outages[way], outages.last] = [outages[way] + 1, error.message];
        entry.failedAt = entry.now;
        return `It could not be opened. ${messageOf(error)}`;
      }
      const { verification, original } = examined;
      entry.learned = learnedFrom(entry, verification);
      if (!entry.learned.fault) entry.standing = verification.verdict;
      if (original) await extras.onOriginal?.(entry, original);
    }

    options.onProgress?.({ done, total: due.length, documents });
    const waiting = due.values();
    const lanes = Array.from({ length: opener?.capacity ?? AT_ONCE }, async () => {
      for (const entry of waiting) {
        options.signal?.throwIfAborted();
        const failure = await open(entry).catch((error: unknown) => {
          // As when the disk is full: the other lanes stop too.
          Array.from(waiting);
          throw error;
        });
        // A file that is wanted and could not be fetched must not pass for done.
        const shown =
          failure && isKnown(entry) ? { ...entry, standing: 'unchecked' as const } : entry;
        documents[places.get(entry)!] = receivedOf(shown, failure);
        options.onProgress?.({ done: ++done, total: due.length, documents });
        if (done % SAVE_EVERY === 0) await (saving = saving.then(save));
      }
    });
    await Promise.allSettled(lanes);
    await save();
    await Promise.all(lanes);
    return { entries, documents };
  });
}

function keepLearned({ rows }: Contents, entries: Entry[]): void {
  const places = new Map(rows.map(({ number }, index) => [number, index]));
  for (const {
    row: { number },
    id,
    learned,
    failedAt,
  } of entries) {
    const at = places.get(number)!;
    const row = rows[at]!;
    if (learned && row.learned[id!] !== learned)
      rows[at] = { ...row, learned: { ...row.learned, [id!]: learned } };
    if (failedAt && failedAt !== row.failedAt) rows[at] = { ...rows[at]!, failedAt };
  }
}
