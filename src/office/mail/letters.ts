// What the office leaves for its agent to mail. All of its people can read the addresses. The claim links
// are sealed once more, to the agent's own identity, which only it and the registrars can open.
import { bcs } from '@mysten/sui/bcs';
import { sha256 } from '@noble/hashes/sha2.js';
import { utf8, randomBytes, concat, toBase64Url } from '../../base/bytes.ts';
import { SheepskinError, hasCode } from '../../base/errors.ts';
import type { Accreditation } from '../../base/model.ts';
import type { Context } from '../../context.ts';
import { parseClaimLink, formatClaimLink } from '../../formats/claim-link.ts';
import { shortDigest } from '../../formats/record.ts';
import type { UnlockedOffice, OpenedSecret } from '../../institution/office-secrets.ts';
import { readPeople } from '../../institution/people.ts';
import { addressKey } from '../../roster/email.ts';
import { epochOpener, epochOf } from '../../seal/epochs.ts';
import { sealTo, serversOf, sameServers } from '../../seal/seal.ts';
import { MIST_PER_STORED_BYTE } from '../../sui/fees.ts';
import { identities } from '../../sui/ids.ts';
import { BOOKS } from '../../sui/notebook.ts';
import { workerUrlOf } from '../claim-links.ts';
import { unlockOwnOffice } from '../own-office.ts';
import type { Registrar } from '../registrar.ts';
import { sealOverhead } from '../revisions.ts';
import {
  NOTE_BYTES,
  NOTES_PER_TRANSACTION,
  openNote,
  packed,
  readBook,
  writeBook,
  type Noted,
} from './book.ts';

const SECRET_BYTES = 32;
/** Blurs the length of an address. */
const PADDING = 128;
/** A letter on chain, with an address of the usual length and its share of the note. */
const USUAL_BYTES = 140;

const Stored = bcs.struct('Letter', {
  key: bcs.string(),
  id: bcs.Address,
  email: bcs.string(),
  /** An `address` is only kept, for later news. */
  about: bcs.enum('About', { link: null, ready: null, address: null }),
});
/** `secrets` has one for each letter, in order. It is zeros where there is no link. */
const Note = bcs.struct('Letters', {
  agent: bcs.u32(),
  letters: bcs.vector(Stored),
  secrets: bcs.byteVector(),
});

export interface Letter extends Noted {
  /** Names its message in the agent's reports. */
  key: string;
  id: string;
  email: string;
  about: 'link' | 'ready' | 'address';
  agent: number;
  /** Its place in its note. */
  index: number;
}

export interface NewLetter {
  id: string;
  email: string;
  link: string | null;
  /** Whether a student who needs no link is told that it is ready. */
  isNew: boolean;
}

/** Names one message, so that it is sent once. */
export function messageKey(...parts: unknown[]): string {
  return shortDigest(sha256(utf8(JSON.stringify(parts))));
}

/** Those at work, oldest first. */
export async function agentsOf(
  context: Context,
  federation: string,
  office: number,
): Promise<Accreditation[]> {
  const people = await readPeople(context, federation, office);
  return people.filter(({ role, standing }) => role === 'agent' && standing.kind === 'active');
}

/** The one that new letters are left for. */
export async function agentOf(
  context: Context,
  { federation, member }: Registrar,
): Promise<Accreditation> {
  const agent = (await agentsOf(context, federation.id, member.number)).at(-1);
  if (agent) return agent;
  const message =
    'This office has no agent to send anything. Have one added, with `staff add --role agent`.';
  throw new SheepskinError('wrong_state', message);
}

export function readLetters(context: Context, keptOffices: UnlockedOffice[]): Promise<Letter[]> {
  return readBook(context, keptOffices, BOOKS.letters, (plain) => {
    const { agent, letters } = Note.parse(plain);
    return letters.map((it, index) => ({ ...it, about: it.about.$kind, agent, index }));
  });
}

/**
 * Unless it is `again`, what was left before is not left a second time, so a run is safe to repeat.
 * Gives the IDs whose link had been left for another address.
 */
