import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { Home } from '../../cli/home.ts';
import { startLocalNetwork } from '../../cli/local/network.ts';
import { OFFLINE } from '../../cli/local/worker.ts';
import { ROOT } from '../../toolchain/root.ts';

const scratch = await mkdtemp(join(tmpdir(), 'sheepskin-install-'));
afterAll(() => rm(scratch, { recursive: true, force: true }));

// As in a user's shell: the system's Node and npm, and nothing of this checkout's.
const PATH = process.env
  .PATH!.split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter);
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(npm_|VITEST|NODE_ENV|INIT_CWD)/.test(name),
);
const env = { ...Object.fromEntries(inherited), ...OFFLINE, PATH };

async function run(cwd: string, command: string, args: string[], more = {}) {
  return (
    await promisify(execFile)(command, args, { cwd, env: { ...env, ...more }, maxBuffer: 2 ** 26 })
  ).stdout;
}

async function compileProgram(folder: string, packageName: string) {
  const program = await readFile(join(import.meta.dirname, 'program.ts'), 'utf8');
  await writeFile(join(folder, 'program.ts'), program.replace("'sheepskin'", `'${packageName}'`));
  const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')];
  const flags = [
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    '--skipLibCheck',
    ...types,
  ];
  await run(folder, process.execPath, [
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    'program.ts',
    ...flags,
  ]);
}

async function install(folder: string, source: string) {
  await mkdir(folder);
  await writeFile(join(folder, 'package.json'), '{ "type": "module", "private": true }');
  await run(folder, 'npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', source]);
}

async function pack() {
  await rm(join(ROOT, 'dist'), { recursive: true, force: true });
  const [{ filename }] = JSON.parse(
    await run(ROOT, 'npm', ['pack', '--json', '--pack-destination', scratch]),
  );
  return join(scratch, filename);
}

describe.concurrent('the installed package', () => {
  const [folder, fromGit] = [join(scratch, 'tarball'), join(scratch, 'git URL')];
  const command = join(folder, 'node_modules/.bin/sheepskin');

  beforeAll(async () => {
    await Promise.all([
      pack().then((tarball) => install(folder, tarball)),
      install(fromGit, `git+${pathToFileURL(ROOT)}`),
    ]);
  });

  // So each slow scene needs to run in only one of them.
  test('has the same files from a tarball and from a git URL', async () => {
    const filesIn = async (place: string) =>
      (await readdir(join(place, 'node_modules/sheepskin'), { recursive: true }))
        .filter((name) => !/^(node_modules|\.cache|\.wrangler)/.test(name))
        .sort();
    expect(await filesIn(folder)).toContain('dist');
    expect(await filesIn(fromGit)).toEqual(await filesIn(folder));
  });

  test("`sheepskin demo` runs on the system's Node", async () => {
    const demo = await run(fromGit, join(fromGit, 'node_modules/.bin/sheepskin'), ['demo']);
    expect(demo).toMatch(/The same proof is now: revoked\.\n/);
  });

  test('`sheepskin/examiner` reads a PDF', async () => {
    await run(folder, command, ['template', '--institution', 'Northfield', '--out', 'form.pdf']);
    const program = `
      import { readFileSync } from 'node:fs';
      import { examiner } from 'sheepskin/examiner';
      const document = { bytes: readFileSync('form.pdf'), mediaType: 'application/pdf' };
      console.log((await examiner.examine(document)).text[0]);`;
    await writeFile(join(folder, 'examine.js'), program);
    expect(await run(folder, process.execPath, ['examine.js'])).toMatch(/Northfield/i);
  });

  test('a TypeScript program type-checks, and issues a credential', async () => {
    await compileProgram(folder, 'sheepskin');

    const home = { SHEEPSKIN_HOME: join(folder, 'home') };
    const sandbox = spawn(command, ['sandbox', 'start', '--port', '0', '--json'], {
      env: { ...env, ...home },
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    try {
      const [line] = await once(createInterface({ input: sandbox.stdout }), 'line');
      const { url } = JSON.parse(line);
      expect(await run(folder, process.execPath, ['program.js'], home)).toBe(
        'valid Installed and issued\n',
      );

      // Worker threads are found by their own path, which differs in a package.
      await writeFile(join(folder, 'roster.csv'), 'serial,name,file\n1,Ada,Ada.txt\n2,Bo,Bo.txt\n');
      const batch = [
        'batch',
        'roster.csv',
        '--documents',
        'documents',
        '--as',
        'registrar',
        '--json',
      ];
      await mkdir(join(folder, 'documents'));
      for (const name of ['Ada', 'Bo'])
        await writeFile(join(folder, 'documents', `${name}.txt`), `Awarded to ${name}`);
      const { rows } = JSON.parse(await run(folder, command, batch, home));
      expect(rows).toMatchObject([{ id: expect.any(String) }, { id: expect.any(String) }]);

      sandbox.kill('SIGKILL');
      await vi.waitFor(() => expect(fetch(url)).rejects.toThrow(), { timeout: 60_000 });
    } finally {
      sandbox.kill();
    }
  });
});

test('`sheepskin-sdk` is at most 120 MB with its peers, and issues and verifies', async () => {
  const folder = join(scratch, 'sdk');
  const tarball = await run(ROOT, 'npm', ['run', '-s', 'pack:sdk', '--', join(scratch, 'packed')]);
  await install(folder, tarball.trim());

  const files = await readdir(join(folder, 'node_modules'), { recursive: true });
  const sizes = await Promise.all(files.map((it) => stat(join(folder, 'node_modules', it))));
  const bytes = sizes.reduce((sum, { blocks }) => sum + 512 * blocks, 0);
  console.log(`sheepskin-sdk takes ${Math.round(bytes / 1e6)} MB on disk with its peers.`);
  expect(bytes).toBeLessThanOrEqual(120e6);
  expect(files.filter((it) => /^(node-|wrangler|@zktx|@fontsource|@embedpdf)/.test(it))).toEqual(
    [],
  );

  // It is loaded only for a merged or an encrypted PDF, and the tarball carries its library.
  await run(folder, process.execPath, ['node_modules/sheepskin-sdk/dist/documents/pdf-pages.js']);

  await compileProgram(folder, 'sheepskin-sdk');
  const home = new Home(join(folder, 'home'));
  const local = await startLocalNetwork(home, { port: 0, worker: false, orders: false });
  try {
    const more = { SHEEPSKIN_HOME: home.directory };
    expect(await run(folder, process.execPath, ['program.js'], more)).toBe(
      'valid Installed and issued\n',
    );
  } finally {
    await local.stop();
  }
});

test.each([
  ['the checkout', ROOT],
  ['an installed package', join(scratch, 'tarball/node_modules/sheepskin')],
])(
  '`wrangler deploy --dry-run` passes in %s, within the size that Cloudflare takes',
  async (_, folder) => {
    const wrangler = [join(ROOT, 'node_modules/wrangler/bin/wrangler.js'), 'deploy', '--dry-run'];
    const outdir = join(scratch, 'bundle');
    const report = await run(folder, process.execPath, [...wrangler, '--outdir', outdir]);
    expect(Number(/gzip: ([\d.]+) KiB/.exec(report)![1])).toBeLessThan(10 * 1024);
    expect(existsSync(join(folder, '.cache/assets/index.html'))).toBe(true);
  },
);
