// An agent at work in its office, for one round.
import type { Signer } from '@mysten/sui/cryptography';
import type { Accreditation, Office } from '../base/model.ts';
import type { BatchListener, Pool } from '../office/pipeline/index.ts';
import type { Memory } from './memory.ts';
import type { Mailer, TranscriptSource } from './model.ts';
import { counterId, findCounters } from '../orders/chain.ts';
import type { Kept } from '../orders/counters.ts';
import { SheepskinError } from '../base/errors.ts';
import type { Context } from '../context.ts';
import type { Examiner } from '../documents/previews.ts';
import { onlyOne } from '../institution/capacities.ts';
import type { OpenedSecret } from '../institution/office-secrets.ts';
import type { IssuerOptions } from '../office/choosing.ts';
import { unlockOwnOffice } from '../office/own-office.ts';
import { type Registrar, unlockKeptOffices } from '../office/registrar.ts';
import { workplacesOf } from '../staff/workplaces.ts';
import type { Cost } from '../walrus/funds.ts';

export interface RoundOptions extends IssuerOptions, BatchListener {
  signer: Signer;
  /** Without it, every order is left for a person. */
  transcripts?: TranscriptSource;
  /** Without it, messages wait. */
  mailer?: Mailer;
  /** The most to spend on orders in one day of the chain's, in UTC. Defaults to 25 SUI and 25 WAL. */
  dailyLimit?: Partial<Cost>;
  examiner?: Examiner;
  /** Gives the threads for that many documents. */
  poolFor?: (documents: number) => Pool | undefined;
  /** Stops at the next step. The next round takes up the work. */
  signal?: AbortSignal;
}

export interface Shift {
  options: RoundOptions;
  registrar: Registrar;
  agent: Accreditation;
  keptOffices: OpenedSecret[];
  /** Each of those once, however many secrets it has. */
  offices: Office[];
  own: OpenedSecret;
  counters: Kept[];
  now: number;
  memory: Memory;
  /** Makes `memory` durable. */
  save: () => Promise<void>;
}

export async function beginShift(
  context: Context,
  options: RoundOptions,
  kept: Pick<Shift, 'memory' | 'save' | 'now'>,
): Promise<Shift> {
  const registrar = onlyOne(await workplacesOf(context, options));
  const agent = registrar.member.person;
  if (agent?.role !== 'agent') {
    const message =
      'This account is no agent. A server needs a key of its own, which `staff add --role agent` adds.';
    throw new SheepskinError('not_authorized', message);
  }
  const { keptOffices: read } = await unlockKeptOffices(context, registrar);
  const own = await unlockOwnOffice(context, registrar, read);
  const keptOffices = [...new Set([own, ...read])];

  const offices = [...new Map(keptOffices.map(({ office }) => [office.id, office])).values()];
  const found = context.config.orders
    ? await findCounters(
        context,
        offices.map(({ id }) => counterId(context, id)),
      )
    : [];
  const counters = found.map((counter) => ({
    registrar,
    counter,
    office: offices.find(({ id }) => id === counter.office)!,
  }));
  return { options, registrar, agent, keptOffices, offices, own, counters, ...kept };
}
