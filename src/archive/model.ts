// An archive as plain data. Times are the chain's.
import type { WholeFolder } from '../base/folder.ts';
import type { Location } from '../base/model.ts';
import type { Signer } from '@mysten/sui/cryptography';
import type { BlobToStore } from '../walrus/write.ts';

/** A member and all below it, or with null a whole federation. */
export interface Scope {
  federation: string;
  member: number | null;
}

/** One stored copy of one revision, as the index has it. */
export interface Copy extends Pick<Location, 'blobId' | 'blobObject' | 'patch'> {
  credential: string;
  office: string;
  revision: number;
  /** The ciphertext's SHA-256, in hex. */
  digest: string;
  /** A student's latest copy that can still be had is `student`, and any other of theirs is `earlier`. */
  by: 'issuer' | 'student' | 'earlier';
  isCurrent: boolean;
}

export interface ArchiveOptions {
  folder: WholeFolder;
  /** Adds this account's offices, and those below it, to the ones that the archive has. */
  account?: string;
  /** Adds every office of the trusted federations. */
  all?: boolean;
  /** Computes a large blob's ID elsewhere than on this thread, whose memory would keep the room for it. */
  encoder?: BlobToStore['encoder'];
  onProgress?: (progress: ArchiveProgress) => void;
  signal?: AbortSignal;
}

export interface ArchiveProgress {
  /** Credentials are read, and then blobs are checked, fetched or stored. */
  step: 'reading' | 'checking' | 'fetching' | 'storing';
  done: number;
  /** Not known while reading. */
  total: number | null;
}

export interface SyncOptions extends ArchiveOptions {
  /** Stands for `account`, and signs the report by which administrators know of the archive. */
  signer?: Signer;
  /** Reads every credential, and not only those that the offices' logs name. */
  full?: boolean;
  /** For frequent runs: goes by the files' sizes, except when it reads every credential. */
  isQuick?: boolean;
}

/** A blob, and why it is named. */
export interface BlobReport {
  blobId: string;
  file: string;
  /** Those of which it holds a document. */
  credentials: string[];
  problem?: string;
}
