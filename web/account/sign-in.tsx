import type { DAppKit } from '@mysten/dapp-kit-core';
import type { ComponentChildren, JSX } from 'preact';
import { brand } from '../branding/brand.tsx';
import { Outcome } from '../components/feedback.tsx';
import { humanize } from '../format.ts';
import { useAction } from '../hooks.ts';
import type { AccountChoice, Role } from './choice.ts';
import type { Deployment } from './deployment.ts';
import { PasskeyChoices } from './passkey-choices.tsx';
import { useStore } from './wallets.ts';

const SANDBOX_NAMES: Record<Role, string[]> = {
  student: ['alice', 'bob'],
  employer: ['employer'],
  registrar: ['registrar'],
  administrator: ['university', 'consortium'],
  invitee: [],
};

export interface Greeting {
  role: Role;
  title: string;
  /** What someone should know before they sign in. */
  about?: ComponentChildren;
  welcome: string;
  isForNewcomers?: boolean;
}

interface Props extends Greeting {
  deployment: Deployment;
  kit: DAppKit;
  onChoice: (choice: AccountChoice) => void;
}

export function SignIn(props: Props): JSX.Element {
  const { role, title, about, welcome, isForNewcomers, deployment, kit, onChoice } = props;
  const action = useAction();
  const wallets = useStore(kit.stores.$wallets);
  const names = SANDBOX_NAMES[role].filter((name) => deployment.site.sandboxAccounts[name]);
  const by = (choose: () => Promise<AccountChoice>) => (): void =>
    action.run(async () => onChoice(await choose()));

  return (
    <section class="card narrow sign-in">
      <img src={brand.logoUrl} alt="" width="56" height="56" />
      <h1 dir="auto">{title}</h1>
      {about}
      <p>{welcome}</p>

      <PasskeyChoices {...{ role, deployment, isForNewcomers, onChoice }} />

      <h2>Or a wallet</h2>
      {wallets.map((wallet) => (
        <button
          key={wallet.name}
          class="plain"
          onClick={by(async () => {
            await kit.connectWallet({ wallet });
            return { kind: 'wallet' };
          })}
        >
          <img src={wallet.icon} alt="" width="20" height="20" />
          Connect {wallet.name}
        </button>
      ))}
      {wallets.length === 0 && <p class="quiet">No wallet was found in this browser.</p>}

      {names.length > 0 && <h2>Sandbox accounts</h2>}
      {names.map((name) => (
        <button key={name} class="plain" onClick={() => onChoice({ kind: 'sandbox', name })}>
          Continue as {humanize(name)}
        </button>
      ))}
      <Outcome action={action} />
    </section>
  );
}
