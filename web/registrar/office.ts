import { lapseOf } from '../../src/common.ts';
import type { Accreditation, Property } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';

/** Enough to name the office and lay out its forms. Move decides what it may really do. */
export interface Office {
  federation: string;
  member: Accreditation;
  institution: string;
  /** Whether it, or a member above it, is out of force. */
  hasLapsed: boolean;
  /** Those in its scope, each under the office's own rule. */
  properties: Property[];
}

export interface OfficeSession {
  session: Session;
  office: Office;
}

export async function findOffice({ client, signer }: Session): Promise<Office | null> {
  for (const federation of client.config.federations) {
    const found = await client.view.memberships({ federation, address: signer.toSuiAddress() });
    const held = found.held.filter(({ right }) => right === 'attest');
    if (held.length === 0) continue;
    const now = await client.view.now();
    const chains = await Promise.all(held.map((it) => client.view.chain(federation, it.number)));
    const chain = chains.findLast((it) => !lapseOf(it, now)) ?? chains.at(-1)!;
    const member = chain.at(-1)!;
    const hasLapsed = lapseOf(chain, now) !== null;
    const properties = found.federation.properties.flatMap((property) => {
      const permit = member.scope.find((it) => it.property === property.name);
      return permit && !property.retired ? [{ ...property, rule: permit.rule }] : [];
    });
    return { federation, member, institution: chain[0]!.name, hasLapsed, properties };
  }
  return null;
}
