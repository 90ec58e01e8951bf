// What an outlook says. It is plain data, which a page or a program puts into its own words.
import type { ArchiveStatus } from '../archive/index.ts';
import type { StaffRole } from '../base/model.ts';
import type { LapseCause } from '../renewal/forecast.ts';
import type { Cost } from '../walrus/funds.ts';

/** Documents that the worker's renewal will not save. The remedy renews them at once. */
export interface StorageEnding {
  reason: 'storage_ending';
  /** The credentials, one for each document. */
  ids: string[];
  firstEnd: number;
  causes: LapseCause[];
  /** When the remedy has their storage end. */
  renewedUntil: number;
  /** What the payer must hold for the remedy, with its fees. Null if Walrus sells no more time yet. */
  cost: Cost | null;
}

export interface StorageEnded {
  reason: 'storage_ended';
  ids: string[];
  firstEnd: number;
  cost: null;
}

export interface Payment {
  to: string;
  amount: Cost;
}

export interface SponsorShort {
  reason: 'sponsor_empty' | 'sponsor_low';
  /** About how many graduates it can still pay for, and how many more the remedy pays for. */
  graduates: number;
  adds: number;
  payments: Payment[];
  cost: Cost;
}

export interface IssuerPayment extends Payment {
  office: number;
  /** Null in an office of one. */
  role: StaffRole | null;
}

export interface IssuersEmpty {
  reason: 'issuers_empty';
  /** Each is brought up to about so many diplomas, in a class or one at a time. */
  diplomas: { inClass: number; alone: number };
  payments: IssuerPayment[];
  cost: Cost;
}

export type Concern = StorageEnding | StorageEnded | SponsorShort | IssuersEmpty;

export type OutlookPart = 'storage' | 'sponsor' | 'issuers' | 'balance' | 'archive';

export interface Outlook {
  /** How far it looks. */
  days: number;
  /** `lacks` is what the account must be sent before it can pay for that remedy. */
  concerns: (Concern & { lacks: Cost | null })[];
  archive: ArchiveStatus | null;
  /** What could not be read. All is well only if this is empty too. */
  unchecked: { part: OutlookPart; message: string }[];
  /** Set if there are more issuing accounts than one look reads: how many it read. */
  issuersRead: number | null;
}
