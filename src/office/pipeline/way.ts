// What a way in tells the pipeline: who issues, to whom, and from which files. It checks none of it.
import type { Signer } from '@mysten/sui/cryptography';
import type { Credential } from '../../base/model.ts';
import type { Claims, Statement } from '../../claims/statements.ts';
import type { Examiner } from '../../documents/previews.ts';
import type { UnlockedOffice } from '../../institution/office-secrets.ts';
import type { OwnershipOptions, Recipient } from '../../roster/ownership.ts';
import type { Problems } from '../../roster/problems.ts';
import type { Thunk } from '../../sui/calls/arguments.ts';
import type { Issuance } from '../../sui/calls/institution.ts';
import type { BadgeOption } from '../badges.ts';
import type { Importing } from '../importing.ts';
import type { Registrar } from '../registrar.ts';
import type { DocumentInput } from '../revisions.ts';
import type { Drawing } from '../../formats/office-copy.ts';

/** What every way in takes. */
export interface IssuingOptions extends Importing, BadgeOption, OwnershipOptions {
  signer: Signer;
  /** How many Walrus epochs to store for. Defaults to `walrus.epochs`. */
  epochs?: number;
  /** Defaults to the client's. */
  examiner?: Examiner;
  /** The text of each page of a PDF, where there is no examiner. A merged PDF is split by it. */
  readText?: (document: { bytes: Uint8Array; mediaType: string }) => Promise<string[]>;
}

/** How a new credential stands to its student's others of that kind. */
export interface AwardOptions {
  /** Tells them apart, as two degrees. It is never readable on chain. */
  program?: string;
  /** Issues the next, such as a term's transcript. The earlier ones stay genuine as of their dates. */
  update?: boolean;
  /** The degree that this translates or supplements: its ID, or its kind. It is sanctioned with that. */
  belongsTo?: string;
  /** A registrar's word that this is not their revoked credential over again. */
  despiteRevoked?: boolean;
}

export interface Way extends Omit<AwardOptions, 'program'> {
  registrar: Registrar;
  kind: string;
  /** One document, and no roster. */
  isAlone: boolean;
  /** With nobody to see a warning, a row that has one is left out, like one that has a problem. */
  isUnattended?: boolean;
  /** Leaves each row's address, with its claim link, for the office's agent to mail. */
  sends?: boolean;
  /** Whether a credential that exists, and differs, is corrected. */
  amends?: boolean;
  /** For every student whose document and row do not give that claim. */
  claims?: Claims;
  /** Claims that Move has already accepted from this registrar. */
  checked?: Statement[];
  submissions(keptOffices: UnlockedOffice[], problems: Problems): Promise<Submission[]>;
}

/** One student's document, as it was asked for. */
export interface Submission extends Recipient {
  email?: string | null;
  /** Null for a claim link. If left out, it is the account that the office has confirmed. */
  address?: string | null;
  /** Makes a claim link only for a student who has no such account. */
  orLink?: boolean;
  program?: string | null;
  /** If nobody said that its column is the program. */
  isProgramAssumed?: boolean;
  born?: string | null;
  /** Left out where that is already listed as a problem. */
  source?: Source;
  claims: Claims;
  /** Makes the name a claim too, where the office can seal it. */
  claimsName?: boolean;
  /** Claims that an amendment removes. */
  drop?: string[];
  /** The number of a revision to make even if nothing differs. */
  forced?: number;
  /** The earlier credential, where the serial need not lead to it. */
  credential?: Credential;
  order?: Ordered;
}

/** A file that is read when it is needed: to be checked, and again to be sealed. */
export interface Source {
  path: string;
  /** Defaults to the last part of the path. */
  name?: string;
  mediaType?: string;
  /** A document that is made on demand has none until it is read. */
  size?: number;
  /** Its first and last page in a merged PDF. */
  pages?: [number, number];
  /** What it says, if that is known already. */
  text?: string[];
  /** For a document that a form gives, so that the office can draw it again. */
  drawing?: Required<Drawing> & { digest: string };
  /** Whether it shows the address at which it is checked. Without that, `read` gives a draft. */
  showsAddress?: boolean;
  read(address?: string): Promise<Uint8Array>;
  inspect?: (document: Required<DocumentInput>) => Promise<Findings[]>;
}

export interface Findings {
  /** Of each page. It is searched for the office's students, and then dropped. */
  text?: string[];
  warnings?: { code: string; message: string }[];
  /** They override the claims of the class, and a row's own override them. */
  claims?: Claims;
}

/** The order that a transcript answers. The credential's ID derives from the order's. */
export interface Ordered {
  id: string;
  /** Move then takes the order's ID itself for the key. */
  isByAgent: boolean;
  /** Throws unless it can still be fulfilled. */
  check(): Promise<void>;
  /** Issues the transcript and settles the order. */
  attest(issuance: Issuance, serial: string): Thunk;
  /** Settles it with a transcript that was issued by itself, unless it is settled already. */
  settle(transcript: string): Promise<void>;
}