export async function leaveLetters(
  context: Context,
  registrar: Registrar,
  keptOffices: OpenedSecret[],
  given: NewLetter[],
  { again = false } = {},
): Promise<string[]> {
  const [agent, before] = await Promise.all([
    agentOf(context, registrar),
    readLetters(context, keptOffices),
  ]);
  const byId = Map.groupBy(before, ({ id }) => id);
  const readdressed: string[] = [];
  const letters = given.flatMap(({ id, email: asked, link, isNew }) => {
    const earlier = again ? [] : (byId.get(id) ?? []);
    // A roster that is run again still has the address that has been corrected since.
    const isKnown = earlier.some((it) => addressKey(it.email) === addressKey(asked));
    const email = isKnown ? earlier.at(-1)!.email : asked;
    const secret = link ? parseClaimLink(link).secret : new Uint8Array(SECRET_BYTES);
    const keyFor = (address: string): string => messageKey(id, addressKey(address), [...secret]);
    const key = keyFor(email);
    const same = earlier.findLast((it) => it.key.startsWith(key));
    // Only its own agent can open a link. Under the same key, the next one does not send it twice.
    if (isKnown && (!link || same?.agent === agent.number)) return [];
    if (link && !same && earlier.some((it) => it.key.startsWith(keyFor(it.email))))
      readdressed.push(id);
    const about = link ? { link: true } : isNew ? { ready: true } : { address: true };
    return {
      key: same?.key ?? (again ? key + toBase64Url(randomBytes(3)) : key),
      id,
      email,
      about,
      secret,
    };
  });
  if (letters.length === 0) return [];

  const { federation } = registrar;
  const own = await unlockOwnOffice(context, registrar, keptOffices);
  const identity = identities.epoch(own.office.id, {
    purpose: 'links',
    owner: agent.number,
    epoch: own.secret.madeIn!,
  });
  const room = NOTE_BYTES - PADDING - sealOverhead(federation.keyServers.length);
  const notes: Uint8Array[] = [];
  for (const some of packed(
    letters,
    (it) => Stored.serialize(it).toBytes().length + SECRET_BYTES,
    room,
  )) {
    const secrets = await sealTo(
      context,
      federation,
      identity,
      concat(...some.map(({ secret }) => secret)),
    );
    const note = Note.serialize({ agent: agent.number, letters: some, secrets }).toBytes();
    notes.push(concat(note, new Uint8Array(PADDING - (note.length % PADDING))));
  }
  await writeBook(context, registrar, own, BOOKS.letters, notes);
  return readdressed;
}

/** An estimate, since a letter's note is made only once its credential is issued. */
export function lettersCost(count: number): { fees: bigint; transactions: number } {
  const bytes = count * USUAL_BYTES + NOTE_BYTES;
  return {
    fees: BigInt(bytes) * MIST_PER_STORED_BYTE,
    transactions: Math.ceil(bytes / NOTE_BYTES / NOTES_PER_TRANSACTION),
  };
}

/** For the agent. Gives no link for a letter that it cannot open, as when its key servers are gone. */
export function linkOpener(
  context: Context,
  { signer, member, federation }: Registrar,
  keptOffices: OpenedSecret[],
  { office }: OpenedSecret,
): (letter: Letter) => Promise<string | undefined> {
  const ring = { purpose: 'links', owner: member.person!.number } as const;
  const open = epochOpener(context, signer, office, ring);
  const secretsIn = async (subject: string): Promise<Uint8Array | undefined> => {
    const note = await openNote(
      context,
      keptOffices,
      { office: office.id, book: BOOKS.letters },
      subject,
    );
    const { secrets } = Note.parse(note!.plain);
    const epoch = epochOf(office.id, ring, secrets);
    if (epoch === undefined) return undefined;
    return open(epoch, secrets).catch((error: unknown) => {
      const servers = serversOf(context, identities.epoch(office.id, { ...ring, epoch }), secrets);
      if (!hasCode(error, 'tampered') && sameServers(servers, federation)) throw error;
      return undefined;
    });
  };
  const notes = new Map<string, Promise<Uint8Array | undefined>>();
  return async ({ id, subject, index }) => {
    if (!notes.has(subject)) notes.set(subject, secretsIn(subject));
    const secret = (await notes.get(subject))?.slice(
      index * SECRET_BYTES,
      (index + 1) * SECRET_BYTES,
    );
    return secret?.length === SECRET_BYTES
      ? formatClaimLink({ workerUrl: workerUrlOf(context), id, secret })
      : undefined;
  };
}
