// Learns a new member's address over channels that anyone may have tampered with.
//
// The link commits the inviter to a secret. The invitee replies with an address and a nonce. The
// inviter fixes on that reply, and only then reveals the secret. Both derive a code from all three,
// and compare it by voice. Whoever is in between must choose before learning the other side's
// randomness, so there is nothing to search through: one guess fits in a hundred million.
//
// The secret is the hash of a key that only the inviter has. Revealing that key withdraws the invitation.
import { toHex } from '@mysten/sui/utils';
import * as z from 'zod';
import { fromBase64Url, fromUtf8, randomBytes, sha256, toBase64Url, utf8 } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import { parseAddress } from '../base/input.ts';
import { DAY_MS } from '../base/time.ts';
import { checkVersion } from '../base/version.ts';
import type { Context } from '../context.ts';
import { workerUrlOf } from '../office/claim-links.ts';
import {
  INVITATION_DAYS,
  invitationId,
  mailboxSchema,
  replySchema,
  secretOf,
  withdraws,
  type Mailbox,
  type Reply,
} from '../worker-api/invitations.ts';
import { ask } from './worker.ts';

const FORMAT = 1;
const DIGITS = 8;
const LIFE_MS = INVITATION_DAYS * DAY_MS;

const sentSchema = z.object({
  version: z.number(),
  secret: z.string(),
  endsAt: z.number(),
  reply: replySchema.optional(),
  /** Earlier releases made none. */
  key: z.string().optional(),
  isWithdrawn: z.boolean().optional(),
});

const repliedSchema = replySchema.extend({ endsAt: z.number().optional() }).loose();

type Sent = z.infer<typeof sentSchema>;

export interface Invitation {
  id: string;
  link: string;
  endsAt: number;
}

/** Each side's progress is in its client's journal, which must be the same throughout. */
export class Invitations {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  /** The link gives no right to anything. */
  async create(): Promise<Invitation> {
    const key = toBase64Url(randomBytes(32));
    const secret = await secretOf(key);
    const [id, endsAt] = [await invitationId(secret), Date.now() + LIFE_MS];
    const link = `${workerUrlOf(this.#context)}/join#${FORMAT}.${id}.${Math.floor(endsAt / 1000)}`;
    await this.#keep(nameOf(id), { key, secret, endsAt });
    return { id, link, endsAt };
  }

