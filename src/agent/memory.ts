// What one agent remembers between rounds. It has IDs and digests, and nothing personal. What it has
// done is on chain, so losing this costs a full round, and leaves the last messages in doubt.
import { toHex } from '@mysten/sui/utils';
import type { Actor } from '../sui/calls/arguments.ts';
import type { Alert, Delivery, Round } from './model.ts';
import { fromUtf8, randomBytes, concat, utf8 } from '../base/bytes.ts';
import { checkVersion } from '../base/version.ts';
import type { Context } from '../context.ts';

const FORMAT = 1;

/** A `Cost`, as JSON can hold it. */
export type Amounts = Record<'sui' | 'wal', string>;

export interface Memory {
  /** By key, the mark with which it took a message on. */
  marks: Record<string, string>;
  /** The messages that it has begun, and not yet reported on chain. */
  outcomes: Record<string, Exclude<Delivery['status'], 'deferred'>>;
  /** The entry in the day's spending for a run that has not ended, and the balances when that began. */
  counted?: { key: string; mark: string; cost: Amounts; balances?: Amounts };
  /** When it last read every credential, and whether their storage was ending. */
  looked: { at: number; isStorageEnding: boolean };
  toldOfficeAt: number;
  /** By counter, how many of its declined orders have been told of. */
  declined: Record<string, number>;
  /** Left out while the next round has work to do whatever happens. */
  rest?: Rest;
}

/** There is nothing to do until one of these objects changes, or until that time. */
export interface Rest {
  versions: Record<string, string | null>;
  until: number;
  /** What the agent was given. */
  settings: string;
  office: string;
  actor: Actor & { accreditation: number };
  left: Round['left'];
  alerts: Alert[];
}

/** Tells this computer's entries in the book from another's. It is new each time, as a computer may be a copy. */
export function newMark(): string {
  return toHex(randomBytes(6));
}

export async function recall({ journal }: Context, account: string): Promise<Memory> {
  const saved = await journal.get(`agent-${account}`);
  if (saved) {
    checkVersion("agent's memory", saved[0], FORMAT);
    return JSON.parse(fromUtf8(saved.subarray(1))) as Memory;
  }
  return {
    marks: {},
    outcomes: {},
    looked: { at: 0, isStorageEnding: false },
    toldOfficeAt: 0,
    declined: {},
  };
}

export function remember({ journal }: Context, account: string, memory: Memory): Promise<void> {
  return journal.set(
    `agent-${account}`,
    concat(Uint8Array.of(FORMAT), utf8(JSON.stringify(memory))),
  );
}
