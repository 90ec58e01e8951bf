import { readFileSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { Home } from '../../cli/home.ts';

/**
 * Unpacks a fixture that holds a sandbox's home into a new folder. Its ports become 0, for any: the
 * system chose them, and could give them to another program while the sandbox is starting.
 */
export async function unpackHome(zip: string) {
  const files = unzipSync(readFileSync(zip));
  const folder = await mkdtemp(join(tmpdir(), 'sheepskin-stored-'));
  for (const [path, bytes] of Object.entries(files)) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), bytes);
  }
  const home = new Home(join(folder, 'home'));
  const config = await readFile(home.configPath, 'utf8');
  await writeFile(home.configPath, config.replaceAll(/(localhost|127\.0\.0\.1):\d+/g, '$1:0'));
  return { files, folder, home };
}
