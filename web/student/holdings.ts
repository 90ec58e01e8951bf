import type { Listed, Notice } from '../../src/index.ts';
import type { Session } from '../account/signed-in.tsx';
import { formatDate, humanize } from '../format.ts';

export interface Held extends Listed {
  /** "Diploma", or "Transcript 2" where there are several of a kind. */
  title: string;
  /** Whether the student also holds a later term's. */
  isEarlier: boolean;
}

export interface Notices {
  /** Undefined until they have been read. */
  told: Notice[] | undefined;
  error: unknown;
  isAsked: boolean;
  check: () => void;
}

export interface Holdings {
  session: Session;
  held: Held[];
  notices: Notices;
  now: number;
  onChange: () => void;
}

/** Numbered from the oldest, so that a new one renames none of the others. */
export function withTitles(oldestFirst: Listed[]): Held[] {
  // Anyone can send an account a credential from a federation of their own.
  const seriesOf = ({ kind, verdict }: Listed): string =>
    `${kind} ${verdict === 'untrusted_federation'}`;
  const series = Map.groupBy(oldestFirst, seriesOf);
  const earlier = earlierIn(oldestFirst);
  return oldestFirst.map((credential) => {
    const alike = series.get(seriesOf(credential))!;
    const number = alike.length > 1 ? ` ${alike.indexOf(credential) + 1}` : '';
    return {
      ...credential,
      title: `${humanize(credential.kind)}${number}`,
      isEarlier: earlier.has(credential.id),
    };
  });
}

/** Only a valid one stands in for those before it, so that the newest of use is never folded away. */
function earlierIn(oldestFirst: Listed[]): Set<string> {
  const byId = new Map(oldestFirst.map((it) => [it.id, it]));
  const earlier = new Set<string>();
  function fold(id: string | null | undefined): void {
    if (!id || earlier.has(id)) return;
    earlier.add(id);
    fold(byId.get(id)?.follows);
    fold(byId.get(id)?.replacedBy);
  }
  for (const { verdict, follows } of oldestFirst) if (verdict === 'valid') fold(follows);
  return earlier;
}

/** An office that has not been told of the change has left the former name on its credentials too. */
export function withFormerName(held: Held[], told: Notice[]): Held[] {
  const changes = told.flatMap(({ issuer, renamed }) => (renamed ? [{ issuer, ...renamed }] : []));
  return held.filter(({ issuer, verdict, status, issuedAt, amendedAt = issuedAt }) => {
    if (status === 'voided' || verdict === 'erased' || verdict === 'untrusted_federation')
      return false;
    const own = changes.filter((it) => it.issuer.join() === issuer.join());
    return (own.length > 0 ? own : changes).some(({ at }) => amendedAt < at);
  });
}

export function nameOf({ title, issuer, issuedAt }: Held): string {
  return `${title}, ${issuer[0]}, ${formatDate(issuedAt)}`;
}
