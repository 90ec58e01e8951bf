import { CurrentAccountSigner, type DAppKit } from '@mysten/dapp-kit-core';
import type { Signer } from '@mysten/sui/cryptography';
import { Ed25519Keypair } from '@mysten/sui/keypairs/ed25519';
import type { ComponentChildren, JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { SheepskinClient } from '../../src/index.ts';
import { Dialog } from '../components/dialog.tsx';
import { Loaded } from '../components/feedback.tsx';
import { Copyable } from '../components/handout.tsx';
import { OwnAddress } from '../components/problem.tsx';
import { Heading } from '../components/shell.tsx';
import { humanize } from '../format.ts';
import { useLoad } from '../hooks.ts';
import { choiceFor, type AccountChoice } from './choice.ts';
import { loadDeployment, type Deployment } from './deployment.ts';
import { signerOf, type Passkey } from './passkey.ts';
import { PromptedSigner, Prompts } from './prompts.tsx';
import { SignIn, type Greeting } from './sign-in.tsx';
import { signOut, useSignOutElsewhere } from './sign-out.ts';
import { useStore, walletsFor } from './wallets.ts';

export interface Session {
  client: SheepskinClient;
  signer: Signer;
  isSponsored: boolean;
  /** Unless the account is of another kind, such as a wallet. */
  passkey: Passkey | undefined;
  /** Signs in with another passkey. */
  changeTo: (passkey: Passkey) => void;
  /** The page's heading, with the account beside it. */
  heading: (title: string, eyebrow?: string) => JSX.Element;
}

interface Props extends Greeting {
  children: (session: Session) => ComponentChildren;
}

/** Shows its children once there is an account, and the ways to sign in until then. */
export function SignedIn(props: Props): JSX.Element {
  return (
    <>
      <Loaded from={useLoad(loadDeployment, [])} doing="Connecting">
        {(deployment) => <Account {...props} deployment={deployment} />}
      </Loaded>
      <Prompts />
    </>
  );
}

function Account({ children, ...props }: Props & { deployment: Deployment }): JSX.Element {
  const { role, deployment } = props;
  const kit = useMemo(() => walletsFor(deployment.config), []);
  const walletAddress = useStore(kit.stores.$connection).account?.address;
  const [choice, setChoice] = useState(() => choiceFor(role).get());
  useSignOutElsewhere(role, choice);

  function choose(next: AccountChoice): void {
    choiceFor(role).set(next);
    setChoice(next);
  }

  const session = useMemo((): Session | undefined => {
    const signer = choice && signerFor(choice, deployment, kit);
    if (!signer) return undefined;
    const name = choice.kind === 'sandbox' ? `${choice.name} (sandbox)` : choice.kind;
    const heading: Session['heading'] = (title, eyebrow = humanize(role)) => (
      <Heading title={title} eyebrow={eyebrow}>
        <AccountBar name={name} signer={signer} signOut={() => signOut(choice)} />
      </Heading>
    );
    return {
      client: deployment.newClient(),
      signer,
      isSponsored: deployment.site.sponsored,
      passkey: choice.kind === 'passkey' ? choice : undefined,
      changeTo: (passkey) => choose({ kind: 'passkey', ...passkey }),
      heading,
    };
  }, [choice, choice?.kind === 'wallet' && walletAddress]);

  if (!session) return <SignIn {...props} kit={kit} onChoice={choose} />;
  const address = session.signer.toSuiAddress();
  // Keyed, so that nothing one account opened is left on the page for the next.
  return (
    <OwnAddress.Provider key={address} value={address}>
      {children(session)}
    </OwnAddress.Provider>
  );
}

function signerFor(choice: AccountChoice, { site }: Deployment, kit: DAppKit): Signer | undefined {
  if (choice.kind === 'passkey') return new PromptedSigner(signerOf(choice));
  if (choice.kind === 'sandbox') {
    const secret = site.sandboxAccounts[choice.name];
    return secret ? Ed25519Keypair.fromSecretKey(secret) : undefined;
  }
  const { account } = kit.stores.$connection.get();
  return account ? new PromptedSigner(new CurrentAccountSigner(kit), account.address) : undefined;
}

function AccountBar(props: { name: string; signer: Signer; signOut: () => void }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const address = props.signer.toSuiAddress();
  return (
    <div class="actions">
      <button class="plain small" onClick={() => setOpen(true)}>
        Your account: {props.name}
      </button>
      <button class="plain small" onClick={props.signOut}>
        Sign out
      </button>
      {isOpen && (
        <Dialog title="Your account" onClose={() => setOpen(false)}>
          <p>
            Give this address to whoever is to send you a credential, or share one with you. It is
            not a secret.
          </p>
          <Copyable label="Your account’s address" text={address} />
        </Dialog>
      )}
    </div>
  );
}
