// Reads back what a student has shared. Only they can: each grant's note is sealed to them.
import type { Signer } from '@mysten/sui/cryptography';
import { toBase64 } from '@mysten/sui/utils';
import { hasCode, SheepskinError } from '../base/errors.ts';
import type { Credential, Grant } from '../base/model.ts';
import type { Context } from '../context.ts';
import { formatLink } from '../formats/link.ts';
import { decodeNote, type Note } from '../formats/note.ts';
import type { SharedDocument, ShareState } from '../formats/share-states.ts';
import { termsKey, unlockTerms, type Terms } from '../formats/terms.ts';
import { notesOfAccount, serversOf, unsealer } from '../seal/seal.ts';
import { checkFresh } from '../sui/freshness.ts';
import { readBookmarked, readClock, readCredential } from '../sui/objects.ts';
import { readVerdicts } from '../sui/views.ts';
import type { LinkLog } from '../worker-api/links.ts';
import { readLogs } from '../worker-api/log.ts';
import { stateOfDocument, stateOfShare, type Known } from './share-state.ts';
import { isDelivered } from './delivery.ts';

export interface SharesOptions {
  signer: Signer;
  /** Only the shares of this credential. */
  id?: string;
}

export interface Share {
  /** The credential on which its number is `grant`. The two name it to `extend` and `unshare`. */
  id: string;
  grant: string;
  /** That of its worst document. Others may still open. */
  state: ShareState;
  documents: SharedDocument[];
  grantee: string;
  createdAt: number;
  expiresAt: number;
  /** Whether its time is over, also because it was withdrawn. */
  expired: boolean;
  /** False if its key servers do not answer, or another program wrote it. It can still be ended. */
  isReadable: boolean;
  /** Null if it is not readable. */
  terms: Terms | null;
  /** Null for a grant to an address. */
  link: string | null;
  pin: string | null;
  /** Every credential that it was made for. */
  ids: string[];
  /** Null for a grant to an address, whose use leaves no trace, or if the worker did not answer. */
  log: LinkLog | null;
}

/** What a share is on one of its credentials. */
interface Part {
  credential: Credential;
  grant: Grant;
}

/** Oldest first. With `number`, only the share that has it on the credential. */
export async function listShares(
  context: Context,
  { signer, id }: SharesOptions,
  number?: number,
): Promise<Share[]> {
  const student = signer.toSuiAddress();
  const [asked, bookmarked, now] = await Promise.all([
    id === undefined ? undefined : readCredential(context, id),
    readBookmarked(context, student),
    readClock(context),
  ]);
  if (asked && asked.holder !== student) {
    throw new SheepskinError('not_authorized', 'Only the student can read or extend its shares.');
  }
  checkFresh(now);
  const held = heldBy(student, bookmarked, asked);
  const isWanted = ({ credential, grant }: Part): boolean =>
    (!asked || credential === asked) && (number === undefined || grant.number === number);
  const shares = sharesIn(held).filter((parts) => parts.some(isWanted));

  const readNote = noteReader(context, signer);
  const notes: (Note | undefined)[] = [];
  for (const [first] of shares) notes.push(await readNote(first!.grant.note).catch(asUnreadable));
  const links = notes.flatMap((note) => note?.link ?? []);
  const covered = new Set([
    ...shares.flat().map(({ credential }) => credential.id),
    ...links.flatMap(({ ids }) => ids),
  ]);
  const judged = held.filter(({ id }) => covered.has(id));
  const [verdicts, logs] = await Promise.all([
    readVerdicts(context, judged),
    readLogs(
      context,
      student,
      links.map(({ logKey }) => logKey),
    ),
  ]);

  const workerUrl = context.config.worker?.url;
  const listed = shares.map(async (parts, index): Promise<Share> => {
    const note = notes[index];
    const link = note?.link;
    const ids = link?.ids.length ? link.ids : parts.map(({ credential }) => credential.id);
    const partOn = (id?: string): Part | undefined => parts.find((it) => it.credential.id === id);
    // The number that `share` gave is the one on the link's first document.
    const { credential, grant } = partOn(asked?.id ?? ids[0]) ?? parts[0]!;
    const terms =
      (note && (await unlockTerms(termsKey(note.secret), credential.id, grant.terms))) ?? null;
    const log = link ? logs[links.indexOf(link)]! : null;
    const isLive = note && terms?.answer && now < grant.expiresAt;
    const delivered = isLive ? await isDelivered(context, terms.answer!.request, note) : true;
    const known: Known = { grant, note, terms, log, delivered, now };
    const documents = ids.map((id): SharedDocument => {
      const at = judged.findIndex((it) => it.id === id);
      const verdict = verdicts[at] ?? null;
      const own = partOn(id)?.grant;
      const state = stateOfDocument(known, judged[at], own, verdict);
      return { id, grant: own ? String(own.number) : null, state, verdict };
    });
    return {
      id: credential.id,
      grant: String(grant.number),
      state: stateOfShare(documents),
      documents,
      grantee: grant.grantee,
      createdAt: grant.createdAt,
      expiresAt: grant.expiresAt,
      expired: now >= grant.expiresAt,
      isReadable: note !== undefined,
      terms,
      link: link && workerUrl ? formatLink({ workerUrl, secret: note.secret, ...link, ids }) : null,
      pin: link?.pin ?? null,
      ids,
      log,
    };
  });
  return (await Promise.all(listed)).sort((a, b) => a.createdAt - b.createdAt);
}

/** Bookmarks outlive moves, and a grantee has them too. */
export function heldBy(
  student: string,
  bookmarked: Credential[],
  first?: Credential,
): Credential[] {
  const others = bookmarked.filter(({ id, holder }) => holder === student && id !== first?.id);
  return first ? [first, ...others] : others;
}

/** Grants that were made together carry the very same sealed note. */
export function sharesIn(credentials: Credential[]): Part[][] {
  const parts = credentials.flatMap((credential) =>
    credential.grants.map((grant) => ({ credential, grant })),
  );
  const shareOf = ({ credential, grant }: Part): string =>
    grant.note.length > 0
      ? `${grant.grantee} ${toBase64(grant.note)}`
      : `${credential.id} ${grant.number}`;
  return [...Map.groupBy(parts, shareOf).values()];
}

/** All of a student's notes share one identity, so keys are fetched once for each set of servers. */
export function noteReader(
  context: Context,
  signer: Signer,
): (sealed: Uint8Array) => Promise<Note> {
  const guarded = notesOfAccount(context, signer.toSuiAddress());
  const openers = new Map<string, ReturnType<typeof unsealer>>();
  return async (sealed) => {
    const servers = serversOf(context, guarded.identity, sealed);
    const name = JSON.stringify(servers);
    if (!openers.has(name)) openers.set(name, unsealer(context, { signer }, guarded, servers));
    return decodeNote(await (await openers.get(name)!)(sealed));
  };
}

/** A note's key servers may be gone for good, and the student must still see the share to end it. */
function asUnreadable(error: unknown): undefined {
  if (
    hasCode(error, 'tampered', 'unsupported_format', 'invalid_config', 'key_servers_unavailable')
  ) {
    return undefined;
  }
  throw error;
}
