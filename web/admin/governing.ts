import { chainOf, lapseOf, type Lapse } from '../../src/common.ts';
import type { Accreditation, FederationTree } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';

/** What each part of the administrator's page works with. */
export interface Governing {
  session: Session;
  tree: FederationTree;
  /** What this account can accredit under. Null stands for the cap. */
  capacities: (Accreditation | null)[];
  now: number;
  announce: (news: string) => void;
  /** Says what was done, and reads that member again, or without one the whole tree. */
  onChanged: (news: string, member?: number) => Promise<void>;
}

export const LAPSES: Record<Lapse, string> = {
  retired: 'Retired',
  compromised: 'Key stolen',
  expired: 'Term ended',
  not_begun: 'Term not begun',
  above: 'Out of force above',
};

export function lapseIn({ tree, now }: Governing, member: Accreditation): Lapse | null {
  return lapseOf(chainOf(tree.members, member), now);
}

export function isBelowMe({ tree, capacities }: Governing, member: Accreditation): boolean {
  const above = chainOf(tree.members, member).map(({ parent }) => parent);
  return capacities.some((capacity) => above.includes(capacity?.number ?? null));
}

/** Names repeat: every faculty has its "Registrar". */
export function fullNameOf({ members }: FederationTree, { name, parent }: Accreditation): string {
  return parent === null ? name : `${name}, ${members[parent]!.name}`;
}
