// A student as an office knows them, as plain data.
import type { Account } from '../office/records/account.ts';
import type { Hold } from '../office/records/person.ts';
import type { Listed } from '../office/records/listed.ts';
import type { Order } from '../orders/model.ts';

export type { Account, Hold };

export interface StudentFile {
  serial: string;
  name: string | null;
  /** Oldest first. */
  formerNames: string[];
  /** The date of birth, as 1999-12-31. */
  born: string | null;
  account: Account;
  holds: Hold[];
  /** Oldest first. Of an erased record, only those that are revoked. */
  credentials: Listed[];
  /** Those that were placed with this office from an account that holds one of the credentials. */
  orders: Order[];
  /** When the office erased the record, if it did. Nothing from before then is shown. */
  erasedAt: number | null;
}

/** What an office has told a student of their own record. */
export interface Notice {
  office: string;
  /** The office's chain by name, from the root authority down. */
  issuer: string[];
  holds: Hold[];
  /** The last change of name. A credential whose current revision is older still bears the former one. */
  renamed: { name: string; at: number } | null;
}
