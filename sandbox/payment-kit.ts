import type { SandboxNetwork } from './control-client.ts';
import type { SuiNode } from './sui/index.ts';

/** Genesis runs no `init`, so the first start makes the namespace that publishing would have. */
export function startPaymentKit(node: SuiNode, packageId: string): SandboxNetwork['paymentKit'] {
  const module = `${packageId}::payment_kit`;
  const namespace =
    node.objectsOfType(`${module}::Namespace`)[0] ??
    node.call({ target: `${module}::init` }).created[0]!;
  return { packageId, namespaceId: namespace.id };
}
