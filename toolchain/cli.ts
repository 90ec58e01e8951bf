import { parseArgs } from 'node:util';
import { buildMovePackage, testMovePackage } from './compiler.ts';
import { STAND_INS, type Sources } from './dependencies.ts';

const USAGE = `Usage: node toolchain/cli.ts build|test [DIR] [--filter TEXT] [--source NAME=DIR]...
DIR defaults to move. NAME is one of ${STAND_INS.join(', ')}.`;

function parseSources(pairs: string[]): Sources {
  const sources: Sources = {};
  for (const pair of pairs) {
    const name = STAND_INS.find((candidate) => pair.startsWith(`${candidate}=`));
    if (!name) throw new Error(`Cannot use --source ${pair}\n${USAGE}`);
    sources[name] = pair.slice(name.length + 1);
  }
  return sources;
}

/** Whether the command succeeded with no warning. */
async function run(): Promise<boolean> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { filter: { type: 'string' }, source: { type: 'string', multiple: true } },
  });
  const [command, directory = 'move', ...extra] = positionals;
  if ((command !== 'build' && command !== 'test') || extra.length > 0) throw new Error(USAGE);
  const sources = parseSources(values.source ?? []);

  const { modules, warnings } = await buildMovePackage(directory, { sources });
  if (warnings) console.error(warnings);
  if (command === 'build') {
    console.log(`Built ${modules.length} modules`);
    return !warnings;
  }

  const report = await testMovePackage(directory, { sources, filter: values.filter });
  console.log(report.output);
  if (values.filter !== undefined) console.log(`${report.tests.length} tests match the filter`);
  return report.passed && !warnings;
}

try {
  process.exitCode = (await run()) ? 0 : 1;
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
