import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const MAC_CHROME = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';
const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
];

/** CHROME_PATH, then an installed Chrome or Chromium, then the Linux one that npm carries. */
export async function launchBrowser() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const installed = [
    ...NAMES.flatMap((name) => folders.map((folder) => join(folder, name))),
    MAC_CHROME,
  ];
  const executablePath =
    process.env.CHROME_PATH ??
    installed.find((path) => existsSync(path)) ??
    (await (await import('@sparticuz/chromium')).default.executablePath());
  return chromium.launch({ executablePath, args: QUIET });
}
