import { lapseOf } from '../../src/common.ts';
import type { AgentSign, Held, IssuerOptions, Listed, Property } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { permits, type Permission } from './permissions.ts';

/** Enough to name the office and lay out its forms. Move decides what it may really do. */
export interface Office {
  /** Names it in an address. */
  key: string;
  /** Has the SDK act in this office, and in none of the account's others. */
  acting: Required<IssuerOptions>;
  member: Held;
  /** Its chain by name, from the institution down. */
  names: string[];
  institution: string;
  may: (permission: Permission) => boolean;
  /** Whether it or a member above it is out of force, or this account has left it. */
  hasLapsed: boolean;
  /** Those in its scope, each under the office's own rule. */
  properties: Property[];
  agents: AgentSign[];
}

export interface OfficeSession {
  session: Session;
  office: Office;
}

/** Those that the account works in or, if there is none, the last that it did. */
export async function findOffices({ client, signer }: Session): Promise<Office[]> {
  const offices: Office[] = [];
  const now = await client.view.now();
  for (const federation of client.config.federations) {
    const found = await client.view.memberships({ federation, address: signer.toSuiAddress() });
    for (const member of found.held.filter(({ right }) => right === 'attest')) {
      const chain = [...(await client.view.chain(federation, member.number)).slice(0, -1), member];
      offices.push({
        key: `${federation.slice(2, 10)}-${member.number}`,
        acting: { signer, federation, accreditation: member.number },
        member,
        names: chain.map(({ name }) => name),
        institution: chain[0]!.name,
        may: (permission) => permits(member.person?.role, permission),
        hasLapsed: lapseOf(chain, now) !== null,
        properties: found.federation.properties.flatMap((property) => {
          const permit = member.scope.find((it) => it.property === property.name);
          return permit && !property.retired ? [{ ...property, rule: permit.rule }] : [];
        }),
        // An office of one has no agent to ask about.
        agents: member.person
          ? await client.agent.signs({ federation, office: member.number })
          : [],
      });
    }
  }
  const open = offices.filter(({ hasLapsed }) => !hasLapsed);
  return open.length > 0 ? open : offices.slice(-1);
}

/** Whoever may not make anybody's claim link again still has those that they made. */
export function hasClaimLink({ may, member }: Office, { claimed, linkBy }: Listed): boolean {
  return !claimed && (may('relink') || linkBy === member.person?.number);
}
