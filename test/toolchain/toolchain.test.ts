import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { normalizeSuiAddress } from '@mysten/sui/utils';
import { afterAll, describe, expect, it } from 'vitest';
import {
  buildMoveFiles,
  buildMovePackage,
  buildStandIns,
  MoveBuildError,
  testMoveFiles,
  testMovePackage,
} from '../../toolchain/index.ts';

const PROBE = join(import.meta.dirname, 'probe');
const TOOLCHAIN = join(import.meta.dirname, '../../toolchain');
const MANIFEST = '[package]\nname = "tiny"\nedition = "2024"\n';

const scratch = mkdtempSync(join(tmpdir(), 'toolchain-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const tiny = (body: string) => ({
  'Move.toml': MANIFEST,
  'sources/m.move': `module tiny::m;\n${body}`,
});

const MIXED = tiny('#[test] fun good() {} #[test] fun bad() { abort 7 }');

describe('building', () => {
  it('links a package against the stand-ins at their addresses', async () => {
    const standIns = await buildStandIns();
    const build = await buildMovePackage(PROBE);

    expect(standIns.map(({ name }) => name)).toEqual([
      'std',
      'sui',
      'wal',
      'walrus',
      'seal',
      'payment_kit',
    ]);
    expect(standIns.every(({ modules }) => modules.length > 0)).toBe(true);
    expect(build.dependencies.map((id) => normalizeSuiAddress(id)).sort()).toEqual(
      standIns.slice(0, 4).map(({ address }) => address),
    );
    expect(build.warnings).toBe('');
  });

  it('never answers from the cache for changed source', async () => {
    const one = await buildMoveFiles(tiny('public fun n(): u8 { 1 }'));
    const two = await buildMoveFiles(tiny('public fun n(): u8 { 2 }'));
    expect(one.modules).not.toEqual(two.modules);
    expect(await buildMoveFiles(tiny('public fun n(): u8 { 1 }'), { cache: false })).toEqual(one);
  });

  it("reports what Sui's linter finds", async () => {
    const { warnings } = await buildMoveFiles(tiny('public entry fun both() {}'));
    expect(warnings).toContain('lint(public_entry)');
  });

  it("throws the compiler's message", async () => {
    const build = buildMoveFiles(tiny('public fun n(): u8 { true }'));
    await expect(build).rejects.toThrow(MoveBuildError);
    await expect(build).rejects.toThrow('sources/m.move');
  });

  it('names a dependency that has no stand-in', async () => {
    const other =
      'other = { git = "https://example.invalid/x.git", subdir = "other", rev = "main" }';
    const files = { ...tiny(''), 'Move.toml': `${MANIFEST}[dependencies]\n${other}` };
    await expect(buildMoveFiles(files)).rejects.toThrow('no stand-in for "other"');
  });

  it('builds against another folder in place of a stand-in', async () => {
    const std = join(scratch, 'std');
    cpSync(join(TOOLCHAIN, 'stand-ins/std'), std, { recursive: true });
    writeFileSync(join(std, 'sources/extra.move'), 'module std::extra; public fun n(): u8 { 1 }');
    const files = tiny('public fun n(): u8 { std::extra::n() }');

    expect((await buildMoveFiles(files, { sources: { std } })).modules).toHaveLength(1);
    await expect(buildMoveFiles(files)).rejects.toThrow('std::extra');
  });
});

describe('testing', () => {
  it('passes the tests of the probe package on the real VM', async () => {
    const report = await testMovePackage(PROBE);
    expect(report.passed, report.output).toBe(true);
    expect(report.tests).toHaveLength(5);
  });

  it('gives each test its verdict', async () => {
    expect(await testMoveFiles(MIXED)).toMatchObject({
      passed: false,
      tests: [
        { name: 'tiny::m::bad', passed: false },
        { name: 'tiny::m::good', passed: true },
      ],
      output: expect.stringContaining('code 7'),
    });
  });

  it('judges only what the filter matches, and fails when that is nothing', async () => {
    expect((await testMoveFiles(MIXED, { filter: 'good' })).passed).toBe(true);
    expect((await testMoveFiles(MIXED, { filter: 'absent' })).passed).toBe(false);
  });
});

describe('the command line', () => {
  it.each([
    ['a clean build', 'build', 'public fun n() {}', 0],
    ['a warning', 'build', 'public fun n(unused: u8) {}', 1],
    ['a failing test', 'test', '#[test] fun bad() { abort 7 }', 1],
  ])('exits rightly on %s', (name, command, body, status) => {
    const directory = join(scratch, name);
    mkdirSync(join(directory, 'sources'), { recursive: true });
    for (const [path, text] of Object.entries(tiny(body)))
      writeFileSync(join(directory, path), text);
    const run = spawnSync(process.execPath, [join(TOOLCHAIN, 'cli.ts'), command, directory]);
    expect(run.status).toBe(status);
  });
});
