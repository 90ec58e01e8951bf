import { bcs } from '@mysten/sui/bcs';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { admits } from '../../../src/claims/rules.ts';
import { createContext } from '../../../src/context.ts';
import type { Rule, Value } from '../../../src/index.ts';
import { Arguments } from '../../../src/sui/calls/arguments.ts';
import { simulate } from '../../../src/sui/execute.ts';
import { useWorld } from '../../support/world.ts';

const world = useWorld({ oneKeyServer: true });

// Few letters, some of several bytes, so that values often do match.
const letters = (minLength: number) =>
  fc.string({ unit: fc.constantFrom('a', 'b', 'é', '𝒜'), minLength, maxLength: 3 });
const number = fc.oneof({ weight: 5, arbitrary: fc.nat(5) }, fc.constant(Number.MAX_SAFE_INTEGER));
const value: fc.Arbitrary<Value> = fc.oneof(letters(0), number, fc.constantFrom('1', '2'));
const rule: fc.Arbitrary<Rule> = fc.oneof(
  fc.constant({ kind: 'any' as const }),
  fc.record({
    kind: fc.constant('oneOf' as const),
    values: fc.array(value, { minLength: 1, maxLength: 3 }),
  }),
  {
    weight: 3,
    arbitrary: fc.record({
      kind: fc.constantFrom('startsWith', 'endsWith', 'contains'),
      text: letters(1),
    }),
  },
  {
    weight: 2,
    arbitrary: fc.record({ kind: fc.constantFrom('greaterThan', 'lowerThan'), bound: number }),
  },
);

/** Asks Move's `rule` module about one rule and each of many operands. */
async function askMove<T>(
  name: string,
  subject: Rule,
  operands: T[],
  build: (move: Arguments, operand: T) => unknown,
) {
  const context = createContext(world.sui, world.config);
  const positions: number[] = [];
  const results = await simulate(context, (tx) => {
    const move = new Arguments(context.config, tx);
    const built = move.rule(subject);
    for (const operand of operands)
      positions.push(move.call(`rule::${name}`, built, build(move, operand)).Result);
  });
  return positions.map((position) => bcs.bool().parse(results[position][0]));
}

const values = [...new Set(await fc.sample(value, { seed: 1, numRuns: 250 }))];
const rules = await fc.sample(rule, { seed: 2, numRuns: 60 });
const admittedByMove = (subject: Rule) =>
  askMove('admits', subject, values, (move, it) => move.value(it));

test('the SDK and Move admit the same values, and whatever a child admits its parent admits', async () => {
  const admitted: boolean[][] = [];
  for (const subject of rules) {
    admitted.push(await admittedByMove(subject));
    expect(
      values.map((it) => admits(subject, it)),
      JSON.stringify(subject),
    ).toEqual(admitted.at(-1));
  }

  const narrowings = new Set<string>();
  for (const [c, child] of rules.entries()) {
    const within = await askMove('is_within', child, rules, (move, parent) => move.rule(parent));
    for (const [p, parent] of rules.entries()) {
      if (!within[p]) continue;
      narrowings.add(`${child.kind} in ${parent.kind}`);
      const gained = values.filter((_, v) => admitted[c][v] && !admitted[p][v]);
      expect(gained, JSON.stringify({ child, parent })).toEqual([]);
    }
  }
  expect([...narrowings]).toEqual(
    expect.arrayContaining(['startsWith in contains', 'oneOf in lowerThan']),
  );
});

test('a list or an object is admitted only if everything in it is', () => {
  const below: Rule = { kind: 'lowerThan', bound: 401 };
  expect(admits(below, [370, { best: 400 }])).toBe(true);
  expect(admits(below, [370, { best: 401 }])).toBe(false);
  expect(admits(below, [-1])).toBe(false);
  expect(admits(below, [null])).toBe(false);
});
