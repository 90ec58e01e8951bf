// Finishes the recoveries whose 7 days have passed. Anyone may, so the sponsor only brings the gas.
import { TransactionDataBuilder } from '@mysten/sui/transactions';
import { SheepskinError, type Credential } from '../../src/common.ts';
import {
  ExecutionFailure,
  followUpgrades,
  isRecovering,
  prepare,
  readClock,
  readListedRecoveries,
  recoveryDueAt,
  recoveryStep,
  transactionOf,
  type Commands,
} from '../../src/server.ts';
import { overLimit, sendLeased } from './cosign.ts';
import { offerGas, type Sponsor } from './pool.ts';

/** Each takes about ten of the requests that Cloudflare allows a run. The rest wait for the next. */
const MOST_PER_RUN = 40;

export async function finishRecoveries(sponsor: Sponsor): Promise<void> {
  const { context } = sponsor;
  const [now] = await Promise.all([readClock(context), followUpgrades(context)]);
  const lists = context.config.federations.map((id) => readListedRecoveries(context, id));
  const listed = (await Promise.all(lists)).flat();
  const due = listed
    .filter(isRecovering)
    .filter(({ recovery }) => (recoveryDueAt(recovery) ?? Infinity) <= now);
  const finishing = (it: Credential): Commands =>
    recoveryStep(context, { isMigrated: true }, it, context.call.finishRecovery(it));
  const jobs = [
    ...due.map((it) => [it.id, finishing(it)] as const),
    // Those that were vetoed, or that a student finished, only leave the list.
    ...listed
      .filter((it) => !isRecovering(it))
      .map((it) => [it.id, context.call.noteRecovery(it)] as const),
  ];

  let sent = 0;
  const failures: unknown[] = [];
  for (const [id, commands] of jobs) {
    if (sent + failures.length >= MOST_PER_RUN) break;
    try {
      await payFor(sponsor, id, commands, now);
      sent++;
    } catch (error) {
      // Move refuses one that a compromised key had a part in. That is no fault of this run.
      if (!(error instanceof ExecutionFailure && error.code === 'wrong_state'))
        failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}

/** On a leased coin and within the day's budget, like a student's own call. */
async function payFor(
  sponsor: Sponsor,
  id: string,
  commands: Commands,
  now: number,
): Promise<void> {
  const { context, keypair, state, caps } = sponsor;
  const buildOn = await prepare(context, transactionOf(commands, keypair.toSuiAddress()));
  const offer = await offerGas(sponsor);
  const bytes = buildOn(offer);
  const digest = TransactionDataBuilder.getDigestFromBytes(bytes);
  const budget = Number(TransactionDataBuilder.fromBytes(bytes).gasData.budget);
  const lease = { digest, coins: [offer.coin], credentials: [id], budget, isVital: true, now };
  const outcome = await state.lease(lease, caps);
  if (outcome === 'coin_taken') throw new SheepskinError('rate_limited', 'The coin was taken.');
  if (outcome !== 'leased') throw overLimit(outcome);
  await sendLeased(sponsor, digest, bytes, []);
}
