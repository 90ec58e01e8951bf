// The sponsor's gas coins. Its operator sends SUI in any form, and this keeps it in even parts.
import type { SuiClientTypes } from '@mysten/sui/client';
import type { Keypair } from '@mysten/sui/cryptography';
import { Transaction, TransactionDataBuilder } from '@mysten/sui/transactions';
import { SUI_TYPE_ARG } from '@mysten/sui/utils';
import { hasCode, SheepskinError } from '../../src/common.ts';
import {
  COIN_STORAGE,
  gasPrice,
  readClock,
  readSui,
  rpc,
  send,
  type Context,
  type GasOffer,
} from '../../src/server.ts';
import type { Caps } from '../state/gas-book.ts';
import type { SponsorState, Stub } from '../state/objects.ts';
import { MAX_BUDGET_MIST, refusal } from './vetting.ts';

/** How many students can be signing at one moment. */
const POOL_SIZE = 40;
const LEAST_BALANCE = BigInt(MAX_BUDGET_MIST);
/** A new coin should pay for some dozens of transactions before it is too small. */
const LEAST_NEW_BALANCE = 2n * LEAST_BALANCE;
/** A worn coin is still above this. What is below is dust, of which anyone can send any amount. */
const DUST = LEAST_BALANCE / 2n;
/** Within the 256 coins that may pay for one transaction. */
const MOST_COINS = 200;
/** Ample for turning an address balance into a coin. */
const COLLECTING_UNITS = 5000n;

export interface Sponsor {
  context: Context;
  keypair: Keypair;
  state: Stub<SponsorState>;
  caps: Caps;
}

type Coin = SuiClientTypes.Coin;

export async function offerGas(sponsor: Sponsor): Promise<GasOffer> {
  const { context, keypair, state } = sponsor;
  const [held, now, price] = await Promise.all([
    coinsOf(sponsor),
    readClock(context),
    gasPrice(context),
  ]);
  const free = await state.free(held.filter(isUsable).map(referenceTo), now);
  const isThin = free.length < POOL_SIZE / 2;
  const isTended = isThin && (await tendPool(sponsor));
  const coins = (isTended ? await coinsOf(sponsor) : held).filter(isUsable);
  if (coins.length === 0 && !isTended) throw refusal('its sponsor has run out of SUI');

  const chosen = await state.offer(coins.map(referenceTo), now);
  const coin = coins.find(({ objectId }) => objectId === chosen);
  if (!coin) throw new SheepskinError('rate_limited', 'The sponsor is busy. Try again shortly.');
  return { owner: keypair.toSuiAddress(), coin: referenceTo(coin), price: String(price) };
}

/** Says whether the coins may have changed. */
export async function tendPool(sponsor: Sponsor): Promise<boolean> {
  const isCollected = await collect(sponsor);
  return (await refill(sponsor)) || isCollected;
}

/** A wallet's Send credits the address balance, and only coins can be leased. */
async function collect({ context, keypair }: Sponsor): Promise<boolean> {
  const owner = keypair.toSuiAddress();
  const { inBalance } = await readSui(context, owner);
  const budget = COLLECTING_UNITS * (await gasPrice(context)) + COIN_STORAGE;
  if (inBalance < LEAST_BALANCE + budget) return false;

  const tx = new Transaction();
  tx.setSender(owner);
  // It touches no coin, so it cannot collide with a student's transaction.
  tx.setGasPayment([]);
  tx.setGasBudget(budget);
  const coin = tx.moveCall({
    target: '0x2::coin::redeem_funds',
    typeArguments: [SUI_TYPE_ARG],
    arguments: [tx.withdrawal({ amount: inBalance - budget })],
  });
  tx.transferObjects([coin], owner);
  try {
    const bytes = await rpc(context, () => tx.build({ client: context.sui }));
    await send(context, bytes, [(await keypair.signTransaction(bytes)).signature]);
  } catch (error) {
    // Another request collected it first.
    if (!hasCode(error, 'insufficient_funds')) throw error;
  }
  return true;
}

