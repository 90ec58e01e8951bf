// Checks documents on this thread, and for a large class on others too.
import type { PreviewDocument } from '../../render/types.ts';
import type { Examiner } from '../../src/index.ts';
import { Thread } from './channel.ts';

/** Starting a thread takes as long as checking about this many. */
const BEFORE_THREADS = 30;
const JOBS_PER_THREAD = 3;

export class ThreadedExaminer implements Examiner {
  readonly capacity: number;
  readonly #others: number;
  #threads: Thread<PreviewDocument>[] = [];
  #renderer: typeof import('../../render/node.ts') | undefined;
  #seen = 0;

  /** `size` counts this thread. */
  constructor(size: number) {
    this.#others = Math.max(0, size - 1);
    this.capacity = 1 + (JOBS_PER_THREAD + 1) * this.#others;
  }

  async examine({ bytes, mediaType }: PreviewDocument): ReturnType<Examiner['examine']> {
    if (this.#seen++ === BEFORE_THREADS)
      this.#threads = Array.from({ length: this.#others }, () => new Thread('examining-thread'));
    const free = this.#threads.find(({ load }) => load < JOBS_PER_THREAD);
    if (free) {
      // A view into a zip or a pool of buffers would be cloned with all that lies around it.
      const copy = new Uint8Array(bytes);
      return free.run({ bytes: copy, mediaType }, [copy.buffer]);
    }
    // PDFium is large, so it loads late.
    const { examineDocument, fonts } = (this.#renderer ??= await import('../../render/node.ts'));
    return examineDocument({ bytes, mediaType }, fonts);
  }

  /** Sealing needs the memory. */
  async close(): Promise<void> {
    this.#renderer?.releasePreviewMemory();
    await Promise.all(this.#threads.map((thread) => thread.stop()));
  }
}
