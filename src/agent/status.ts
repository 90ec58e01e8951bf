// The agent's pinned note. Its time is public, and is the sign of life. What it says is the office's.
import * as z from 'zod';
import { equalBytes } from '../base/bytes.ts';
import type { Accreditation } from '../base/model.ts';
import { HOUR_MS } from '../base/time.ts';
import type { Context } from '../context.ts';
import { ALERTS, LEFT_REASONS } from '../formats/agent-words.ts';
import { padded, unlockNote, lockNote, unpadded } from '../formats/sealed-note.ts';
import type { IssuerOptions } from '../office/choosing.ts';
import { agentsOf } from '../office/mail/letters.ts';
import { unlockKeptOffices } from '../office/registrar.ts';
import { workplacesOf } from '../staff/workplaces.ts';
import { execute } from '../sui/execute.ts';
import { officeId } from '../sui/ids.ts';
import { readPinned } from '../sui/notebook.ts';
import { readClock } from '../sui/objects.ts';
import type { AgentSign, AgentStatus, Alert, LeftReason, Round } from './model.ts';
import type { Shift } from './shift.ts';

export const BEAT_MS = HOUR_MS;
const SILENT_AFTER_MS = 3 * BEAT_MS;
const SUBJECT = 'status';
/** An order is named by the start of its ID, so that this many fit into the note. */
const MOST_LEFT = 240;
/** The queue shows these by itself, so they give way first. */
const EVIDENT: LeftReason[] = ['fee_due', 'account_unconfirmed', 'quotes_another', 'hold'];

const schema = z.object({
  alerts: z.array(z.string()),
  left: z.record(z.string(), z.array(z.string())),
});

const shortId = (order: string): string => order.slice(2, 12);

/** Writes nothing if the note says this already, and is recent. */
export async function pinStatus(
  context: Context,
  shift: Shift,
  { alerts, left }: Round,
): Promise<void> {
  const { registrar, agent, own, now } = shift;
  const named = left
    .toSorted((a, b) => Number(EVIDENT.includes(a.reason)) - Number(EVIDENT.includes(b.reason)))
    .slice(0, MOST_LEFT);
  const byReason = [...Map.groupBy(named, ({ reason }) => reason)].map(
    ([reason, all]) => [reason, all.map(({ id }) => shortId(id)).sort()] as const,
  );
  const plain = padded({ alerts, left: Object.fromEntries(byReason) }, 64);

  const pinned = await readPinned(context, own.office.id, agent.number);
  const before = pinned && (await unlockNote([own.keys.records], SUBJECT, pinned.sealed));
  if (before && equalBytes(before, plain) && now < pinned.at + BEAT_MS) return;
  const sealed = await lockNote(own.keys.records, SUBJECT, plain);
  await execute(
    context,
    registrar.signer,
    context.call.pinNote({ actor: registrar.actor, office: own.office.id, sealed }),
  );
}

/** It needs no key. */
export async function readSigns(
  context: Context,
  federation: string,
  office: number,
): Promise<(AgentSign & { sealed?: Uint8Array })[]> {
  const [agents, now] = await Promise.all([
    agentsOf(context, federation, office),
    readClock(context),
  ]);
  const signOf = async ({ number: person, holder: account }: Accreditation) => {
    const pinned = await readPinned(context, officeId(context.config, federation, office), person);
    const isSilent = !pinned || now > pinned.at + SILENT_AFTER_MS;
    return { person, account, seenAt: pinned?.at ?? null, isSilent, sealed: pinned?.sealed };
  };
  return Promise.all(agents.map(signOf));
}

/** Of each agent that works in the signer's offices. */
export async function readStatus(context: Context, options: IssuerOptions): Promise<AgentStatus[]> {
  const all: AgentStatus[] = [];
  for (const registrar of await workplacesOf(context, options)) {
    for (const { sealed, ...sign } of await readSigns(
      context,
      registrar.federation.id,
      registrar.member.number,
    )) {
      const keys =
        sealed && (await unlockKeptOffices(context, registrar, { isReadOnly: true })).keptOffices;
      const plain =
        keys &&
        (await unlockNote(
          keys.map((it) => it.keys.records),
          SUBJECT,
          sealed,
        ));
      const { alerts = [], left = {} } = (plain && unpadded(plain, schema)) ?? {};
      const reasons = Object.keys(LEFT_REASONS) as LeftReason[];
      all.push({
        ...sign,
        alerts: (Object.keys(ALERTS) as Alert[]).filter((it) => alerts.includes(it)),
        reasonFor: (order) => reasons.find((it) => left[it]?.includes(shortId(order))),
      });
    }
  }
  return all;
}
