// The fictional consortium that a new sandbox starts with.
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { SandboxControl } from '../../sandbox/control-client.ts';
import { suiClientFor, type NetworkConfig } from '../../src/base/network.ts';
import type { SheepskinClient } from '../../src/client.ts';
import type { PropertyInput } from '../../src/institution/federation.ts';
import type { Home } from '../home.ts';

const FUNDS = 1000n * 1_000_000_000n;
const ACCOUNTS = [
  'consortium',
  'university',
  'faculty',
  'registrar',
  'alice',
  'bob',
  'employer',
  'stranger',
];

const oneOf = (...values: string[]): PropertyInput['rule'] => ({ kind: 'oneOf', values });

export const PROPERTIES: PropertyInput[] = [
  ...['bachelor', 'master', 'phd'].map((degree) => ({
    name: `degree.${degree}`,
    rule: oneOf('completed', 'in_progress', 'withdrawn'),
  })),
  ...['computer_science', 'engineering', 'mathematics'].map((field) => ({
    name: `field.${field}`,
    rule: oneOf('true', 'false'),
  })),
  { name: 'graduation.year', rule: { kind: 'greaterThan', bound: 1950 } },
  { name: 'student.verified', rule: oneOf('true', 'false') },
  { name: 'student.name', sealed: true },
  { name: 'degree.title', sealed: true },
  { name: 'grade.gpa', sealed: true, decimals: 2, rule: { kind: 'lowerThan', bound: 401 } },
  { name: 'transcript.courses', sealed: true },
];

export async function ensureKey(home: Home, name: string): Promise<Ed25519Keypair> {
  if (!(await home.findKey(name))) await home.addKey(name, Ed25519Keypair.generate());
  return Ed25519Keypair.fromSecretKey((await home.key(name)).getSecretKey());
}

/** Tops the account up if it is running low. */
export async function ensureFunded(
  home: Home,
  config: NetworkConfig,
  name: string,
): Promise<Ed25519Keypair> {
  const key = await ensureKey(home, name);
  const owner = key.toSuiAddress();
  const { balance } = await suiClientFor(config).core.getBalance({ owner });
  if (BigInt(balance.balance) < FUNDS / 10n)
    await new SandboxControl(new URL(config.suiUrl).origin).fund(owner, { sui: FUNDS, wal: FUNDS });
  return key;
}

export async function createAccounts(home: Home, control: SandboxControl): Promise<void> {
  for (const name of ACCOUNTS) {
    const key = (await home.findKey(name)) ?? (await ensureKey(home, name));
    await control.fund(key.toSuiAddress(), { sui: FUNDS, wal: FUNDS });
  }
}

/** Returns the federation's ID. */
export async function createConsortium(home: Home, client: SheepskinClient): Promise<string> {
  const signer = await home.key('consortium');
  const name = 'Example University Consortium';
  const { id: federation } = await client.createFederation({
    signer,
    name,
    properties: PROPERTIES,
  });
  const chain = [
    {
      by: 'consortium',
      account: 'university',
      name: 'Example University',
      right: 'accredit',
      except: [],
    },
    {
      by: 'university',
      account: 'faculty',
      name: 'Faculty of Engineering',
      right: 'accredit',
      except: [],
    },
    {
      by: 'faculty',
      account: 'registrar',
      name: 'Office of the Registrar',
      right: 'attest',
      except: ['degree.phd'],
    },
  ] as const;
  for (const { by, account, except, ...member } of chain) {
    const [signer, holder] = [await home.key(by), await home.address(account)];
    await client.accredit({ ...member, signer, holder, federation, except: [...except] });
  }
  return federation;
}
