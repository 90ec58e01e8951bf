import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { chromium } from 'playwright-core';
import { ROOT } from '../../toolchain/root.ts';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const MAC_CHROME = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';
const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
];
/** Fewer processes have fewer messages to pass, and no graphics card to imitate. */
const THRIFTY = [
  '--disable-gpu',
  '--disable-software-rasterizer',
  '--in-process-gpu',
  '--enable-features=NetworkServiceInProcess2',
];

/** CHROME_PATH, then an installed Chrome or Chromium, then the Linux one that npm carries. */
export async function launchBrowser() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const installed = [
    ...NAMES.flatMap((name) => folders.map((folder) => join(folder, name))),
    MAC_CHROME,
  ];
  const executablePath =
    process.env.CHROME_PATH ?? installed.find((path) => existsSync(path)) ?? (await unpacked());
  return chromium.launch({ executablePath, args: [...QUIET, ...THRIFTY] });
}

/**
 * The package unpacks straight into the temporary folder, and takes a half-written file there for
 * the browser. So it is given a folder of its own, which is renamed into place once it is whole.
 */
async function unpacked(): Promise<string> {
  const folder = join(ROOT, 'node_modules/.cache/chromium');
  if (!existsSync(folder)) {
    await mkdir(dirname(folder), { recursive: true });
    const draft = await mkdtemp(`${folder}-`);
    const script = "import('@sparticuz/chromium').then((it) => it.default.executablePath())";
    const env = { ...process.env, TMPDIR: draft };
    try {
      await promisify(execFile)(process.execPath, ['-e', script], { cwd: ROOT, env });
      await rename(draft, folder);
    } catch (error) {
      await rm(draft, { recursive: true });
      // Another test file may have finished first.
      if (!existsSync(folder)) throw error;
    }
  }
  return join(folder, 'chromium');
}
