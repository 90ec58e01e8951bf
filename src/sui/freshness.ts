// A node that has fallen behind would call a revoked credential valid, and a new one unknown.
import { SheepskinError } from '../base/errors.ts';

/** How far a node's clock may trail this device's. It bounds how long a revocation can go unseen. */
const MAX_LAG_MS = 5 * 60_000;
/** To say that something does not exist takes a fresher one, as people check what was just made. */
export const MAX_LAG_TO_DENY_MS = 60_000;

export function checkFresh(nodeTime: number, maxLagMs = MAX_LAG_MS): void {
  const lag = Date.now() - nodeTime;
  if (lag <= maxLagMs) return;
  throw new SheepskinError(
    'sui_unavailable',
    `The Sui node's time is ${Math.round(lag / 60_000)} minutes behind this device's, so its answer ` +
      "may be out of date. Either the node is stale or this device's clock is fast.",
    { details: { reason: 'stale_node', count: Math.round(lag / 60_000) } },
  );
}
