// A consortium's story through the SDK alone: two universities, a faculty, a registrar, and two
// graduates. Start a sandbox with `npm start`, then run `npm run example` beside it.
import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import { SandboxControl } from '../sandbox/control-client.ts';
import { parseNetworkConfig, sheepskin, SheepskinError, suiClientFor } from '../src/index.ts';

const home = process.env.SHEEPSKIN_HOME || join(homedir(), '.sheepskin');
const config = parseNetworkConfig(JSON.parse(await readFile(join(home, 'config.json'), 'utf8')));
const faucet = new SandboxControl(new URL(config.suiUrl).origin);

async function newAccount(): Promise<Ed25519Keypair> {
  const account = Ed25519Keypair.generate();
  await faucet.fund(account.toSuiAddress(), { sui: 10_000_000_000n, wal: 10_000_000_000n });
  return account;
}

const consortium = await newAccount();
const [northfield, southport] = [await newAccount(), await newAccount()];
const [faculty, registrar] = [await newAccount(), await newAccount()];
const [alice, bob] = [await newAccount(), await newAccount()];

// The consortium says what may be claimed, and a verifier trusts it by its ID.
const founder = suiClientFor(config).$extend(sheepskin(config)).sheepskin;
const completed = { kind: 'oneOf' as const, values: ['completed'] };
const federation = await founder.createFederation({
  signer: consortium,
  name: 'Example Consortium',
  properties: [
    { name: 'degree.bachelor', rule: completed },
    { name: 'degree.master', rule: completed },
    { name: 'degree.phd', rule: completed },
    { name: 'student.name', sealed: true },
    { name: 'grade.gpa', sealed: true, decimals: 2, rule: { kind: 'lowerThan', bound: 401 } },
  ],
});
const vault = suiClientFor(config).$extend(
  sheepskin({ ...config, federations: [federation.id] }),
).sheepskin;

// Authority flows down, and can only narrow.
await vault.accredit({
  signer: consortium,
  holder: northfield.toSuiAddress(),
  name: 'Northfield University',
  right: 'accredit',
});
await vault.accredit({
  signer: consortium,
  holder: southport.toSuiAddress(),
  name: 'Southport University',
  right: 'accredit',
});
const engineering = await vault.accredit({
  signer: northfield,
  holder: faculty.toSuiAddress(),
  name: 'Faculty of Engineering',
  right: 'accredit',
});
await vault.accredit({
  signer: faculty,
  holder: registrar.toSuiAddress(),
  name: 'Registrar',
  right: 'attest',
  except: ['degree.phd'],
});

async function graduate(student: Ed25519Keypair, name: string, degree: string): Promise<string> {
  const { id } = await vault.issue({
    signer: registrar,
    to: student.toSuiAddress(),
    serial: `${name}/${degree}`,
    document: { name: 'diploma.txt', bytes: new TextEncoder().encode(`${name}: ${degree}`) },
    claims: { [`degree.${degree}`]: 'completed', 'student.name': name, 'grade.gpa': '3.70' },
  });
  return id;
}

const bachelor = await graduate(alice, 'Alice', 'bachelor');
const master = await graduate(bob, 'Bob', 'master');
const { proof } = await vault.prove({ signer: alice, id: bachelor, show: ['student.name'] });

async function report(event: string): Promise<void> {
  const [ofAlice, ofBob] = [await vault.verify({ proof }), await vault.verify({ id: master })];
  console.log(
    `${event}: Alice's bachelor's is ${ofAlice.verdict}, Bob's master's is ${ofBob.verdict}`,
  );
}

async function attempt(event: string, action: Promise<unknown>): Promise<void> {
  try {
    await action;
    console.log(`${event}: done`);
  } catch (error) {
    if (!(error instanceof SheepskinError)) throw error;
    console.log(`${event}: ${error.code}`);
  }
}

await report('Issued');
await attempt('The registrar issues a PhD', graduate(bob, 'Bob', 'phd'));
await attempt(
  "Southport revokes Northfield's degree",
  vault.revoke({ signer: southport, id: master }),
);

await vault.revoke({ signer: registrar, id: master, reason: 'misconduct' });
await report("Bob's is revoked");
await vault.reinstate({ signer: northfield, id: master, reason: 'appeal_upheld' });
await report('Northfield upholds his appeal');

await vault.revokeAccreditation({ signer: northfield, accreditation: engineering });
await report('The faculty is retired');
await attempt('Its registrar issues again', graduate(alice, 'Alice', 'master'));
await vault.revokeAccreditation({
  signer: northfield,
  accreditation: engineering,
  compromisedSince: 0,
});
await report('Its key is reported stolen');
await vault.reinstateAccreditation({ signer: northfield, accreditation: engineering });
await report('The alarm was false');
