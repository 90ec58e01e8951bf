// Makes grants to an address and links. On chain they are the same thing.
import type { Signer } from '@mysten/sui/cryptography';
import { fromBase64 } from '@mysten/sui/utils';
import { randomBytes } from '../base/bytes.ts';
import { hasCode, SheepskinError } from '../base/errors.ts';
import { parseGrantDuration } from '../base/grants.ts';
import { parseAddress, parseId, parseLabel, quote, type Duration } from '../base/input.ts';
import type { Credential } from '../base/model.ts';
import type { Warning } from '../base/options.ts';
import { touches } from '../claims/selection.ts';
import type { Context } from '../context.ts';
import { formatLink, granteeOf, MAX_LINK_DOCUMENTS, newLinkSecret } from '../formats/link.ts';
import { encodeNote, type Note } from '../formats/note.ts';
import { lockPin, parsePin, randomPin } from '../formats/pin.ts';
import { lockTerms, termsKey, type Terms } from '../formats/terms.ts';
import { noRoomToShare } from '../formats/share-states.ts';
import {
  isConfigured,
  sealTo,
  serversOf,
  serversToSealTo,
  type KeyServerSet,
} from '../seal/seal.ts';
import { ExecutionFailure } from '../sui/aborts.ts';
import { atMostOnce, type Attempt } from '../sui/at-most-once.ts';
import { Granted } from '../sui/bcs.ts';
import { eventOf, type Executed } from '../sui/execute.ts';
import { identities, typeName } from '../sui/ids.ts';
import { readClock, readCredential, readFederation } from '../sui/objects.ts';
import { readStoredUntil } from '../walrus/leases.ts';
import { readCiphertext } from '../walrus/read.ts';
import { logName } from '../worker-api/log.ts';
import { checkPreviews } from './preview-check.ts';
import { noteReader } from './shares.ts';

export interface ConsentOptions {
  signer: Signer;
  /** One credential, or up to eight, which are shared in one transaction. */
  id: string | string[];
  /** Counted from the chain's clock. At most five years. */
  duration: Duration;
  /** Who it is for. A link's pages carry this as their watermark. */
  recipient?: string;
  purpose?: string;
}

export interface GrantOptions extends ConsentOptions {
  to: string;
}

export interface ShareOptions extends ConsentOptions {
  /** Lets the viewer take the original file, which cannot be taken back. */
  download?: boolean;
  /** The sealed claims to list beside the pages. Defaults to all. */
  show?: string[];
  /** 4 to 12 digits, to send by another route than the link. */
  pin?: string;
  /** Without `pin`, makes one up. The result has it, and is the same after a retry. */
  randomPin?: boolean;
  /** How many times the link may be opened. A visit covers all its documents, for two hours. */
  visits?: number;
}

/** What goes into a grant's terms. */
export type Consented = ShareOptions & Pick<Terms, 'answer'>;

export interface GrantMade {
  /** Its number on the first credential. */
  grant: string;
  expiresAt: number;
  warnings: Warning[];
}

/** When a credential's storage ends. */
interface Stored {
  kind: string;
  end: number;
}

export interface LinkMade extends GrantMade {
  link: string;
  pin?: string;
}

export async function grant(context: Context, options: GrantOptions): Promise<GrantMade> {
  const { signer, id, duration, recipient, purpose } = options;
  const consent = { signer, id, duration, recipient, purpose, download: true };
  const to = parseAddress(options.to);
  return atMostOnce(context, signer, meaningOf(consent, to), async ({ earlier, execute }) => {
    const note = { secret: randomBytes(32), link: null };
    const found = earlier && (await findGrant(context, consent, earlier));
    return found?.made ?? authorize(context, execute, consent, to, note);
  });
}

