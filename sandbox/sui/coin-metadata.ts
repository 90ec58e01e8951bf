import { bcs } from '@mysten/sui/bcs';
import { deriveDynamicFieldID, normalizeStructTag } from '@mysten/sui/utils';
import { writeObject } from './control.ts';
import type { Ledger } from './state/ledger.ts';

export interface CoinFacts {
  symbol: string;
  decimals: number;
}

const CoinMetadata = bcs.struct('CoinMetadata', {
  id: bcs.Address,
  decimals: bcs.u8(),
  name: bcs.string(),
  symbol: bcs.string(),
  description: bcs.string(),
  iconUrl: bcs.option(bcs.string()),
});

export function describeCoin(ledger: Ledger, coinType: string, facts: CoinFacts): void {
  const fields = { id: metadataId(coinType), name: facts.symbol, description: '', iconUrl: null };
  writeObject(ledger, {
    type: `0x2::coin::CoinMetadata<${coinType}>`,
    contents: CoinMetadata.serialize({ ...fields, ...facts }).toBytes(),
    owner: 'immutable',
  });
}

export function findCoinMetadata(
  ledger: Ledger,
  coinType: string,
): (CoinFacts & { id: string; name: string }) | undefined {
  const object = ledger.object(metadataId(coinType));
  if (!object) return undefined;
  const { id, name, symbol, decimals } = CoinMetadata.parse(object.contents);
  return { id, name, symbol, decimals };
}

/** An ID that follows from the type saves keeping an index. */
function metadataId(coinType: string): string {
  return deriveDynamicFieldID('0x2', normalizeStructTag(coinType), new Uint8Array());
}
