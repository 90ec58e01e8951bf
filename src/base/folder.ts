/** Files, by paths with slashes between their parts. */
export interface Folder {
  read(path: string): Promise<Uint8Array | undefined>;
  has(path: string): Promise<boolean>;
  /** Must be durable, and all or nothing, by the time it resolves. */
  write(path: string, bytes: Uint8Array): Promise<void>;
}

/** One that can be tidied too. */
export interface WholeFolder extends Folder {
  /** Every file at any depth, with its size. Empty if there is no such folder. */
  list(): Promise<Map<string, number>>;
  remove(path: string): Promise<void>;
}
