import * as z from 'zod';
import { readClock, readSui, renewalHealthSchema, sponsorPoolSchema } from '../../src/server.ts';
import { configOf, contextOf, sponsorOf, workerKeysOf } from '../environment.ts';
import { jsonEndpoint } from '../http/endpoint.ts';
import { readRenewal } from '../renewal/index.ts';
import { coinsOf, isUsable, poolOf } from '../sponsor/pool.ts';

const healthSchema = z.object({
  status: z.literal('ok').describe('If a setting is wrong or Sui does not answer, it is an error'),
  network: z.string(),
  chainTime: z.number(),
  linkKeys: z.array(z.string()).describe('The public keys that links may name, in base64url'),
  sponsor: z
    .object({
      address: z.string(),
      mist: z.string(),
      usableCoins: z.number(),
      pool: sponsorPoolSchema,
    })
    .nullable()
    .describe("Null if students' gas is not paid for"),
  renewal: renewalHealthSchema,
});

export const health = jsonEndpoint(
  { name: 'health', summary: 'Whether the service works', path: '/health', answer: healthSchema },
  async ({ env }) => {
    const sponsor = env.SPONSOR_KEY ? sponsorOf(env) : null;
    const [chainTime, coins, held, renewal] = await Promise.all([
      readClock(contextOf(env)),
      sponsor ? coinsOf(sponsor) : [],
      sponsor && readSui(sponsor.context, sponsor.keypair.toSuiAddress()),
      readRenewal(env),
    ]);
    return {
      status: 'ok' as const,
      network: configOf(env).network,
      chainTime,
      linkKeys: workerKeysOf(env).map(({ name }) => name),
      sponsor: sponsor && {
        address: sponsor.keypair.toSuiAddress(),
        mist: String(held!.inCoins + held!.inBalance),
        usableCoins: coins.filter(isUsable).length,
        pool: poolOf(coins, held!.inBalance),
      },
      renewal,
    };
  },
);
