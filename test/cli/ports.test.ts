import { once } from 'node:events';
import { cp, mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Home } from '../../cli/home.ts';
import { startLocalNetwork } from '../../cli/local/network.ts';
import { claimPort } from '../../cli/local/ports.ts';

test('two copies of one home start at once, and one of them keeps its ports', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'sheepskin-ports-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const start = (name: string) =>
    startLocalNetwork(new Home(join(folder, name)), {
      port: 0,
      worker: false,
      orders: false,
      isEmpty: true,
    });
  const first = await start('original');
  await first.stop();
  await cp(join(folder, 'original'), join(folder, 'copy'), { recursive: true });

  const both = await Promise.all(['original', 'copy'].map(start));
  for (const it of both) onTestFinished(() => it.stop());
  expect(both.filter((it) => it.workerUrl === first.workerUrl)).toHaveLength(1);
  expect(both.filter((it) => it.sandbox.url === first.sandbox.url)).toHaveLength(1);
});

test('a port is passed over while it is claimed or listened on, and no longer', async () => {
  const claim = await claimPort();
  const { port } = claim;
  const isPassedOver = async () => {
    const other = await claimPort(port);
    await other.release();
    return other.port !== port;
  };
  expect(await isPassedOver()).toBe(true);

  const server = createServer().listen(port, '127.0.0.1');
  await once(server, 'listening');
  await claim.release();
  expect(await isPassedOver()).toBe(true);

  await once(server.close(), 'close');
  expect(await isPassedOver()).toBe(false);
});
