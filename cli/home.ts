// The folder named by SHEEPSKIN_HOME: config.json, secrets.json, keys/, journal/ and sandbox/.
import { existsSync } from 'node:fs';
import { readdir, readFile, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { extname, join, parse, resolve } from 'node:path';
import type { Keypair } from '@mysten/sui/cryptography';
import type { MultiSigPublicKey } from '@mysten/sui/multisig';
import { SheepskinError } from '../src/base/errors.ts';
import { parseAddress, quote } from '../src/base/input.ts';
import type { Journal } from '../src/base/journal.ts';
import { parseNetworkConfig, type NetworkConfig } from '../src/base/network.ts';
import { withoutSecrets } from '../src/base/secrets.ts';
import { onFile, readJson, readText, unlessMissing, writePrivate } from './files.ts';
import { parseSecret } from './keys.ts';
import { whileLocked } from './lock.ts';
import { parseMultisig } from './multisig/file.ts';
import { saveSecrets, withSecrets } from './secrets.ts';

const ACCOUNT_NAME = /^(?!0x)[a-z0-9][a-z0-9._-]{0,63}$/;

type KeyKind = 'key' | 'multisig';

export class Home {
  readonly directory: string;
  readonly configPath: string;
  readonly secretsPath: string;

  constructor(directory: string = process.env.SHEEPSKIN_HOME || join(homedir(), '.sheepskin')) {
    this.directory = resolve(directory);
    this.configPath = join(this.directory, 'config.json');
    this.secretsPath = join(this.directory, 'secrets.json');
  }

  async findConfig(): Promise<NetworkConfig | undefined> {
    if (!existsSync(this.configPath)) return undefined;
    const config = parseNetworkConfig(await readJson(this.configPath), this.configPath);
    return withSecrets(config, this.secretsPath);
  }

  async config(): Promise<NetworkConfig> {
    const config = await this.findConfig();
    if (config) return config;
    throw new SheepskinError(
      'invalid_config',
      `There is no ${this.configPath}. Run \`sheepskin sandbox start\`, or set SHEEPSKIN_HOME.`,
    );
  }

  /** The secrets go first, so that a crash between the two files loses none. */
  async saveConfig(config: NetworkConfig): Promise<void> {
    await saveSecrets(config, this.secretsPath);
    await writePrivate(this.configPath, `${JSON.stringify(withoutSecrets(config), null, 2)}\n`);
  }

  async accounts(kind: KeyKind = 'key'): Promise<string[]> {
    const files = (await unlessMissing(readdir(join(this.directory, 'keys')))) ?? [];
    return files.flatMap((file) => (extname(file) === `.${kind}` ? [parse(file).name] : [])).sort();
  }

  async findKey(name: string): Promise<Keypair | undefined> {
    const path = this.#keyPath(name);
    if (!path || !existsSync(path)) return undefined;
    try {
      return parseSecret(await readText(path));
    } catch (cause) {
      throw new SheepskinError('invalid_config', `${path} does not hold a readable key.`, {
        cause,
      });
    }
  }

  async key(name: string): Promise<Keypair> {
    const key = await this.findKey(name);
    if (key) return key;
    throw new SheepskinError(
      'invalid_input',
      `There is no account ${quote(name)}. ${await this.hint()}`,
    );
  }

  /** Never overwrites: a lost key is a lost credential. */
  async addKey(name: string, key: Keypair): Promise<void> {
    await this.#add(name, 'key', key.toSuiAddress(), key.getSecretKey());
  }

  /** Only its members' public keys and its threshold are kept. */
  async addMultisig(name: string, key: MultiSigPublicKey): Promise<void> {
    await this.#add(name, 'multisig', key.toSuiAddress(), key.toSuiPublicKey());
  }

  async findMultisig(name: string): Promise<MultiSigPublicKey | undefined> {
    const path = this.#keyPath(name, 'multisig');
    if (!path || !existsSync(path)) return undefined;
    return onFile('read a multisig from', path, async () =>
      parseMultisig((await readText(path)).trim()),
    );
  }

  /** An account's name serves wherever an address does. */
  async address(who: string): Promise<string> {
    if (/^\s*0x/i.test(who)) return parseAddress(who);
    const key = (await this.findKey(who)) ?? (await this.findMultisig(who));
    if (key) return key.toSuiAddress();
    const message = `${quote(who)} is neither a Sui address nor an account. ${await this.hint()}`;
    throw new SheepskinError('invalid_address', message);
  }

  async hint(): Promise<string> {
    const accounts = await this.accounts();
    return accounts.length > 0
      ? `The accounts are: ${accounts.join(', ')}.`
      : 'Make one with `sheepskin key new NAME`.';
  }

  /** `cache` holds what can be rebuilt from the chain, and so may be deleted at any time. */
  journal(folder: 'journal' | 'cache' = 'journal'): Journal {
    const pathOf = (key: string): string => join(this.directory, folder, key);
    return {
      get: (key) => unlessMissing(readFile(pathOf(key))),
      set: (key, value) => writePrivate(pathOf(key), value),
      delete: (key) => rm(pathOf(key), { force: true }),
      lock: (name, work, onBusy) => whileLocked(join(this.directory, 'locks', name), work, onBusy),
    };
  }

  async #add(name: string, kind: KeyKind, address: string, contents: string): Promise<void> {
    const path = this.#keyPath(name, kind);
    if (!path) {
      const message =
        "An account's name has up to 64 letters, digits, dots, hyphens and underscores.";
      throw new SheepskinError('invalid_input', message);
    }
    const existing = (await this.findKey(name)) ?? (await this.findMultisig(name));
    if (existing && existing.toSuiAddress() !== address) {
      throw new SheepskinError('invalid_input', `The account ${name} already has another key.`);
    }
    await writePrivate(path, `${contents}\n`);
  }

  #keyPath(given: string, kind: KeyKind = 'key'): string | undefined {
    const name = given.trim().toLowerCase();
    return ACCOUNT_NAME.test(name) ? join(this.directory, 'keys', `${name}.${kind}`) : undefined;
  }
}
