// What someone who has installed Sheepskin would write. It is copied out, type-checked and run.
import { readFileSync } from 'node:fs';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { parseNetworkConfig, sheepskin, suiClientFor, type Verdict } from 'sheepskin';

const read = (path: string): string =>
  readFileSync(`${process.env.SHEEPSKIN_HOME}/${path}`, 'utf8');
const account = (name: string) => Ed25519Keypair.fromSecretKey(read(`keys/${name}.key`).trim());

const config = parseNetworkConfig(JSON.parse(read('config.json')));
const client = suiClientFor(config).$extend(sheepskin(config));
const { id } = await client.sheepskin.issue({
  signer: account('registrar'),
  to: account('alice').toSuiAddress(),
  serial: '2026-0001',
  document: { name: 'diploma.txt', bytes: new TextEncoder().encode('Installed and issued') },
});
const verdict: Verdict = (await client.sheepskin.verify({ id })).verdict;
const { bytes } = await client.sheepskin.open({ signer: account('alice'), id });
console.log(verdict, new TextDecoder().decode(bytes));

export function mistakes(): void {
  // @ts-expect-error The types are real ones, so this is caught.
  void client.sheepskin.issue({ serial: 1 });
}
