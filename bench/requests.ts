// Counts the requests of each action, from a new client. A quick test holds the same counts.
import { deepEqual, equal } from 'node:assert/strict';
import type { Signer } from '@mysten/sui/cryptography';
import type { SandboxControl } from '../sandbox/control-client.ts';
import type { Journal } from '../src/base/journal.ts';
import { SheepskinClient, suiClientFor, type NetworkConfig } from '../src/index.ts';

/** The most that each may make, at any size. */
export const MOST_REQUESTS = {
  issue: 36,
  suspend: 10,
  list: 12,
  serial: 20,
  student: 20,
  search: 20,
};

export type Counts = typeof MOST_REQUESTS;

export interface Scene {
  config: NetworkConfig;
  control: SandboxControl;
  registrar: Signer;
  /** Holds three credentials. */
  alice: Signer;
  bob: Signer;
}

/** To every service. The client has nothing cached, unless it is given an office's records. */
export async function countRequests(
  { config, control }: Pick<Scene, 'config' | 'control'>,
  action: (client: SheepskinClient) => Promise<unknown>,
  cache?: Journal,
): Promise<number> {
  const total = async (): Promise<number> =>
    Object.values(await control.requestCounts()).reduce((a, b) => a + b);
  const before = await total();
  await action(new SheepskinClient(suiClientFor(config), { ...config, cache }));
  return (await total()) - before;
}

/** Issues under `serial`, and throws if any action gives a wrong answer. */
export async function countActions(scene: Scene, serial: string, cache: Journal): Promise<Counts> {
  const { registrar: signer, alice, bob } = scene;
  const claims = { 'student.name': 'Zoë Łukasz', 'degree.bachelor': 'completed' };
  const document = { bytes: new TextEncoder().encode(serial), name: 'diploma.txt' };
  const request = { signer, to: bob.toSuiAddress(), serial, claims, document };
  let id = '';
  // The office's records are cached, but for the credential that was issued last.
  await countRequests(
    scene,
    (client) =>
      client.issue({
        ...request,
        serial: `${serial} before`,
        claims: {},
        document: { ...document, bytes: Uint8Array.of(45) },
      }),
    cache,
  );
  const counts = {
    issue: await countRequests(
      scene,
      async (client) => ({ id } = await client.issue(request)),
      cache,
    ),
    suspend: await countRequests(scene, (client) => client.suspend({ signer, id })),
    list: await countRequests(scene, async (client) =>
      equal((await client.list({ signer: alice })).length, 3),
    ),
    serial: await countRequests(scene, async (client) => {
      const found = await client.list({ signer, serial });
      deepEqual(
        found.map((it) => [it.id, it.verdict]),
        [[id, 'suspended']],
      );
    }),
    student: await countRequests(scene, async (client) =>
      equal((await client.students.show({ signer, serial })).name, claims['student.name']),
    ),
  };
  await countRequests(scene, (client) => client.list({ signer }), cache);
  const search = async (client: SheepskinClient): Promise<void> =>
    equal((await client.list({ signer, search: 'lukasz zoe' })).at(-1)?.id, id);
  return { ...counts, search: await countRequests(scene, search, cache) };
}
