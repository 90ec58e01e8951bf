import { sandboxAccountsSchema, siteSchema, type Site } from '../../src/common.ts';
import { withoutSecrets } from '../../src/server.ts';
import { configOf, contextOf, parseJson } from '../environment.ts';
import { jsonEndpoint, type Call } from '../http/endpoint.ts';
import { keyServersOf } from '../key-servers.ts';

export const site = jsonEndpoint(
  {
    name: 'site',
    summary: 'What a page needs to use the SDK on this deployment',
    path: '/v1/site',
    answer: siteSchema,
  },
  async (c) => {
    const config = withoutSecrets(configOf(c.env));
    const keyServers = config.seal.keyServers.map(({ objectId, aggregatorUrl }) => ({
      objectId,
      aggregatorUrl,
    }));
    return {
      config: { ...config, seal: { ...config.seal, keyServers } },
      relayed: (await keyServersOf(contextOf(c.env)))
        .filter(({ apiKey }) => apiKey)
        .map(({ objectId, url }) => ({ objectId, url })),
      sponsored: Boolean(c.env.SPONSOR_KEY),
      ...sandboxOf(c),
    };
  },
);

/** The accounts are secret keys. They go only to a browser on the machine that runs a sandbox. */
function sandboxOf({ env, req }: Call): Pick<Site, 'sandboxAccounts' | 'sandboxAgent'> {
  const { network, suiUrl } = configOf(env);
  const isLocal = [suiUrl, req.url].every((url) =>
    ['localhost', '127.0.0.1'].includes(new URL(url).hostname),
  );
  if (network !== 'sandbox' || !isLocal || !env.SANDBOX_ACCOUNTS) return { sandboxAccounts: {} };
  const agent = env.SANDBOX_AGENT ? parseJson('SANDBOX_AGENT', env.SANDBOX_AGENT) : undefined;
  return {
    sandboxAccounts: sandboxAccountsSchema.parse(
      parseJson('SANDBOX_ACCOUNTS', env.SANDBOX_ACCOUNTS),
    ),
    sandboxAgent: siteSchema.shape.sandboxAgent.parse(agent),
  };
}
