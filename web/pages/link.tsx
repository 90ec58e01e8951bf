// What an employer sees. The link's secret is in the fragment, and is used only here.
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import * as z from 'zod';
import { deriveKey, hasCode, randomBytes, toBase64Url } from '../../src/common.ts';
import { parseLink, visit, type Link, type Visit } from '../../src/links.ts';
import { verifyAtWorker } from '../api.ts';
import { ProblemBanner } from '../components/banner.tsx';
import { Tabs } from '../components/tabs.tsx';
import { humanize } from '../format.ts';
import { useLoad } from '../hooks.ts';
import { storedValue } from '../stored-value.ts';
import { LinkedDocument } from './linked-document.tsx';

export function LinkPage(): JSX.Element {
  const [text] = useState(location.href);
  try {
    return <Documents text={text} link={parseLink(text)} />;
  } catch (error) {
    return <ProblemBanner error={error} retry={() => location.reload()} />;
  }
}

function Documents({ text, link }: { text: string; link: Link }): JSX.Element {
  const open = useMemo(() => opener(text, link), [text]);
  const { ids } = link;
  const kinds = useLoad(async () => {
    if (ids.length === 1) return [];
    return Promise.all(ids.map(async (id) => (await verifyAtWorker({ id })).credential?.kind));
  }, [text]).value;

  if (ids.length === 1) return <LinkedDocument id={link.id} open={(pin) => open(1, pin)} />;
  const tabs = ids.map((id, index) => ({
    name: `${index + 1}. ${humanize(kinds?.[index] ?? 'document')}`,
    panel: (isShown: boolean) =>
      isShown && <LinkedDocument id={id} open={(pin) => open(index + 1, pin)} />,
  }));
  return <Tabs label="Documents in this link" tabs={tabs} />;
}

/** Keeps the visit for the tab's life, so that a reload or a second document costs no other. */
function opener(
  text: string,
  { secret }: Link,
): (document: number, pin?: string) => Promise<Visit> {
  const name = toBase64Url(deriveKey(secret, 'visit name'));
  const kept = storedValue('sessionStorage', `visit.${name}`, z.string());
  let token = kept.get();
  // Kept before anything is asked, so that an answer which is lost costs no visit either.
  const keptViewer = storedValue('sessionStorage', 'viewer', z.string());
  const viewer = keptViewer.get() ?? toBase64Url(randomBytes(32));
  keptViewer.set(viewer);
  let last: Promise<unknown> = Promise.resolve();

  async function open(document: number, pin?: string): Promise<Visit> {
    const utcOffset = -new Date().getTimezoneOffset();
    const options = { document, pin, viewer, withFirstPage: 'later' as const, utcOffset };
    const opened = await visit(text, { ...options, resume: token }).catch((error: unknown) => {
      if (!token || !hasCode(error, 'session_expired')) throw error;
      return visit(text, options);
    });
    kept.set((token = opened.token));
    return opened;
  }
  // In turn, so that a second document waits for the token that the first is fetching.
  return (document, pin) => {
    const next = (): Promise<Visit> => open(document, pin);
    return (last = last.then(next, next));
  };
}
