// What it takes to put an office right after a thief has revoked all of its credentials.
import { equal } from 'node:assert/strict';
import { createContext } from '../src/context.ts';
import type { SheepskinClient } from '../src/index.ts';
import { readLedger, spentSince, type Campus, type Ledger } from './campus.ts';
import { addCredentials } from './crowd.ts';
import { countRequests } from './requests.ts';

const REGISTRAR = 2;

export interface Stage extends Ledger {
  name: string;
  seconds: number;
  requests: number;
}

export async function measureTheft(campus: Campus, count: number): Promise<Stage[]> {
  const { client, config, registrar } = campus;
  const { control } = campus.sandbox;
  const signer = await campus.home.key('faculty');
  const payer = { ...campus, registrar: signer };
  const id = await addCredentials(createContext(campus.sui, config), registrar, 0, count);
  const since = await control.advanceClock(1000);
  await client.revoke({ signer: registrar, id });

  async function stage(
    name: string,
    expected: number,
    action: (client: SheepskinClient) => Promise<string[] | undefined>,
  ): Promise<Stage> {
    const [before, start] = [await readLedger(payer), performance.now()];
    const requests = await countRequests({ config, control }, async (it) =>
      equal((await action(it))?.length, expected),
    );
    const seconds = (performance.now() - start) / 1000;
    return { name, seconds, requests, ...(await spentSince(payer, before)) };
  }

  const member = { signer, accreditation: REGISTRAR };
  const act = { kind: 'compromise', since } as const;
  return [
    await stage(
      'The preview',
      count,
      async (it) => (await it.admin.preview({ ...member, act })).restored,
    ),
    await stage(
      'Dating the theft, and settling',
      count,
      async (it) => (await it.revokeAccreditation({ ...member, compromisedSince: since })).settled,
    ),
    await stage(
      'Settling again, with nothing to do',
      0,
      async (it) => (await it.settle(member)).settled,
    ),
  ];
}
