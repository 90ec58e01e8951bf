// A server may bind its port many seconds after the port was chosen, since the configuration must
// name it first. A claim keeps other sandboxes off it meanwhile.
import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { SheepskinError } from '../../src/base/errors.ts';

const LOOPBACK = '127.0.0.1';
/** Below the range that systems give out by themselves, which a claim could not keep them from. */
const ANY_PORT = [20_000, 32_768] as const;
const MOST_TRIES = 100;

export interface PortClaim {
  port: number;
  release: () => Promise<void>;
}

/** Claims the first of `preferred` that is free on loopback, or else any other port. */
export async function claimPort(...preferred: (number | undefined)[]): Promise<PortClaim> {
  const others = Array.from({ length: MOST_TRIES }, () => randomInt(...ANY_PORT));
  for (const port of [...preferred, ...others]) {
    const claim = port && port <= 65_535 && (await tryClaim(port));
    if (claim) return claim;
  }
  throw new SheepskinError('invalid_config', `No port of ${LOOPBACK} can be listened on.`);
}

/**
 * The claim is the UDP port of the same number. It leaves the TCP port to the server, and the
 * system frees it however the process ends.
 */
async function tryClaim(port: number): Promise<PortClaim | undefined> {
  const socket = createSocket('udp4').unref();
  const release = (): Promise<void> => socket[Symbol.asyncDispose]();
  try {
    await once(socket.bind(port, LOOPBACK), 'listening');
    const probe = createServer().listen(port, LOOPBACK);
    await once(probe, 'listening');
    await once(probe.close(), 'close');
    return { port, release };
  } catch {
    await release();
    return undefined;
  }
}

export function portOf(url: string | undefined): number | undefined {
  return url === undefined ? undefined : Number(new URL(url).port);
}
