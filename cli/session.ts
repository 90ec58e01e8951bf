import type { Signer } from '@mysten/sui/cryptography';
import type { Command } from 'commander';
import { SheepskinError } from '../src/base/errors.ts';
import type { Step } from '../src/base/progress.ts';
import { SheepskinClient } from '../src/client.ts';
import { connect } from './connect.ts';
import { examiner } from './examiner.ts';
import { Home } from './home.ts';
import { AbsentSigner } from './multisig/absent-signer.ts';
import { checkPreview } from './previews.ts';
import { ask, note, print } from './terminal.ts';

/** The warnings at which someone at a terminal is asked whether to go on. */
const DOUBTS = ['no_preview', 'partial_preview', 'student_not_named', 'wrong_document'];

interface GlobalOptions {
  as?: string;
  json?: boolean;
}

/** What every command has: the home folder, the chosen account and a way to answer. */
export class Session {
  readonly home = new Home();
  /** Set by `--unsigned`. It takes the first transaction, and ends the command. */
  writeOut?: (transaction: Uint8Array, multisig: string | null) => Promise<never>;
  readonly #program: Command;
  readonly #said = new Set<string>();
  #client: SheepskinClient | undefined;

  constructor(program: Command) {
    this.#program = program;
  }

  get json(): boolean {
    return this.#program.opts<GlobalOptions>().json ?? false;
  }

  async client(): Promise<SheepskinClient> {
    const config = await this.home.config();
    const options = {
      ...config,
      journal: this.home.journal(),
      cache: this.home.journal('cache'),
      checkPreview,
      examiner,
    };
    return (this.#client ??= new SheepskinClient(...connect(options)));
  }

  /** From `--as`, then SHEEPSKIN_ACCOUNT, then the only account there is. */
  async findSigner(): Promise<Signer | undefined> {
    const accounts = await this.home.accounts();
    const name =
      this.#program.opts<GlobalOptions>().as ??
      (process.env.SHEEPSKIN_ACCOUNT || (accounts.length === 1 ? accounts[0] : undefined));
    if (name === undefined) return undefined;
    const [{ writeOut }, multisig] = [this, await this.home.findMultisig(name)];
    if (!writeOut && !multisig && !/^0x/i.test(name)) return this.home.key(name);
    const address = await this.home.address(name);
    const encoded = multisig?.toSuiPublicKey() ?? null;
    return new AbsentSigner(address, writeOut && ((bytes) => writeOut(bytes, encoded)));
  }

  async signer(): Promise<Signer> {
    const signer = await this.findSigner();
    if (signer) return signer;
    throw new SheepskinError(
      'invalid_input',
      `Say who signs with --as NAME. ${await this.home.hint()}`,
    );
  }

  async signedIn(): Promise<{ client: SheepskinClient; signer: Signer }> {
    return { client: await this.client(), signer: await this.signer() };
  }

  /** Prints `value` under `--json`, and `lines` otherwise. */
  answer(value: unknown, ...lines: string[]): void {
    if (this.json) process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
    else print(...lines);
  }

  readonly onProgress = (step: Step): void => {
    if (!this.json) note(`${step.charAt(0).toUpperCase()}${step.slice(1)}...`);
  };

  /** Someone at a terminal may stop a doubtful document. A script goes on. */
  readonly onWarnings = async (warnings: { code?: string; message: string }[]): Promise<void> => {
    this.warn(warnings);
    const doubt = warnings.find(({ code = '' }) => DOUBTS.includes(code));
    const isAttended = process.stdin.isTTY && process.stderr.isTTY && !this.json;
    if (!doubt || !isAttended || (await ask('Issue all the same?'))) return;
    const code = doubt.code!.endsWith('_preview') ? 'no_preview' : 'wrong_document';
    throw new SheepskinError(code, 'Nothing was issued or paid for.');
  };

  /** Says each only once. */
  warn(warnings: { message: string }[]): void {
    for (const { message } of warnings) {
      if (!this.#said.has(message)) note(`Warning: ${message}`);
      this.#said.add(message);
    }
  }
}
