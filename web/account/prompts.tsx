// A browser lets a wallet or a passkey open its window only straight after a click. A long job needs
// several signatures, so each one waits here for a click of its own.
import { Signer, type PublicKey, type SignatureScheme } from '@mysten/sui/cryptography';
import type { SignatureWithBytes } from '@mysten/sui/cryptography';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Dialog } from '../components/dialog.tsx';
import { currentStep } from '../hooks.ts';

/** Safari forgets a click after a second. */
const CLICK_LASTS_MS = 400;
const SEAL_SESSION = /^Accessing keys of package \S+ for (\d+) mins/;

interface Prompt {
  title: string;
  text: string;
  accept: () => void;
  decline: () => void;
}

const queue: Prompt[] = [];
let redraw = (): void => undefined;
let unspentClickAt = -Infinity;

addEventListener('click', () => (unspentClickAt = performance.now()), { capture: true });

export function afterClick<T>(title: string, text: string, sign: () => Promise<T>): Promise<T> {
  const spend = (): Promise<T> => {
    unspentClickAt = -Infinity;
    return sign();
  };
  if (queue.length === 0 && performance.now() - unspentClickAt < CLICK_LASTS_MS) return spend();
  return new Promise((resolve, reject) => {
    const decline = (): void => reject(new Error('You cancelled, so that step was not signed.'));
    queue.push({ title, text, accept: () => resolve(spend()), decline });
    redraw();
  });
}

export function Prompts(): JSX.Element | null {
  const [answered, setAnswered] = useState(0);
  const [, setQueued] = useState({});
  useEffect(() => {
    redraw = () => setQueued({});
    redraw();
  }, []);
  const [prompt] = queue;
  if (!prompt) return null;

  const answer = (how: 'accept' | 'decline') => (): void => {
    if (queue[0] === prompt) queue.shift()![how]();
    setAnswered(answered + 1);
  };
  return (
    <Dialog key={answered} title={prompt.title} size="narrow" onClose={answer('decline')}>
      <p>{prompt.text}</p>
      <div class="actions">
        <button autofocus onClick={answer('accept')}>
          Continue to sign
        </button>
        <button class="plain" onClick={answer('decline')}>
          Cancel
        </button>
      </div>
    </Dialog>
  );
}

export class PromptedSigner extends Signer {
  readonly #signer: Signer;
  readonly #address: string;
  #onUnlocked!: () => void;
  /** Settles once this tab may decrypt, after which more of that asks for no signature. */
  readonly unlocked = new Promise<void>((resolve) => (this.#onUnlocked = resolve));

  /** A wallet's address is given, since not every wallet reports a public key. */
  constructor(signer: Signer, address: string = signer.toSuiAddress()) {
    super();
    this.#signer = signer;
    this.#address = address;
  }

  override signTransaction(bytes: Uint8Array): Promise<SignatureWithBytes> {
    const text = 'This step is put on record, and needs your signature.';
    return afterClick(currentStep() ?? 'Approve this step', text, () =>
      this.#signer.signTransaction(bytes),
    );
  }

  override async signPersonalMessage(bytes: Uint8Array): Promise<SignatureWithBytes> {
    const minutes = SEAL_SESSION.exec(new TextDecoder().decode(bytes))?.[1];
    const [title, text] = minutes
      ? ['Unlock', `Your signature lets this tab decrypt for ${minutes} minutes. It costs nothing.`]
      : ['Sign', 'Your signature shows that this comes from you. It costs nothing.'];
    const signed = await afterClick(title, text, () => this.#signer.signPersonalMessage(bytes));
    if (minutes) this.#onUnlocked();
    return signed;
  }

  sign(bytes: Uint8Array): Promise<Uint8Array<ArrayBuffer>> {
    return this.#signer.sign(bytes);
  }

  override toSuiAddress(): string {
    return this.#address;
  }

  getKeyScheme(): SignatureScheme {
    return this.#signer.getKeyScheme();
  }

  getPublicKey(): PublicKey {
    return this.#signer.getPublicKey();
  }
}
