// The `StakingPool` objects from which clients learn where each node is.
import { bcs } from '@mysten/sui/bcs';
import type { SuiNode } from '../sui/index.ts';
import type { WalrusSystem } from '../walrus/system.ts';

const NodeInfo = bcs.struct('StorageNodeInfo', {
  name: bcs.string(),
  node_id: bcs.Address,
  network_address: bcs.string(),
  public_key: bcs.byteVector(),
});

/**
 * Nobody stakes in the sandbox, so all the other fields are zero, empty or their first variant,
 * each of which is zero bytes: the state and voting parameters before, and everything after.
 */
const ZEROS_BEFORE = 1 + 3 * 8;
const ZEROS_AFTER = {
  restOfNodeInfo: 1 + 1 + 32,
  epochsAndStake: 2 * 4 + 2 * 8,
  pendingValues: 4,
  commissionRate: 2,
  tables: 2 * (32 + 8),
  balances: 2 * 8,
  authorized: 2 * (1 + 32),
};

/** Runs at every start, since the port may have changed. `addresses` have no scheme. */
export function registerNodes(node: SuiNode, system: WalrusSystem, addresses: string[]): void {
  const after = Object.values(ZEROS_AFTER).reduce((sum, bytes) => sum + bytes);
  for (const [index, { node_id, public_key }] of system.committee.members().entries()) {
    const network_address = addresses[index]!;
    const name = `Sandbox node ${index + 1}`;
    const contents = Buffer.concat([
      bcs.Address.serialize(node_id).toBytes(),
      Buffer.alloc(ZEROS_BEFORE),
      NodeInfo.serialize({ name, node_id, network_address, public_key }).toBytes(),
      Buffer.alloc(after),
    ]);
    node.writeObject({
      type: `${system.packageId}::staking_pool::StakingPool`,
      contents: new Uint8Array(contents),
      owner: 'immutable',
    });
  }
}
