import { toHex } from '@mysten/sui/utils';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { COPIES, findCopy, sha256 } from '../../src/common.ts';
import type { Digests } from '../../src/links.ts';
import { readDocument } from '../files.ts';
import { useAction } from '../hooks.ts';
import type { Tone } from './banner.tsx';
import { Notice, Outcome } from './feedback.tsx';

/** `digests` has an entry for each document of a link, which is null if that one did not open. */
function findingOf(digest: string, digests: Digests[]): [Tone, string] {
  const found = findCopy(digest, digests);
  if (!found && digests.includes(null)) {
    return ['neutral', 'is none of the documents that opened. The others could not be compared.'];
  }
  const [tone, words] = COPIES[found?.copy ?? 'differs'];
  return [tone, found && digests.length > 1 ? `${words} It is document ${found.at + 1}.` : words];
}

/** Compares a file with the issued ones. Nothing about the file leaves the browser. */
export function FileCheck({ digests }: { digests: Digests[] }): JSX.Element {
  const card = useRef<HTMLElement>(null);
  const action = useAction();
  const [found, setFound] = useState<{ name: string; digest: string }>();
  const finding = found && findingOf(found.digest, digests);

  function check(file: File | undefined): void {
    if (!file) return;
    card.current?.scrollIntoView({ block: 'center' });
    setFound(undefined);
    action.run(async () => {
      const { bytes } = await readDocument(file);
      setFound({ name: file.name, digest: toHex(await sha256(bytes)) });
    });
  }

  // A file dropped anywhere counts. The browser would otherwise leave the page to show it.
  useEffect(() => {
    const listening = new AbortController();
    const options = { signal: listening.signal };
    addEventListener('dragover', (event) => event.preventDefault(), options);
    addEventListener(
      'drop',
      (event) => {
        event.preventDefault();
        check(event.dataTransfer?.files[0]);
      },
      options,
    );
    return () => listening.abort();
  }, []);

  return (
    <section class="card unprinted" ref={card}>
      <h2>Were you sent a file?</h2>
      <label class="drop">
        <span>
          Drop it here, or <u>choose a file</u>, to compare it with the issued one
        </span>
        <input type="file" onChange={(event) => check(event.currentTarget.files?.[0])} />
      </label>
      <Outcome action={action} />
      {finding ? (
        <Notice tone={finding[0]}>
          <p>
            {/* A corrected file may be called by a former name. */}
            <bdi>{finding[0] === 'caution' ? 'That file' : found.name}</bdi> {finding[1]}
          </p>
        </Notice>
      ) : (
        <p class="quiet">The file stays in this browser.</p>
      )}
    </section>
  );
}
