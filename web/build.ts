// Builds what the worker serves: the pages, and the fonts for previews.
import { createHash } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { mkdir, readdir, readFile, rm, stat } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build, type BuildResult, type Plugin } from 'esbuild';
import { prepareFonts } from '../render/build/fonts.ts';
import { subsetFont } from '../render/build/subset.ts';
import { writeIfChanged } from '../render/build/write.ts';

const OLDEST_BROWSERS = ['safari16', 'ios16', 'chrome108', 'firefox125'];
const ASSETS = '.cache/assets';
/** A tab that is still open may yet ask for a part of the last build. */
const KEEP_STALE_MS = 86_400_000;

/** `import url from 'file?url'` copies the file, wherever its package keeps it. */
const urlImports: Plugin = {
  name: 'url imports',
  setup(bundler) {
    const { resolve } = createRequire(import.meta.url);
    bundler.onResolve({ filter: /\?url$/ }, ({ path }) => ({ path: resolve(path.slice(0, -4)) }));
  },
};

/** `url('font.ttf?latin')` gives the part that styles/garamond.css names in its `unicode-range`. */
const latinFonts: Plugin = {
  name: 'latin fonts',
  setup(bundler) {
    const { resolve } = createRequire(import.meta.url);
    bundler.onResolve({ filter: /\.ttf\?latin$/ }, ({ path }) => ({
      path: resolve(path.replace('?latin', '')),
      namespace: 'latin',
    }));
    bundler.onLoad({ filter: /./, namespace: 'latin' }, async ({ path }) => ({
      contents: await subsetFont(await readFile(path), [
        [0x20, 0xff],
        [0x2010, 0x2027],
      ]),
      loader: 'file',
    }));
  },
};

/** Does nothing if no source has changed since the last build. */
export async function prepareAssets(root: string): Promise<void> {
  const stamp = join(root, `${ASSETS}.stamp`);
  const built = await readFile(stamp, 'utf8').catch(() => undefined);
  if (built === (await fingerprint(root)) && existsSync(join(root, ASSETS, 'index.html'))) return;
  await buildAssets(root);
  await writeIfChanged(stamp, Buffer.from(await fingerprint(root)));
}

/** It covers `callbacks.wasm` too, which the build writes among the sources. */
async function fingerprint(root: string): Promise<string> {
  const paths = ['package.json', 'package-lock.json'].map((name) => join(root, name));
  for (const folder of ['src', 'render', 'web'].map((name) => join(root, name))) {
    paths.push(...(await readdir(folder, { recursive: true })).map((name) => join(folder, name)));
  }
  const times = paths.sort().map((path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs);
  return createHash('sha256').update(times.join()).digest('hex');
}

export function bundlePages(root: string): Promise<BuildResult<{ write: false }>> {
  return build({
    absWorkingDir: root,
    entryPoints: ['web/app.tsx', 'web/style.css', 'web/index.html', 'web/icon.svg'],
    loader: { '.html': 'copy', '.svg': 'copy', '.woff2': 'file', '.ttf': 'file', '.wasm': 'file' },
    plugins: [urlImports, latinFonts],
    external: ['/icon.svg'],
    // Browsers have these code pages already, and their tables would load with every page.
    alias: { '@exodus/bytes/encoding-lite.js': '@exodus/bytes/encoding-browser.js' },
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    target: OLDEST_BROWSERS,
    jsx: 'automatic',
    jsxImportSource: 'preact',
    outdir: join(root, ASSETS),
    publicPath: '/',
    chunkNames: 'static/[name]-[hash]',
    assetNames: 'static/[name]-[hash]',
    write: false,
  });
}

async function buildAssets(root: string): Promise<void> {
  const outdir = join(root, ASSETS);
  // Named by their contents, so browsers keep them for good.
  const hashed = join(outdir, 'static');
  await mkdir(hashed, { recursive: true });
  const { outputFiles } = await bundlePages(root);
  for (const { path, contents } of outputFiles) await writeIfChanged(path, contents);
  const start = await readFile(join(root, 'web/browsers/start.js'));
  await writeIfChanged(join(outdir, 'start.js'), start);
  await removeStale(hashed, new Set(outputFiles.map(({ path }) => path)));
  await prepareFonts(root, join(outdir, 'fonts'));
}

async function removeStale(folder: string, current: Set<string>): Promise<void> {
  for (const path of (await readdir(folder)).map((name) => join(folder, name))) {
    const written = current.has(path) ? undefined : await stat(path).catch(() => undefined);
    if (written && Date.now() - written.mtimeMs > KEEP_STALE_MS) await rm(path, { force: true });
  }
}
