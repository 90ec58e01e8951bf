// `npm run bench`. docs/reference/benchmarks.md has the method. Figures go to standard output.
import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { wholeNumber } from '../cli/arguments.ts';
import { measureAnswering, measureResting } from './agent.ts';
import { withCampus, writeClass } from './campus.ts';
import { measureClass } from './class.ts';
import { measureGrowth } from './growth.ts';
import { measureInbox } from './inbox.ts';
import { measureOversight } from './oversight.ts';
import { measureBaseline, measureFloor } from './references.ts';
import {
  answeringReport,
  badgeReport,
  classReport,
  growthReport,
  inboxReport,
  archiveReport,
  oversightReport,
  restingReport,
  termsReport,
  theftReport,
} from './report.ts';
import { measureArchive } from './archive.ts';
import { measureTerms } from './terms.ts';
import { measureTheft } from './theft.ts';

const PARTS = [
  'requests',
  'admin',
  'class',
  'terms',
  'badges',
  'theft',
  'orders',
  'idle',
  'inbox',
  'archive',
  'viewer',
] as const;
const VIEWER = join(import.meta.dirname, 'viewer.ts');
const MANY_CORES = 64;
/** What badges add to a credential does not depend on the size of the class. */
const BADGED = 40;
/** Nor do requests on the number of shards, and storing is quicker with few. */
const FEW_SHARDS = 100;

const flags = new Command('bench')
  .addOption(new Option('--only <parts...>', 'run these parts alone').choices(PARTS))
  .option('--members <n>', 'and credentials, at the smaller of two sizes', wholeNumber, 1000)
  .option('--class <n>', 'students in the class', wholeNumber, 1000)
  .option('--large <n>', 'students in a second class, to show scaling', wholeNumber, 0)
  .option('--orders <n>', 'that wait for the agent', wholeNumber, 500)
  .option('--answers <n>', 'in the inbox', wholeNumber, 1000)
  .option('--archived <n>', 'credentials to archive and restore', wholeNumber, 10_000)
  .option('--sample <n>', 'documents timed for the baseline', wholeNumber, 5)
  .option('--shards <n>', "Walrus's, for the classes", wholeNumber, 1000)
  .option('--no-viewer', "skip the viewer's benchmark")
  .parse()
  .opts<
    Record<
      'members' | 'class' | 'large' | 'orders' | 'answers' | 'archived' | 'sample' | 'shards',
      number
    > & {
      only?: string[];
      viewer: boolean;
    }
  >();
const wants = (part: (typeof PARTS)[number]): boolean => flags.only?.includes(part) ?? true;

// The worker logs each run.
const print = console.log;
console.log = console.error;
print(
  `Sandbox figures, on ${availableParallelism()} cores (${cpus()[0]?.model}) with Node ${process.versions.node}.\n`,
);

const sizes = [flags.members, 10 * flags.members];
if (wants('requests')) {
  print(`${growthReport(await withCampus(FEW_SHARDS, (it) => measureGrowth(it, sizes)))}\n`);
}

if (wants('admin')) {
  const figures = await withCampus(FEW_SHARDS, (it) => measureOversight(it, sizes), {
    worker: true,
  });
  print(`${oversightReport(figures)}\n`);
}

if (wants('class')) {
  const figures = await withCampus(flags.shards, async (campus) => {
    console.error('The baseline...');
    const baseline = await measureBaseline(campus, flags.sample);
    console.error(`A class of ${flags.class}...`);
    const folder = await writeClass(campus, flags.class);
    const run = await measureClass(campus, folder);
    console.error('The floor...');
    const floor = await measureFloor(campus, { ...run, shards: flags.shards });
    console.error(`The same class, as if on ${MANY_CORES} cores...`);
    const wide = await measureClass(campus, folder, { kind: 'second', cores: MANY_CORES });
    if (flags.large === 0) return { baseline, floor, run, wide };
    console.error(`A class of ${flags.large}...`);
    const large = await measureClass(campus, await writeClass(campus, flags.large), {
      kind: 'large',
    });
    return { baseline, floor, run, wide, large };
  });
  print(`${classReport(figures)}\n`);
}

if (wants('terms')) {
  print(`${termsReport(await withCampus(flags.shards, (it) => measureTerms(it, flags.class)))}\n`);
}

if (wants('badges')) {
  const report = await withCampus(flags.shards, async (campus) => {
    console.error('A class without badges, and with them...');
    // So that neither class pays for opening the office.
    await measureBaseline(campus, 0);
    const folder = await writeClass(campus, Math.min(BADGED, flags.class));
    const plain = await measureClass(campus, folder, { kind: 'degree' });
    return badgeReport(plain, await measureClass(campus, folder, { badge: true }));
  });
  print(`${report}\n`);
}

if (wants('theft')) {
  console.error(`A theft that touched ${flags.class} credentials...`);
  print(`${theftReport(await withCampus(FEW_SHARDS, (it) => measureTheft(it, flags.class)))}\n`);
}

if (wants('orders')) {
  const figures = await withCampus(flags.shards, (it) => measureAnswering(it, flags.orders), {
    orders: true,
  });
  print(`${answeringReport(figures)}\n`);
}

if (wants('idle')) {
  const figures = await withCampus(FEW_SHARDS, (it) => measureResting(it, sizes), { orders: true });
  print(`${restingReport(figures)}\n`);
}

if (wants('inbox')) {
  const figures = await withCampus(flags.shards, (it) => measureInbox(it, flags.answers), {
    worker: true,
  });
  print(`${inboxReport(figures)}\n`);
}

if (wants('archive')) {
  print(
    `${archiveReport(await withCampus(flags.shards, (it) => measureArchive(it, flags.archived), { worker: true }))}\n`,
  );
}

if (wants('viewer') && flags.viewer) {
  process.exitCode = spawnSync(process.execPath, [VIEWER], { stdio: 'inherit' }).status ?? 1;
}
