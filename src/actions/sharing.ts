// Grants to an address and links. On chain they are the same thing.
import { fromBase64 } from '@mysten/sui/utils';
import { randomBytes } from '../bytes.ts';
import { Granted } from '../chain/bcs.ts';
import { eventOf, execute } from '../chain/execute.ts';
import { identities, typeName } from '../chain/ids.ts';
import { readClock, readCredential, readFederation } from '../chain/objects.ts';
import { touches } from '../claims/selection.ts';
import type { Context } from '../context.ts';
import { hasCode, SheepskinError } from '../errors.ts';
import { formatLink, granteeOf } from '../formats/link.ts';
import { decodeNote, encodeNote, type Note } from '../formats/note.ts';
import { lockTerms, termsKey, unlockTerms, type Terms } from '../formats/terms.ts';
import {
  parseAddress,
  parseDuration,
  parseId,
  parseLabel,
  quote,
  type Duration,
} from '../input.ts';
import type { Credential } from '../model.ts';
import { sealTo, serversOf, unsealer } from '../secrets/seal.ts';
import type { CredentialOptions } from './lifecycle.ts';

interface ConsentOptions extends CredentialOptions {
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
}

export interface GrantMade {
  grant: string;
  expiresAt: number;
}

export interface Share extends GrantMade {
  grantee: string;
  createdAt: number;
  expired: boolean;
  /** Null for a grant that another program made in a form that this one cannot read. */
  terms: Terms | null;
  /** Null for a grant to an address. */
  link: string | null;
}

export async function grant(context: Context, options: GrantOptions): Promise<GrantMade> {
  const note = { secret: randomBytes(32), workerKey: null };
  return authorize(context, { ...options, download: true }, parseAddress(options.to), note);
}

export async function share(
  context: Context,
  options: ShareOptions,
): Promise<GrantMade & { link: string }> {
  const { worker } = context.config;
  if (!worker)
    throw new SheepskinError('invalid_config', 'A link needs a worker; none is configured.');
  const note = { secret: randomBytes(32), workerKey: fromBase64(worker.publicKey) };
  const id = parseId(options.id);
  const made = await authorize(context, options, granteeOf(note), note);
  return { ...made, link: formatLink({ workerUrl: worker.url, id, ...note }) };
}

export async function unshare(
  context: Context,
  options: CredentialOptions & { grant: string | number },
): Promise<void> {
  const number = String(options.grant).trim();
  if (!/^\d{1,9}$/.test(number)) {
    throw new SheepskinError('invalid_input', `${quote(number)} is not a grant's number.`);
  }
  const { id } = await readCredential(context, options.id);
  await execute(context, options.signer, context.call.unshare({ id, grant: Number(number) }));
}

/** A credential's shares with their terms and links, which only its student can read. */
export async function listShares(context: Context, options: CredentialOptions): Promise<Share[]> {
  const [credential, now] = await Promise.all([
    readCredential(context, options.id),
    readClock(context),
  ]);
  if (credential.holder !== options.signer.toSuiAddress()) {
    throw new SheepskinError('not_authorized', "Only the student can read a credential's shares.");
  }
  const { id } = credential;
  const readNote = noteReader(context, options);
  const shares: Share[] = [];
  for (const { number, grantee, createdAt, expiresAt, ...grant } of credential.grants) {
    const note = await readNote(grant.note);
    const terms = note && (await unlockTerms(termsKey(note.secret), id, grant.terms));
    const workerUrl = context.config.worker?.url;
    const link =
      note?.workerKey && workerUrl
        ? formatLink({ workerUrl, id, secret: note.secret, workerKey: note.workerKey })
        : null;
    const expired = now >= expiresAt;
    shares.push({
      grant: String(number),
      grantee,
      createdAt,
      expiresAt,
      expired,
      terms: terms ?? null,
      link,
    });
  }
  return shares;
}

async function authorize(
  context: Context,
  options: ShareOptions,
  grantee: string,
  note: Note,
): Promise<GrantMade> {
  const { signer } = options;
  const durationMs = parseDuration(options.duration);
  const credential = await readCredential(context, options.id);
  const { id } = credential;
  const terms = await lockTerms(termsKey(note.secret), id, termsOf(options, credential));
  const federation = await readFederation(context, credential.federation);
  const identity = identities.notes(signer.toSuiAddress());
  const sealed = await sealTo(context, federation, identity, encodeNote(note));

  const bookmark = note.workerKey === null;
  const call = context.call.grant({ id, grantee, durationMs, terms, note: sealed, bookmark });
  const executed = await execute(context, signer, call);
  const event = eventOf(executed, typeName(context.config, 'sharing::Granted'), Granted);
  return { grant: String(event.grant), expiresAt: Number(event.expiresMs) };
}

function termsOf(options: ShareOptions, { current }: Credential): Terms {
  const { recipient, purpose, show } = options;
  const properties = current.claims.map(({ property }) => property);
  const unknown = show?.find((name) => !properties.some((property) => touches(name, property)));
  if (unknown !== undefined) {
    const message = `The credential has no claim ${quote(unknown)}. It has: ${properties.join(', ') || 'none'}.`;
    throw new SheepskinError('invalid_claim', message);
  }
  return {
    recipient: recipient === undefined ? null : parseLabel('recipient', recipient, 120),
    purpose: purpose === undefined ? null : parseLabel('purpose', purpose, 300),
    download: options.download ?? false,
    show: show ?? null,
  };
}

/** All of a student's notes share one identity, so keys are fetched once for each set of servers. */
function noteReader(
  context: Context,
  { signer }: CredentialOptions,
): (sealed: Uint8Array) => Promise<Note | undefined> {
  const student = signer.toSuiAddress();
  const guarded = {
    identity: identities.notes(student),
    approval: context.call.approveNotes({ student }),
    refusal: 'The key servers refused this account its own notes.',
  };
  const openers = new Map<string, (sealed: Uint8Array) => Promise<Uint8Array>>();
  return async (sealed) => {
    try {
      const servers = serversOf(context, guarded.identity, sealed);
      const name = JSON.stringify(servers);
      const opener = openers.get(name) ?? (await unsealer(context, { signer }, guarded, servers));
      openers.set(name, opener);
      return decodeNote(await opener(sealed));
    } catch (error) {
      if (hasCode(error, 'tampered', 'unsupported_format')) return undefined;
      throw error;
    }
  };
}
