// What will stop or be lost unless an administrator acts, and the payment that prevents each.
import type { Signer } from '@mysten/sui/cryptography';
import { Archive } from '../archive/index.ts';
import { messageOf, SheepskinError } from '../base/errors.ts';
import { parseAddress } from '../base/input.ts';
import type { Context } from '../context.ts';
import { capacitiesOf, federationOf, type InFederation } from '../institution/capacities.ts';
import { Directory } from '../institution/directory.ts';
import { officesBelow } from '../institution/reach.ts';
import { OUTLOOK_DAYS } from '../renewal/forecast.ts';
import { atOneMoment, forOneAction } from '../sui/once.ts';
import { lookAtIssuers, lookAtSponsor, type Purview } from './accounts-outlook.ts';
import { lackOf, pay, readBalance, readPrices } from './budget.ts';
import type { Concern, Outlook, OutlookPart } from './concerns.ts';
import { readUpkeep } from './site.ts';
import { lookAtStorage, renewEnding } from './storage-outlook.ts';

export type OutlookOptions = InFederation & { address: string };
export type RemedyOptions = InFederation & { signer: Signer; concern: Concern };

/** A part that cannot be read is named in `unchecked`, and the others are still judged. */
export async function readOutlook(given: Context, options: OutlookOptions): Promise<Outlook> {
  const context = atOneMoment(forOneAction(given));
  const payer = parseAddress(options.address);
  const unchecked: Outlook['unchecked'] = [];
  const look = <T>(part: OutlookPart, read: () => Promise<T>): Promise<T | null> =>
    read().catch((error: unknown) => {
      unchecked.push({ part, message: messageOf(error) });
      return null;
    });

  const purview = purviewOf(context, options);
  const prices = readPrices(context, options);
  const upkeep = context.config.worker ? readUpkeep(context) : undefined;
  const [storage, sponsor, issuers, held, archive] = await Promise.all([
    look('storage', async () => {
      const [{ offices }, report] = await Promise.all([purview, upkeep?.catch(() => undefined)]);
      const ids = new Set(offices.map(({ id }) => id));
      return lookAtStorage(context, { payer, offices: ids }, report?.renewal ?? null);
    }),
    upkeep &&
      look('sponsor', async () => lookAtSponsor(context, ...(await Promise.all([upkeep, prices])))),
    look('issuers', async () => {
      const [below, today] = await Promise.all([purview, prices]);
      return lookAtIssuers(context, { ...below, payer }, today);
    }),
    look('balance', () => readBalance(context, payer)),
    look('archive', async () => {
      const isWhole = (await purview).tops.includes(null);
      return new Archive(context).status(isWhole ? {} : { account: payer });
    }),
  ]);
  const concerns = [...(storage ?? []), ...(sponsor ?? []), ...(issuers?.concerns ?? [])];
  return {
    days: OUTLOOK_DAYS,
    concerns: concerns.map((concern) => {
      const lacks = held && concern.cost && lackOf(held, concern.cost);
      return { ...concern, lacks: lacks && lacks.sui + lacks.wal > 0n ? lacks : null };
    }),
    archive,
    unchecked,
    issuersRead: issuers?.issuersRead ?? null,
  };
}

/** It looks again first, and pays only those that are still in need and in force. */
export async function remedy(
  context: Context,
  options: RemedyOptions,
): Promise<{ isPaid: boolean }> {
  const { signer, concern } = options;
  if (concern.reason === 'storage_ending')
    return { isPaid: await renewEnding(context, signer, concern) };
  if (concern.reason === 'storage_ended')
    throw new SheepskinError('invalid_input', 'Ended storage is brought back from an archive.');

  const payer = signer.toSuiAddress();
  const own = { federation: options.federation, address: payer };
  const isSponsor = concern.reason !== 'issuers_empty';
  const isPaid = await pay(
    context,
    signer,
    ['remedy', isSponsor, ...concern.payments.map(({ to }) => to)],
    async () => {
      const prices = await readPrices(context, own);
      const [fresh] = isSponsor
        ? await lookAtSponsor(context, await readUpkeep(context), prices)
        : (await lookAtIssuers(context, { ...(await purviewOf(context, own)), payer }, prices))
            .concerns;
      return concern.payments.filter(({ to }) => fresh?.payments.some((it) => it.to === to));
    },
  );
  return { isPaid };
}

/** Whoever administers the site looks after all of it, with or without a place in the federation. */
async function purviewOf(context: Context, options: OutlookOptions): Promise<Purview> {
  const [federation, address] = [federationOf(context, options), parseAddress(options.address)];
  const [directory, capacities] = await Promise.all([
    Directory.open(context, { federation }),
    capacitiesOf(context, address, federation),
  ]);
  const own = capacities
    .filter(({ member }) => member?.right !== 'attest')
    .map(({ member }) => member?.number ?? null);
  const isWhole = own.includes(null) || context.config.worker?.administrator === address;
  const tops = isWhole ? [null] : own;
  return { directory, tops, offices: await officesBelow(context, directory, tops) };
}
