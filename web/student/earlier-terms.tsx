import type { ComponentChildren, JSX } from 'preact';
import { plural } from '../format.ts';
import type { Held } from './holdings.ts';

/** Folds away the earlier ones of `held`, so that sixty transcripts do not bury a diploma. */
export function EarlierTerms(props: {
  held: Held[];
  children: (earlier: Held[]) => ComponentChildren;
}): JSX.Element {
  const byKind = Map.groupBy(
    props.held.filter(({ isEarlier }) => isEarlier),
    ({ kind }) => kind,
  );
  const folds = [...byKind].map(([kind, all]) => (
    <details key={kind}>
      <summary>{plural(all.length, `earlier ${kind.replaceAll(/[_-]/g, ' ')}`)}</summary>
      {props.children(all)}
    </details>
  ));
  return <>{folds}</>;
}