  /** For the inviter to repeat until someone has replied. That lets the invitee see the code. */
  async isAnswered(id: string): Promise<boolean> {
    const sent = await this.#sent(id);
    const mailbox = await this.#mailbox(id);
    const reply = sent.reply ?? mailbox.reply;
    if (!reply) return false;
    // Another tab may have withdrawn it meanwhile, or fixed on a reply and revealed the secret.
    if (!(await this.#sent(id)).reply) await this.#keep(nameOf(id), { ...sent, reply });
    if (!mailbox.secret) await this.#mailbox(id, '/secret', { secret: sent.secret });
    return true;
  }

  /** The invitee's address, if that is the code on their screen. The inviter is never shown it. */
  async confirm({ id, code }: { id: string; code: string }): Promise<string> {
    const { secret, reply } = await this.#sent(id);
    if (!reply) throw new SheepskinError('wrong_state', 'Nobody has answered this invitation yet.');
    if (code.normalize('NFKC').replace(/\D/g, '') === (await codeOf(secret, reply))) {
      return reply.address;
    }
    throw new SheepskinError(
      'identity_unconfirmed',
      'That is not the code. If you typed it correctly, someone else answered the invitation: withdraw it, and send a new one.',
    );
  }

  /** Tells the invitee too. If that fails, the invitation is dead all the same, and a repeat tells them. */
  async withdraw(id: string): Promise<void> {
    const sent = await this.#kept(nameOf(id), sentSchema);
    if (sent?.key) {
      // The key gives the secret away, so no reply may be accepted once it has left.
      await this.#keep(nameOf(id), { ...sent, isWithdrawn: true });
      await this.#mailbox(id, '/withdrawal', { key: sent.key });
    }
    await this.forget(id);
  }

  /** For one that has done its work. The invitee is not told. */
  forget(id: string): Promise<void> {
    return this.#context.journal.delete(nameOf(id));
  }

  /** For the invitee, before they have an account. It fails with `link_ended` if it is withdrawn or expired. */
  async check({ link }: { link: string }): Promise<void> {
    const { id, endsAt } = parseInvitation(link);
    checkUnexpired(endsAt);
    await checkNotWithdrawn(id, await this.#mailbox(id));
  }

  /** For the invitee to repeat until it gives the code, which they read out to the inviter. It fails as `check` does. */
  async answer(options: { link: string; address: string }): Promise<string | null> {
    const { id, endsAt } = parseInvitation(options.link);
    const address = parseAddress(options.address);
    const name = `${nameOf(id)}-${address}`;
    const kept = await this.#kept(name, repliedSchema);
    const own = { address, nonce: kept?.nonce ?? toBase64Url(randomBytes(32)) };
    // An earlier release's link has no date, but cannot outlast its first answer by more than its life.
    if (!kept?.endsAt) await this.#keep(name, { ...own, endsAt: Date.now() + LIFE_MS });
    checkUnexpired(endsAt ?? kept?.endsAt);

    const mailbox = await this.#mailbox(id, '/reply', own);
    await checkNotWithdrawn(id, mailbox);
    if (mailbox.reply?.nonce !== own.nonce) {
      const message =
        mailbox.reply?.address === address
          ? 'This account has answered the invitation in another browser. Go on there, or ask for a new one.'
          : 'Another account has answered this invitation. Tell whoever invited you, and ask for a new one.';
      throw new SheepskinError('wrong_state', message);
    }
    if (!mailbox.secret) return null;
    if ((await invitationId(mailbox.secret)) === id) return codeOf(mailbox.secret, own);
    throw tampered();
  }

  #mailbox(id: string, part = '', body?: unknown): Promise<Mailbox> {
    return ask(this.#context, `/v1/invitations/${id}${part}`, mailboxSchema, body);
  }

  async #sent(id: string): Promise<Sent> {
    const sent = await this.#kept(nameOf(id), sentSchema);
    if (sent && !sent.isWithdrawn && sent.endsAt > Date.now()) return sent;
    throw new SheepskinError('not_found', 'This invitation has ended, or was made elsewhere.');
  }

  async #kept<T>(name: string, schema: z.ZodType<T>): Promise<T | undefined> {
    const saved = await this.#context.journal.get(name);
    if (!saved) return undefined;
    const value = JSON.parse(fromUtf8(saved)) as { version: number };
    checkVersion('invitation', value.version, FORMAT);
    return schema.parse(value);
  }

  #keep(name: string, value: object): Promise<void> {
    return this.#context.journal.set(name, utf8(JSON.stringify({ ...value, version: FORMAT })));
  }
}

function nameOf(id: string): string {
  return `invitation-${toHex(fromBase64Url(id))}`;
}

function parseInvitation(link: string): { id: string; endsAt: number | undefined } {
  const [, version, id, seconds] =
    /#(\d+)\.([\w-]{43})(?:\.(\d{10}))?(?![\w-]|\.\d)/.exec(link) ?? [];
  if (!id) {
    throw new SheepskinError('invalid_link', 'This invitation is cut short. Open the whole link.');
  }
  checkVersion('invitation', Number(version), FORMAT);
  return { id, endsAt: seconds ? Number(seconds) * 1000 : undefined };
}

/** The date in a link only informs the invitee. The inviter goes by their own record. */
function checkUnexpired(endsAt: number | undefined): void {
  if (endsAt === undefined || Date.now() < endsAt) return;
  throw new SheepskinError('link_ended', 'This invitation has expired. Ask for a new one.');
}

async function checkNotWithdrawn(id: string, { withdrawal }: Mailbox): Promise<void> {
  if (!withdrawal) return;
  throw (await withdraws(withdrawal, id))
    ? new SheepskinError('link_ended', 'Whoever invited you has withdrawn this invitation.')
    : tampered();
}

function tampered(): SheepskinError {
  return new SheepskinError('tampered', 'This invitation was tampered with. Ask for a new one.');
}

async function codeOf(secret: string, { address, nonce }: Reply): Promise<string> {
  const digest = await sha256(utf8(`sheepskin invitation ${secret} ${address} ${nonce}`));
  const number = new DataView(digest.buffer).getBigUint64(0);
  return String(number % 10n ** BigInt(DIGITS)).padStart(DIGITS, '0');
}
