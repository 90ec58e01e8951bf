import type { JSX } from 'preact';
import { askedInWords, durationInWords } from '../../src/common.ts';
import type { InboxRequest } from '../../src/index.ts';
import { undirected } from '../format.ts';
import { Fact } from './facts.tsx';

/** Text that a stranger wrote, which must not turn round the words beside it. */
export function Theirs({ children }: { children: string | null | undefined }): JSX.Element {
  return <bdi>{undirected(children ?? '')}</bdi>;
}

export function RequestFacts({ request }: { request: InboxRequest }): JSX.Element {
  return (
    <dl>
      <Fact name="Who asks">{undirected(request.name)}</Fact>
      <Fact name="Why">{undirected(request.purpose)}</Fact>
      <Fact name="For">{undirected(askedInWords(request)).replace(/^a/, 'A')}</Fact>
      <Fact name="As">{request.originals ? 'Original files, to keep' : 'Watermarked pages'}</Fact>
      <Fact name="For how long">{durationInWords(request.durationMs)}</Fact>
    </dl>
  );
}