/** Merges worn coins and party coins into the largest, and splits that to fill the pool. Says whether it did. */
async function refill(sponsor: Sponsor): Promise<boolean> {
  const { context, keypair, state, caps } = sponsor;
  const [coins, now] = await Promise.all([listCoins(sponsor), readClock(context)]);
  const freeIds = await state.free(coins.map(referenceTo), now);
  const free = coins.filter(({ objectId }) => freeIds.includes(objectId));
  const own = free.filter(canPayGas).slice(0, MOST_COINS);
  const sources = own.filter((coin, index) => index === 0 || !isUsable(coin));
  const gifts = free.flatMap(asGift).slice(0, MOST_COINS);
  const total = totalOf([...sources, ...gifts]);
  const missing = POOL_SIZE - own.filter(isUsable).length;
  const count = Math.min(missing, Number(total / LEAST_NEW_BALANCE) - 1);
  if (totalOf(sources) < LEAST_BALANCE || (count <= 0 && gifts.length === 0)) return false;

  const owner = keypair.toSuiAddress();
  const tx = new Transaction();
  tx.setSender(owner);
  tx.setGasPayment(sources.map(referenceTo));
  if (gifts.length > 0)
    tx.mergeCoins(
      tx.gas,
      gifts.map((coin) => tx.sharedObjectRef({ ...coin, mutable: true })),
    );
  if (count > 0) {
    const amounts = Array.from({ length: count }, () => total / BigInt(count + 1));
    const parts = tx.splitCoins(tx.gas, amounts);
    tx.transferObjects(
      amounts.map((_, index) => parts[index]!),
      owner,
    );
  }
  // With the price and the budget set, building asks the node nothing and so cannot go stale.
  tx.setGasPrice(await gasPrice(context));
  tx.setGasBudget(MAX_BUDGET_MIST);
  const bytes = await tx.build();

  const digest = TransactionDataBuilder.getDigestFromBytes(bytes);
  const spent = [...sources, ...gifts].map(referenceTo);
  const lease = { digest, coins: spent, credentials: [], budget: 0, now };
  if ((await state.lease({ ...lease, isVital: false }, caps)) !== 'leased') return false;
  await send(context, bytes, [(await keypair.signTransaction(bytes)).signature]);
  return true;
}

/** Those that can pay for gas, largest first. */
export async function coinsOf(sponsor: Sponsor): Promise<Coin[]> {
  return (await listCoins(sponsor)).filter(canPayGas);
}

/** Largest first, as a node lists them. It reads on past party coins, but never through dust. */
async function listCoins({ context, keypair }: Sponsor): Promise<Coin[]> {
  const request = { owner: keypair.toSuiAddress(), limit: MOST_COINS };
  const coins: Coin[] = [];
  let cursor: string | null = null;
  do {
    const page: SuiClientTypes.ListCoinsResponse = await rpc(context, (signal) =>
      context.sui.core.listCoins({ ...request, cursor, signal }),
    );
    coins.push(...page.objects);
    const isEnough = coins.filter(canPayGas).length >= MOST_COINS;
    cursor = isEnough || BigInt(coins.at(-1)?.balance ?? 0) < DUST ? null : page.cursor;
  } while (cursor);
  return coins.sort((a, b) => Number(BigInt(b.balance) - BigInt(a.balance)));
}

/** Anyone can send a party coin, which a node lists with the others, but which cannot pay for gas. */
function canPayGas({ owner }: Coin): boolean {
  return owner.$kind === 'AddressOwner';
}

/** A party coin that is worth merging. A transaction names it as it would a shared object. */
function asGift(coin: Coin): (Coin & { initialSharedVersion: string })[] {
  if (coin.owner.$kind !== 'ConsensusAddressOwner' || BigInt(coin.balance) < DUST) return [];
  return [{ ...coin, initialSharedVersion: coin.owner.ConsensusAddressOwner.startVersion }];
}

function totalOf(coins: Coin[]): bigint {
  return coins.reduce((sum, { balance }) => sum + BigInt(balance), 0n);
}

/** What it can spend before students are refused. The reserve is the most that can be left over then. */
export function poolOf(
  coins: Coin[],
  inBalance: bigint,
): { spareMist: string; reserveMist: string } {
  const reserve = 2n * LEAST_NEW_BALANCE;
  const balances = [...coins.map(({ balance }) => BigInt(balance)), inBalance];
  const asTheyAre = balances
    .filter((balance) => balance > LEAST_BALANCE)
    .reduce((sum, balance) => sum + balance - LEAST_BALANCE, 0n);
  const onceMerged = totalOf(coins) - reserve;
  const spare = onceMerged > asTheyAre ? onceMerged : asTheyAre;
  return { spareMist: String(spare), reserveMist: String(reserve) };
}

export function isUsable({ balance }: Coin): boolean {
  return BigInt(balance) >= LEAST_BALANCE;
}

function referenceTo({ objectId, version, digest }: Coin): GasOffer['coin'] {
  return { objectId, version, digest };
}
