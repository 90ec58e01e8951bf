// A registrar's side of the money: the fee, the registry, withdrawing and tidying up.
import { normalizeStructTag, parseStructTag, toHex } from '@mysten/sui/utils';
import { randomBytes } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import { parseAddress, parseId, parseLabel } from '../base/input.ts';
import type { Office } from '../base/model.ts';
import type { Context } from '../context.ts';
import { officesKeptBy } from '../institution/offices.ts';
import { chooseRegistrar, chosenRegistrars, type IssuerOptions } from '../office/choosing.ts';
import { unlockOwnOffice } from '../office/own-office.ts';
import type { Registrar } from '../office/registrar.ts';
import { ExecutionFailure } from '../sui/aborts.ts';
import { executeOnce } from '../sui/at-most-once.ts';
import { eventOf, execute, type Commands } from '../sui/execute.ts';
import { officeId } from '../sui/ids.ts';
import { fieldsOf } from '../sui/lists.ts';
import { readObjects } from '../sui/objects.ts';
import { groupsOf } from '../sui/parts.ts';
import { rpc } from '../sui/rpc.ts';
import { PaymentRecordField, Withdrawn, type StoredCounter } from './bcs.ts';
import { CounterCalls, deletePaymentRecord } from './calls.ts';
import { counterId, findCounters, ordersType } from './chain.ts';
import { describeCounter, hasStolenTerms } from './describe.ts';
import type { Cashier, Counter, Money } from './model.ts';
import { coinTypeOf, parseCoinType, parsePrice, toMoney } from './money.ts';

/** In characters, of which Move allows three bytes each. */
export const CASHIER_LIMITS = { price: 40, instructions: 500 } as const;

const DEFAULT_RECORD_EPOCHS = 30;
/** Two commands and one dynamic field each, well within Sui's limits. */
const RECORDS_PER_TRANSACTION = 200;

export interface CounterOptions extends IssuerOptions {
  /** Text counts whole coins, a bigint the smallest unit. 0 is free, and null closes the counter. */
  fee?: string | bigint | null;
  /** `SUI`, `WAL` or a coin's type. Defaults to the coin of the present fee, then to SUI. */
  coin?: string;
  /** Bills the orders that are not paid in coins. With a `fee` of 0, that is all of them. */
  cashier?: Cashier | null;
  /** Who gets each fee at once. Null, the default, leaves fees in the registry until withdrawn. */
  payee?: string | null;
  /** Sui epochs until a payment's record may be cleared. Defaults to 30. */
  recordEpochs?: number;
  /** For a new counter's registry. It is public, and taken once across the whole network. */
  registryName?: string;
}

export interface KeeperOptions extends IssuerOptions {
  /** Which office, where the signer keeps several that have counters. */
  office?: string;
}

export interface Kept {
  registrar: Registrar;
  office: Office;
  counter: StoredCounter;
}

/** Creates the counter and its registry if need be. What is not given stays as it is, unless a stolen key set it. */
export async function setUp(context: Context, given: CounterOptions): Promise<Counter> {
  const { registrar } = await chooseRegistrar(context, given);
  const { actor, federation, member } = registrar;
  const office = officeId(context.config, federation.id, member.number);
  const id = counterId(context, office);
  const [existing] = await findCounters(context, [id]);
  const options =
    existing && member.person ? await withoutStolenTerms(context, existing, given) : given;
  checkSettings(options, existing);

  const coinType = parseCoinType(context, options.coin ?? presentCoin(existing));
  const { fee, payee = existing?.till.payee ?? null } = options;
  const price = fee === undefined || fee === null ? fee : await parsePrice(context, fee, coinType);
  const settings = {
    payee: payee === null ? null : parseAddress(payee),
    recordEpochs:
      options.recordEpochs ?? Number(existing?.till.recordEpochs ?? DEFAULT_RECORD_EPOCHS),
  };
  const cashier = options.cashier && {
    price: parseLabel('price', options.cashier.price, CASHIER_LIMITS.price),
    instructions: parseLabel(
      'way to pay',
      options.cashier.instructions,
      CASHIER_LIMITS.instructions,
    ),
  };
  // A name that nobody can foresee is one that nobody can take first.
  const name = options.registryName ?? `sheepskin-${toHex(randomBytes(12))}`;

  if (!existing) await unlockOwnOffice(context, registrar);
  await execute(context, options.signer, (tx) => {
    const calls = new CounterCalls(context, tx, { federation: federation.id, office });
    const site = existing ? calls.site(existing) : calls.create(actor, name);
    if (price !== undefined) calls.setFee(site, actor, price);
    if (cashier !== undefined) calls.setCashier(site, actor, cashier);
    calls.configure(site, actor, settings);
    if (!existing) calls.share(site);
  });
  const [counter] = await findCounters(context, [id]);
  if (counter) return describeCounter(context, counter);
  throw new SheepskinError('sui_unavailable', 'The Sui node does not show the new counter yet.');
}

