import { parseAddress } from '../base/input.ts';
import type { Accreditation } from '../base/model.ts';
import type { Context } from '../context.ts';
import { capacitiesOf, federationOf, type InFederation } from '../institution/capacities.ts';
import { Directory } from '../institution/directory.ts';
import { previewAct, type EffectOptions, type Effects } from '../institution/effects.ts';
import type { GovernOptions } from '../institution/federation.ts';
import { rehearseAccreditation, type AccreditOptions } from '../institution/hierarchy.ts';
import { undo, type UndoOptions } from '../institution/undo.ts';
import { priceNextTerm } from '../renewal/forecast.ts';
import type { Cost } from '../walrus/funds.ts';
import type { Settings } from '../worker-api/settings.ts';
import { readBalance, readPrices, topUp, type Prices, type TopUpOptions } from './budget.ts';
import type { Outlook } from './concerns.ts';
import { handOver, type HandOverOptions } from './handing-over.ts';
import { Invitations } from './invitations.ts';
import { readOutlook, remedy, type OutlookOptions, type RemedyOptions } from './outlook.ts';
import {
  findUnfinished,
  readSettings,
  readUpkeep,
  saveSettings,
  setUp,
  type SetUpOptions,
  type UnfinishedSetUp,
  type Upkeep,
} from './site.ts';
import { readUsage, type Usage, type UsageOptions } from './usage.ts';

export type { Branch, Directory } from '../institution/directory.ts';
export type { EffectOptions, Effects, MemberAct } from '../institution/effects.ts';
export { standardProperties } from '../institution/standard-properties.ts';
export type { UndoOptions } from '../institution/undo.ts';
export type { Branding, Settings } from '../worker-api/settings.ts';
export type { LapseCause } from '../renewal/forecast.ts';
export type { Concern, Outlook } from './concerns.ts';
export type { OutlookOptions, RemedyOptions } from './outlook.ts';
export { costOf, enoughFor, lackOf, type Prices, type TopUpOptions } from './budget.ts';
export type { HandOverOptions } from './handing-over.ts';
export type { Invitation } from './invitations.ts';
export type { SetUpOptions, UnfinishedSetUp, Upkeep } from './site.ts';
export type { RetiredOffice } from './retired.ts';
export type { MonthlyUsage, Usage, UsageOptions, UsageProgress } from './usage.ts';
export { usageCsv } from './usage-csv.ts';

/** What running a university takes, beyond the acts on its members. */
export class Administration {
  readonly #context: Context;
  readonly invitations: Invitations;

  constructor(context: Context) {
    this.#context = context;
    this.invitations = new Invitations(context);
  }

  /** Creates the deployment's first federation, and has its worker trust it. Returns the ID. */
  setUp(options: SetUpOptions): Promise<string> {
    return setUp(this.#context, options);
  }

  /** What that account's interrupted `setUp` has put on chain, if this journal knows of any. */
  unfinishedSetUp({ address }: { address: string }): Promise<UnfinishedSetUp | null> {
    return findUnfinished(this.#context, address);
  }

  /** What an address can accredit under, humblest first. Null stands for the cap. */
  async capacities(options: InFederation & { address: string }): Promise<(Accreditation | null)[]> {
    const federation = federationOf(this.#context, options);
    const all = await capacitiesOf(this.#context, parseAddress(options.address), federation);
    return all.map(({ member }) => member).filter((member) => member?.right !== 'attest');
  }

  /** A federation's members, to read a page at a time. */
  directory(options: InFederation = {}): Promise<Directory> {
    return Directory.open(this.#context, options);
  }

  /** Throws what `accredit` would, before anyone is invited. It signs nothing. */
  rehearseAccreditation(options: Omit<AccreditOptions, 'holder'>): Promise<void> {
    return rehearseAccreditation(this.#context, options);
  }

  /** Gives the federation's cap away. The signer's accreditations and the worker's `administrator` stay. */
  handOver(options: HandOverOptions): Promise<{ cap: string }> {
    return handOver(this.#context, options);
  }

  /** What an act on a member would do, and to how many credentials. */
  preview(options: EffectOptions): Promise<Effects> {
    return previewAct(this.#context, options);
  }

  /** Takes what a compromised key did out of many credentials. It checks all before it changes any. */
  undo(options: GovernOptions & UndoOptions): Promise<void> {
    return undo(this.#context, options);
  }

  /** About what a diploma costs today, if that address pays. */
  prices(options: InFederation & { address: string }): Promise<Prices> {
    return readPrices(this.#context, options);
  }

  balance(address: string): Promise<Cost> {
    return readBalance(this.#context, address);
  }

  topUp(options: TopUpOptions): Promise<void> {
    return topUp(this.#context, options);
  }

  /** How the worker's renewal stands, and the accounts that it spends from. */
  upkeep(): Promise<Upkeep> {
    return readUpkeep(this.#context);
  }

  /** What that account needs to give everything that is stored today one more term. */
  renewalCost({ address }: { address: string }): Promise<Cost> {
    return priceNextTerm(this.#context, parseAddress(address));
  }

  /** What will stop or be lost in the next 90 days, below that address and in the site's own accounts. */
  outlook(options: OutlookOptions): Promise<Outlook> {
    return readOutlook(this.#context, options);
  }

  /** Pays what puts one of an outlook's concerns right, at the price that was quoted. Safe to repeat. */
  remedy(options: RemedyOptions): Promise<{ isPaid: boolean }> {
    return remedy(this.#context, options);
  }

  /** What offices have issued and spent by month, and what retired ones hold. It reads every credential. */
  usage(options: UsageOptions = {}): Promise<Usage> {
    return readUsage(this.#context, options);
  }

  settings(): Promise<Settings> {
    return readSettings(this.#context);
  }

  /** Only for the worker's `administrator`. */
  saveSettings(options: Settings & Pick<GovernOptions, 'signer'>): Promise<Settings> {
    return saveSettings(this.#context, options);
  }
}