export async function share(context: Context, options: ShareOptions): Promise<LinkMade> {
  const { worker } = context.config;
  if (!worker) {
    throw new SheepskinError('invalid_config', 'A link needs a worker; none is configured.');
  }
  const { signer } = options;
  const pin = options.pin ?? (options.randomPin ? randomPin() : undefined);
  const link = {
    workerKey: fromBase64(worker.publicKey),
    logKey: randomBytes(32),
    ids: idsOf(options),
    pin: pin === undefined ? null : parsePin(pin),
  };
  const secret = newLinkSecret(link.ids.length);

  const meaning = meaningOf({ ...options, pin }, worker.publicKey);
  return atMostOnce(context, signer, meaning, async ({ earlier, execute }) => {
    const found = earlier && (await findLink(context, options, earlier));
    const grantee = granteeOf({ secret, ...link });
    const made =
      found?.made ?? (await authorize(context, execute, options, grantee, { secret, link }));
    const live = found?.link ?? { secret, ...link };
    made.warnings.push(...(await checkPreviews(context, signer, link.ids)));
    return {
      ...made,
      link: formatLink({ workerUrl: worker.url, ...live }),
      ...(live.pin !== null && { pin: live.pin }),
    };
  });
}

/** The PIN's digits are left out, since a hash would not hide so few. */
function meaningOf(options: ShareOptions, reader: string): unknown[] {
  const { recipient, purpose, download = false, show, visits, pin } = options;
  const terms = [recipient, purpose, download, show, visits, pin !== undefined];
  return ['share', reader, idsOf(options), parseGrantDuration(options.duration), terms];
}

/** What an earlier attempt granted, unless that has ended since. */
export async function findGrant(
  context: Context,
  options: ConsentOptions,
  earlier: Executed,
): Promise<{ made: GrantMade; note: Uint8Array } | undefined> {
  const [credentials, now] = await Promise.all([
    credentialsOf(context, options),
    readClock(context),
  ]);
  const storage = await storageOf(context, credentials);
  const made = describeGrant(context, earlier, storage, parseGrantDuration(options.duration));
  const live = credentials[0]!.grants.find(({ number }) => String(number) === made.grant);
  return live && now < live.expiresAt ? { made, note: live.note } : undefined;
}

/** The journal holds no link's secret, so an earlier attempt's is read back from its sealed note. */
async function findLink(
  context: Context,
  { pin, ...options }: ShareOptions,
  earlier: Executed,
): Promise<
  { made: GrantMade; link: NonNullable<Note['link']> & Pick<Note, 'secret'> } | undefined
> {
  const found = await findGrant(context, options, earlier);
  if (!found) return undefined;
  const { secret, link } = await noteReader(context, options.signer)(found.note);
  const hasOtherPin = pin !== undefined && parsePin(pin) !== link?.pin;
  return link && !hasOtherPin ? { made: found.made, link: { secret, ...link } } : undefined;
}

export function idsOf({ id }: Pick<ConsentOptions, 'id'>): string[] {
  const ids = [...new Set([id].flat().map(parseId))];
  if (ids.length > 0 && ids.length <= MAX_LINK_DOCUMENTS) return ids;
  const message = `Choose from 1 to ${MAX_LINK_DOCUMENTS} credentials to share together.`;
  throw new SheepskinError('invalid_input', message, {
    details: { reason: 'too_many_documents', count: MAX_LINK_DOCUMENTS },
  });
}

export async function authorize(
  context: Context,
  execute: Attempt['execute'],
  options: Consented,
  grantee: string,
  note: Note,
): Promise<GrantMade> {
  const { signer } = options;
  const durationMs = parseGrantDuration(options.duration);
  const credentials = await credentialsOf(context, options);
  const terms = termsOf(options, credentials, note);
  const [servers, storage] = await Promise.all([
    serversForNotes(context, credentials[0]!),
    storageOf(context, credentials),
  ]);
  const sealed = await sealNote(context, signer, servers, note);

  const bookmark = note.link === null && !options.answer;
  const common = { grantee, durationMs, note: sealed, bookmark };
  const calls = await Promise.all(
    credentials.map(async ({ id }) =>
      context.call.grant({
        ...common,
        id,
        terms: await lockTerms(termsKey(note.secret), id, terms),
      }),
    ),
  );
  const executed = await execute((tx) => calls.forEach((call) => tx.add(call))).catch(
    (error: unknown) => {
      throw withTimeOfRoom(error, credentials);
    },
  );
  return describeGrant(context, executed, storage, durationMs);
}

export function sealNote(
  context: Context,
  signer: Signer,
  servers: KeyServerSet,
  note: Note,
): Promise<Uint8Array> {
  return sealTo(context, servers, identities.notes(signer.toSuiAddress()), encodeNote(note));
}

