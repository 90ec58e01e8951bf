import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { hasCode, messageOf } from '../../src/errors.ts';
import type { Visit } from '../../src/links/visit.ts';

interface PageProps {
  visit: Visit;
  number: number;
  count: number;
  /** Called when the link no longer admits the viewer. */
  onRefused: (error: unknown) => void;
}

export function Pages({ count, ...props }: Omit<PageProps, 'number'>): JSX.Element {
  return (
    <>
      {Array.from({ length: count }, (_, index) => (
        <Page key={index} number={index + 1} count={count} {...props} />
      ))}
    </>
  );
}

/** A page is drawn when it nears the screen. */
function Page({ visit, number, count, onRefused }: PageProps): JSX.Element {
  const figure = useRef<HTMLElement>(null);
  const [url, setUrl] = useState<string>();
  const [problem, setProblem] = useState<string>();

  async function load(): Promise<void> {
    setProblem(undefined);
    try {
      setUrl(URL.createObjectURL(new Blob([await visit.page(number)], { type: 'image/png' })));
    } catch (error) {
      if (hasCode(error, 'link_ended', 'not_valid')) onRefused(error);
      else setProblem(messageOf(error));
    }
  }

  useEffect(() => {
    const observer = new IntersectionObserver(
      (entries) => {
        if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
        observer.disconnect();
        void load();
      },
      { rootMargin: '100%' },
    );
    observer.observe(figure.current!);
    return () => observer.disconnect();
  }, []);
  useEffect(() => () => url && URL.revokeObjectURL(url), [url]);

  return (
    <figure ref={figure}>
      {url ? (
        <img src={url} alt={`Page ${number} of the document`} />
      ) : (
        <div class="blank">
          <p>{problem ?? 'Preparing the page…'}</p>
          {problem && <button onClick={() => void load()}>Try again</button>}
        </div>
      )}
      <figcaption>
        Page {number} of {count}
      </figcaption>
    </figure>
  );
}
