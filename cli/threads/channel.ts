// Both ends of a thread that does tasks and answers each.
import { parentPort, Worker } from 'node:worker_threads';
import { messageOf, SheepskinError, type ErrorCode } from '../../src/base/errors.ts';
import { EXTENSION } from '../../toolchain/root.ts';

/** Pairings leave only short-lived garbage, for which V8 would otherwise set aside far more. */
const YOUNG_GENERATION_MB = 24;

type Answer = { number: number } & (
  { result: unknown } | { failure: { code?: ErrorCode; message: string } }
);

export class Thread<Task> {
  readonly #worker: Worker;
  readonly #waiting = new Map<number, PromiseWithResolvers<unknown>>();
  #sent = 0;
  #failure: Error | undefined;

  /** `script` names a module of this folder that calls `serve`. */
  constructor(script: string, workerData?: unknown) {
    this.#worker = new Worker(new URL(`./${script}${EXTENSION}`, import.meta.url), {
      workerData,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
    })
      .on('message', (answer: Answer) => this.#settle(answer))
      .on('error', (error: Error) => this.#fail(error))
      .on('exit', () => this.#fail(new Error('A thread has stopped.')));
  }

  get load(): number {
    return this.#waiting.size;
  }

  run<Result>(task: Task, given: ArrayBuffer[] = []): Promise<Result> {
    if (this.#failure) return Promise.reject(this.#failure);
    const pending = Promise.withResolvers<unknown>();
    const number = this.#sent++;
    this.#waiting.set(number, pending);
    this.#worker.postMessage({ number, task }, given);
    return pending.promise as Promise<Result>;
  }

  async stop(): Promise<void> {
    await this.#worker.terminate();
  }

  #settle(answer: Answer): void {
    const pending = this.#waiting.get(answer.number);
    this.#waiting.delete(answer.number);
    if ('result' in answer) return pending?.resolve(answer.result);
    const { code, message } = answer.failure;
    pending?.reject(code ? new SheepskinError(code, message) : new Error(message));
  }

  #fail(error: Error): void {
    this.#failure ??= error;
    for (const { reject } of this.#waiting.values()) reject(error);
    this.#waiting.clear();
  }
}

/** One at a time, but for those that mostly wait on the network. */
export function serve<Task>(
  perform: (task: Task) => Promise<unknown>,
  mayOverlap: (task: Task) => boolean = () => false,
): void {
  const answer = async ({ number, task }: { number: number; task: Task }): Promise<void> => {
    try {
      parentPort!.postMessage({ number, result: await perform(task) } satisfies Answer);
    } catch (error) {
      const code = error instanceof SheepskinError ? error.code : undefined;
      const failure = { code, message: messageOf(error) };
      parentPort!.postMessage({ number, failure } satisfies Answer);
    }
  };
  let queue = Promise.resolve();
  parentPort!.on('message', (request: { number: number; task: Task }) => {
    if (mayOverlap(request.task)) void answer(request);
    else queue = queue.then(() => answer(request));
  });
}
