// Spreads the heavy work of a class or an inbox over the machine's cores.
import { availableParallelism } from 'node:os';
import type { NetworkConfig } from '../../src/base/network.ts';
import type { Opener, Pool, SealingJob } from '../../src/index.ts';
import type { BlobIdentity } from '../../src/walrus/walrus.ts';
import { Thread } from './channel.ts';
import type { Task } from './sealing-thread.ts';

/** Enough waiting work that a thread stays busy while the main one builds a transaction. */
const JOBS_PER_THREAD = 8;
/** Each holds a document of up to 32 MiB three times over. */
const OPENINGS_PER_THREAD = 3;
/** Starting a thread takes as long as sealing about this many documents. */
const DOCUMENTS_PER_THREAD = 8;
/** Beside two quilts and the encoding of one, no more fit in 1 GiB. */
const MOST_THREADS = 3;

export function defaultThreads(documents: number): number {
  return Math.min(
    availableParallelism(),
    MOST_THREADS,
    Math.floor(documents / DOCUMENTS_PER_THREAD),
  );
}

export class ThreadPool implements Pool {
  readonly capacity: number;
  readonly #config: NetworkConfig;
  readonly #size: number;
  readonly #threads: Thread<Task>[] = [];
  #encoding = 0;
  #isClosed = false;

  constructor(config: NetworkConfig, size: number) {
    this.capacity = size * JOBS_PER_THREAD;
    this.#config = config;
    this.#size = size;
    this.#replenish();
  }

  get opener(): Opener {
    return { capacity: this.#size * OPENINGS_PER_THREAD, open: (job) => this.#run({ open: job }) };
  }

  seal(job: SealingJob): Promise<Uint8Array> {
    return this.#run({ seal: job });
  }

  /** Takes a thread out of the pool and ends it, since WebAssembly gives no memory back. */
  async identify(bytes: Uint8Array, shards: number): Promise<BlobIdentity> {
    const thread = this.#threads.pop() ?? new Thread('sealing-thread', this.#config);
    this.#encoding++;
    try {
      // Cloning would make two copies: one in the message, and one from it.
      const copy = new Uint8Array(bytes);
      return await thread.run({ identify: copy, shards }, [copy.buffer]);
    } finally {
      await thread.stop();
      this.#encoding--;
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.#threads.map((thread) => thread.stop()));
  }

  #run<Result>(task: Task): Promise<Result> {
    this.#replenish();
    return this.#threads.reduce((a, b) => (b.load < a.load ? b : a)).run(task);
  }

  #replenish(): void {
    // A job that comes late must not start a thread that nobody will stop.
    if (this.#isClosed) throw new Error('The threads have stopped.');
    while (this.#threads.length < Math.max(1, this.#size - this.#encoding))
      this.#threads.push(new Thread('sealing-thread', this.#config));
  }
}
