import { createDAppKit, type DAppKit } from '@mysten/dapp-kit-core';
import { useEffect, useState } from 'preact/hooks';
import { suiClientFor, type NetworkConfig } from '../../src/index.ts';

export function walletsFor(config: NetworkConfig): DAppKit {
  const client = suiClientFor(config);
  // Slush's web wallet is left out, since listing it makes a request to its site.
  const kit = createDAppKit({
    networks: [client.network],
    createClient: () => client,
    slushWalletConfig: null,
  });
  return kit as unknown as DAppKit;
}

/** Follows one of dApp Kit's stores. */
export function useStore<T>(store: { get(): T; subscribe(listener: () => void): () => void }): T {
  const [, redraw] = useState({});
  useEffect(() => store.subscribe(() => redraw({})), [store]);
  return store.get();
}
