export interface MoveTestReport {
  passed: boolean;
  /** Names are `package::module::function`. */
  tests: { name: string; passed: boolean }[];
  /** What the test runner printed, `std::debug::print` included. */
  output: string;
}

const VERDICT_LINE = /^\[ (PASS|FAIL|TIMEOUT) *\] (\S+)$/gm;

export function parseTestOutput(
  run: { passed: boolean; output: string },
  filter?: string,
): MoveTestReport {
  const all = [...run.output.matchAll(VERDICT_LINE)].map(([, verdict, name = '']) => ({
    name,
    passed: verdict === 'PASS',
  }));
  if (filter === undefined) return { passed: run.passed, tests: all, output: run.output };

  const tests = all.filter(({ name }) => name.includes(filter));
  const output = run.output.replace(new RegExp(`${VERDICT_LINE.source}\\n`, 'gm'), (line) =>
    line.includes(filter) ? line : '',
  );
  // A filter that matches nothing is a mistake, not a success.
  return { passed: tests.length > 0 && tests.every(({ passed }) => passed), tests, output };
}