/** Move says only that a credential is full. A place comes free when one of its shares runs out. */
function withTimeOfRoom(error: unknown, credentials: Credential[]): unknown {
  if (!(error instanceof ExecutionFailure && error.abort === 'ETooManyGrants')) return error;
  const most = Math.max(...credentials.map(({ grants }) => grants.length));
  const full = credentials.filter(({ grants }) => grants.length === most);
  const time = Math.max(...full.map(({ grants }) => Math.min(...grants.map((it) => it.expiresAt))));
  const details = { ...error.details, time };
  return new SheepskinError(error.code, noRoomToShare(details), { cause: error, details });
}

export function credentialsOf(
  context: Context,
  options: Pick<ConsentOptions, 'id'>,
): Promise<Credential[]> {
  return Promise.all(idsOf(options).map((id) => readCredential(context, id)));
}

export async function storageOf(context: Context, credentials: Credential[]): Promise<Stored[]> {
  const revisions = credentials.map(({ current }) => current);
  const ends = await readStoredUntil(context, revisions);
  return credentials.map(({ kind }, index) => ({ kind, end: ends[index] ?? Infinity }));
}

export function describeGrant(
  context: Context,
  executed: Executed,
  storage: Stored[],
  durationMs: number,
): GrantMade {
  const event = eventOf(executed, typeName(context.config, 'sharing::Granted'), Granted);
  const expiresAt = Number(event.expiresMs);
  const warnings = storage.flatMap(({ kind, end }): Warning[] => {
    if (end >= expiresAt) return [];
    const day = new Date(end).toISOString().slice(0, 10);
    const hasEnded = end <= expiresAt - durationMs;
    const message = hasEnded
      ? `The ${kind}'s storage ran out on ${day}, so this share shows no document until it is restored.`
      : `The ${kind} is stored until ${day}, which is before this share ends. Unless its storage is renewed by then, the share will stop showing the document.`;
    const reason = hasEnded ? 'storage_ended' : undefined;
    return [{ code: 'outlasts_storage', message, details: { reason, subject: kind, time: end } }];
  });
  return { grant: String(event.grant), expiresAt, warnings };
}

/**
 * A student who has resealed may have outlived the federation's key servers, so their notes go to
 * the servers of their own copy, on which the share depends anyway.
 */
async function serversForNotes(context: Context, credential: Credential): Promise<KeyServerSet> {
  const { id, current } = credential;
  if (current.locations.length > 1) {
    try {
      const ciphertext = await readCiphertext(context, current.locations.at(-1)!);
      const servers = serversOf(context, identities.document(id, current), ciphertext);
      if (isConfigured(context, servers)) return servers;
    } catch (error) {
      if (!hasCode(error, 'storage_unavailable', 'storage_corrupt', 'tampered')) throw error;
    }
  }
  return serversToSealTo(context, await readFederation(context, credential.federation));
}

export function termsOf(
  options: Omit<Consented, 'id'>,
  credentials: Credential[],
  { link }: Note,
): Terms {
  const { recipient, purpose, show, visits } = options;
  const claims = credentials.flatMap(({ current }) => current.claims);
  const properties = [...new Set(claims.map(({ property }) => property))];
  const unknown = show?.find((name) => !properties.some((property) => touches(name, property)));
  if (unknown !== undefined) {
    const message = `The credential has no claim ${quote(unknown)}. It has: ${properties.join(', ') || 'none'}.`;
    throw new SheepskinError('invalid_claim', message);
  }
  if (visits !== undefined && !(Number.isSafeInteger(visits) && visits > 0)) {
    throw new SheepskinError('invalid_input', 'A limit on visits is a whole number, 1 or more.', {
      details: { reason: 'bad_visits' },
    });
  }
  const counter = link && { student: options.signer.toSuiAddress(), log: logName(link.logKey) };
  return {
    recipient: recipient === undefined ? null : parseLabel('recipient', recipient, 120),
    purpose: purpose === undefined ? null : parseLabel('purpose', purpose, 300),
    download: options.download ?? false,
    show: show ?? null,
    visits: visits ?? null,
    pin: link?.pin && counter ? lockPin(link.pin, link.workerKey, counter) : null,
    log: counter && counter.log,
    ...(options.answer && { answer: options.answer }),
  };
}
