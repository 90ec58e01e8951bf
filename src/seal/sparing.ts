// Seal asks every key server at once, and checks every key that arrives, needed or not. That is
// quickest for one document. For thousands it is half as much work again, for the servers too.
import type { Context } from '../context.ts';

/** Once a server has let an opening down, all are asked at once for this long. */
const MEMORY_MS = 60_000;

/**
 * For one Seal client. It holds back the requests beyond the threshold until another fails or is
 * late. Seal aborts them once it has its keys, so they are never sent.
 */
export function sparing(
  { state, config }: Context,
  threshold: number,
  send: typeof fetch,
): typeof fetch {
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  let asked = 0;
  return async (input, init) => {
    if (asked++ >= threshold && Date.now() >= state.askAllKeyServersUntil) {
      // A wrong key shows only as lateness here. Seal's timeout is running for this request too.
      const late = setTimeout(release, config.timeoutMs / 3);
      init?.signal?.addEventListener('abort', () => release());
      await released;
      clearTimeout(late);
      init?.signal?.throwIfAborted();
      state.askAllKeyServersUntil = Date.now() + MEMORY_MS;
    }
    const response = send(input, init);
    response.then(({ ok }) => ok || release(), release);
    return response;
  };
}
