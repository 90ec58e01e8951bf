import type { Context } from '../context.ts';
import type { IssuerOptions } from '../office/choosing.ts';
import type { AgentSign, AgentStatus, Mail, Round } from './model.ts';
import { readOutbox, sendAgain, type SendOptions } from './outbox.ts';
import { runRound } from './round.ts';
import type { RoundOptions } from './shift.ts';
import { readSigns, readStatus } from './status.ts';

export type * from './model.ts';
export type { RoundOptions, SendOptions };

/** `client.agent`: the office's routine, and what its people see of that. */
export class Agent {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  /** For the agent's own key. Give the client a durable `journal`, or a message that was under way is left in doubt. */
  round(options: RoundOptions): Promise<Round> {
    return runRound(this.#context, options);
  }

  /** When each of an office's agents was last at work. That is public, so it needs no key. */
  async signs({
    federation,
    office,
  }: {
    federation: string;
    office: number;
  }): Promise<AgentSign[]> {
    const signs = await readSigns(this.#context, federation, office);
    return signs.map(({ person, account, seenAt, isSilent }) => ({
      person,
      account,
      seenAt,
      isSilent,
    }));
  }

  /** Empty for an office that has no agent. */
  status(options: IssuerOptions): Promise<AgentStatus[]> {
    return readStatus(this.#context, options);
  }

  /** What was left to be mailed, and what became of it. */
  outbox(options: IssuerOptions): Promise<Mail[]> {
    return readOutbox(this.#context, options);
  }

  /** Leaves an address for a credential that is issued already, and its claim link if it has one. */
  send(options: SendOptions): Promise<{ hasLink: boolean }> {
    return sendAgain(this.#context, options);
  }
}
