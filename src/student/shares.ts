// Reads back what a student has shared. Only they can: each grant's note is sealed to them.
import type { Signer } from '@mysten/sui/cryptography';
import { hasCode, SheepskinError } from '../base/errors.ts';
import type { CredentialOptions } from '../base/options.ts';
import type { Context } from '../context.ts';
import { formatLink } from '../formats/link.ts';
import { decodeNote, type Note } from '../formats/note.ts';
import { termsKey, unlockTerms, type Terms } from '../formats/terms.ts';
import { serversOf, unsealer } from '../seal/seal.ts';
import { identities } from '../sui/ids.ts';
import { readClock, readCredential } from '../sui/objects.ts';
import type { LinkLog } from '../worker-api/links.ts';
import { readLog } from '../worker-api/log.ts';

export interface Share {
  grant: string;
  grantee: string;
  createdAt: number;
  expiresAt: number;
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

export async function listShares(context: Context, options: CredentialOptions): Promise<Share[]> {
  const [credential, now] = await Promise.all([
    readCredential(context, options.id),
    readClock(context),
  ]);
  if (credential.holder !== options.signer.toSuiAddress()) {
    throw new SheepskinError('not_authorized', "Only the student can read a credential's shares.");
  }
  const { id, holder, grants } = credential;
  const readNote = noteReader(context, options.signer);
  const notes: (Note | undefined)[] = [];
  for (const { note } of grants) notes.push(await readNote(note).catch(asUnreadable));

  const workerUrl = context.config.worker?.url;
  return Promise.all(
    grants.map(async ({ number, grantee, createdAt, expiresAt, terms }, index) => {
      const note = notes[index];
      const link = note?.link;
      const ids = link?.ids ?? [id];
      return {
        grant: String(number),
        grantee,
        createdAt,
        expiresAt,
        expired: now >= expiresAt,
        isReadable: note !== undefined,
        terms: (note && (await unlockTerms(termsKey(note.secret), id, terms))) ?? null,
        link: link && workerUrl ? formatLink({ workerUrl, secret: note.secret, ...link }) : null,
        pin: link?.pin ?? null,
        ids,
        log: link ? await readLog(context, holder, link.logKey) : null,
      };
    }),
  );
}

/** All of a student's notes share one identity, so keys are fetched once for each set of servers. */
export function noteReader(
  context: Context,
  signer: Signer,
): (sealed: Uint8Array) => Promise<Note> {
  const student = signer.toSuiAddress();
  const guarded = {
    identity: identities.notes(student),
    approval: context.call.approveNotes({ student }),
    refusal: 'The key servers refused this account its own notes.',
  };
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