export async function withdraw(
  context: Context,
  options: KeeperOptions & { coin?: string; to?: string },
): Promise<Money> {
  const { signer } = options;
  const to = options.to === undefined ? signer.toSuiAddress() : parseAddress(options.to);
  const { registrar, counter } = await oneKept(context, options);
  const coinType = parseCoinType(context, options.coin ?? presentCoin(counter));
  const commands: Commands = (tx) => {
    const calls = new CounterCalls(context, tx, counter);
    tx.transferObjects([calls.withdraw(calls.site(counter), registrar.actor, coinType)], to);
  };
  const executed = await executeOnce(
    context,
    signer,
    ['withdraw', counter.id, coinType, to],
    commands,
  ).catch((cause: unknown) => {
    // Payment Kit's own words say nothing to a registrar whose students all pay the cashier.
    if (!(cause instanceof ExecutionFailure && cause.abort === 'ERegistryBalanceDoesNotExist'))
      throw cause;
    const message =
      'There is nothing to withdraw: no fee has been held for this office in that coin.';
    throw new SheepskinError('wrong_state', message, { cause });
  });
  return toMoney(context, eventOf(executed, ordersType(context, 'counter::Withdrawn'), Withdrawn));
}

/** Returns how many records were deleted. Their storage rebate goes to the signer. */
export async function clearExpired(context: Context, options: KeeperOptions): Promise<number> {
  const { till } = (await oneKept(context, options)).counter;
  const [fields, { systemState }] = await Promise.all([
    fieldsOf(context, till.registry),
    rpc(context, (signal) => context.sui.core.getCurrentSystemState({ signal })),
  ]);
  const keys = fields.filter(({ name }) => name.type.includes('::payment_kit::PaymentKey<'));
  const records = await readObjects(
    context,
    keys.map(({ fieldId }) => fieldId),
  );
  const expired = records.flatMap((field, index) => {
    const record = field && PaymentRecordField.parse(field.content);
    if (!record || BigInt(record.epoch) + BigInt(till.recordEpochs) > BigInt(systemState.epoch)) {
      return [];
    }
    const coinType = normalizeStructTag(parseStructTag(keys[index]!.name.type).typeParams[0]!);
    return [{ ...record.key, coinType }];
  });
  for (const some of groupsOf(expired, RECORDS_PER_TRANSACTION)) {
    await execute(context, options.signer, (tx) => {
      for (const record of some) {
        deletePaymentRecord(context, tx, till.registry, record);
      }
    });
  }
  return expired.length;
}

/** The counters of the signer's own offices, and of those that they have inherited. */
export async function keptCounters(context: Context, options: KeeperOptions): Promise<Kept[]> {
  const wanted = options.office === undefined ? undefined : parseId(options.office);
  const kept = new Map<string, Kept>();
  // The newest accreditation comes last, so it wins where one account has succeeded itself.
  const registrars = await chosenRegistrars(context, options);
  for (const registrar of registrars.toSorted((a, b) => a.member.number - b.member.number)) {
    for (const office of await officesKeptBy(context, registrar, registrar.member.number)) {
      if (wanted !== undefined && wanted !== office.id) continue;
      const [counter] = await findCounters(context, [counterId(context, office.id)]);
      if (counter) kept.set(office.id, { registrar, office, counter });
    }
  }
  return [...kept.values()];
}

export async function oneKept(context: Context, options: KeeperOptions): Promise<Kept> {
  const kept = await keptCounters(context, options);
  if (kept.length === 1) return kept[0]!;
  if (kept.length === 0) {
    const which = options.office ? 'the office' : 'an office';
    const message = `${options.signer.toSuiAddress()} does not keep ${which} that takes these orders.`;
    throw new SheepskinError('not_authorized', message);
  }
  const offices = kept.map(({ office }) => office.id).join(', ');
  throw new SheepskinError('invalid_input', `Say which office is meant: ${offices}.`);
}

/** Nothing is kept of terms that a thief has had a hand in. */
async function withoutStolenTerms(
  context: Context,
  counter: StoredCounter,
  given: CounterOptions,
): Promise<CounterOptions> {
  if (!(await hasStolenTerms(context, counter))) return given;
  if (given.fee !== undefined)
    return { ...given, payee: given.payee ?? null, cashier: given.cashier ?? null };
  const message =
    "A stolen key changed this office's terms. Give the fee again, with any cashier and payee.";
  throw new SheepskinError('invalid_input', message);
}

function checkSettings(options: CounterOptions, existing: StoredCounter | undefined): void {
  const { fee, coin, recordEpochs = 0, registryName } = options;
  const problem = [
    !existing &&
      (fee ?? null) === null &&
      'This office has no counter yet. Give a fee, or 0 for none.',
    coin !== undefined && (fee ?? null) === null && 'Give the fee together with its coin.',
    existing && registryName !== undefined && 'This office already has its registry.',
    /[^ -~]/.test(registryName ?? '') && "A registry's name is made of a to z, 0 to 9 and hyphens.",
    !(Number.isSafeInteger(recordEpochs) && recordEpochs >= 0) && 'Records last whole epochs.',
  ].find((message) => typeof message === 'string');
  if (problem) throw new SheepskinError('invalid_input', problem);
}

function presentCoin(counter: StoredCounter | undefined): string | undefined {
  return counter?.fee ? coinTypeOf(counter.fee) : undefined;
}
