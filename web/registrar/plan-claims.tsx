// A plan's claims, worded as the employer's page words them.
import type { JSX } from 'preact';
import type { BatchPlan, ClaimValue, PlannedClaim, PlannedRow } from '../../src/index.ts';
import { Fact, valueOf } from '../components/facts.tsx';
import { Table } from '../components/table.tsx';
import { humanize, plural } from '../format.ts';

type Cell = (row: PlannedRow) => JSX.Element | string;

export function CommonClaims({ plan }: { plan: BatchPlan }): JSX.Element | null {
  const isCited = (name: string): boolean =>
    plan.rows.length === 1 && !!plan.rows[0]!.sources?.[name];
  const common = plan.claims.filter(({ name, forAll }) => forAll !== null && !isCited(name));
  if (plan.claims.length === 0) return <p class="quiet">No claims are made.</p>;
  if (common.length === 0) return null;
  return (
    <section>
      <h3>{plan.rows.length > 1 ? 'Claimed for every student' : 'Claims'}</h3>
      <dl>
        {common.map((claim) => (
          <Fact key={claim.name} name={labelOf(claim)}>
            {shown(claim, claim.forAll)}
          </Fact>
        ))}
      </dl>
    </section>
  );
}

/** Each claim that is taken from a file, beside its place there. */
export function ClaimSources({ plan }: { plan: BatchPlan }): JSX.Element | null {
  const taken = plan.rows.flatMap(({ serial, claims, sources = {} }) =>
    plan.claims.flatMap((claim) =>
      sources[claim.name]
        ? { serial, claim, value: claims[claim.name], source: sources[claim.name]! }
        : [],
    ),
  );
  if (taken.length === 0) return null;
  return (
    <section>
      <h3>Taken from the {plan.rows.length > 1 ? 'files' : 'file'}</h3>
      <Table<(typeof taken)[number]>
        label="Sources"
        items={taken}
        columns={{
          ...(plan.rows.length > 1 && { 'Student number': ({ serial }) => serial }),
          Claim: ({ claim }) => labelOf(claim),
          Value: ({ claim, value }) => shown(claim, value),
          'Place in the file': ({ source }) => <small>{source.replaceAll('/', ' › ')}</small>,
        }}
      />
    </section>
  );
}

/** A column for each claim that differs from row to row, and is more than the name again. */
export function claimColumns({ claims, rows }: BatchPlan): Record<string, Cell> {
  return Object.fromEntries(
    claims
      .filter(
        ({ name, forAll }) => forAll === null && rows.some((row) => row.claims[name] !== row.name),
      )
      .map((claim): [string, Cell] => [
        labelOf(claim),
        (row) => shown(claim, row.claims[claim.name]),
      ]),
  );
}

function labelOf({ name, sealed }: PlannedClaim): string {
  return `${humanize(name)} (${sealed ? 'sealed' : 'public'})`;
}

function shown({ name, sealed }: PlannedClaim, value: ClaimValue = null): JSX.Element | string {
  if (value === null) return '';
  const display = typeof value === 'object' ? '' : String(value);
  const worded = valueOf({ name, value, display, source: sealed ? 'disclosed' : 'public' });
  if (typeof value !== 'object') return worded;
  return (
    <details>
      <summary>{plural(Object.keys(value).length, 'item')}</summary>
      {worded}
    </details>
  );
}
