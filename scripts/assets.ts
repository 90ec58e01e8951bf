// Builds what the worker serves: the pages, and the fonts for previews.
import { mkdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { prepareFonts } from './fonts.ts';
import { writeIfChanged } from './write.ts';

const ROOT = join(import.meta.dirname, '..');
const ASSETS = join(ROOT, '.cache/assets');

export async function prepareAssets(): Promise<void> {
  await mkdir(ASSETS, { recursive: true });
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: ['web/app.tsx', 'web/style.css', 'web/index.html', 'web/icon.svg'],
    loader: { '.html': 'copy', '.svg': 'copy' },
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    jsx: 'automatic',
    jsxImportSource: 'preact',
    outdir: ASSETS,
    write: false,
  });
  for (const { path, contents } of outputFiles) {
    await writeIfChanged(join(ASSETS, basename(path)), contents);
  }
  await prepareFonts(join(ASSETS, 'fonts'));
}

if (import.meta.main) await prepareAssets();
