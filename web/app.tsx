// Each page is its own bundle, so an employer's link loads neither wallets nor Seal nor Walrus.
import './jitless.ts';
import { render, type JSX } from 'preact';
import { messageOf } from '../src/common.ts';
import { Addressed } from './address.tsx';
import { applyBrand, brand } from './branding/brand.tsx';
import { Banner } from './components/banner.tsx';
import { Technical } from './components/problem.tsx';
import { Shell } from './components/shell.tsx';

type Route = [title: string, load: () => Promise<() => JSX.Element>];

const MISSING: Route = [
  'No such page',
  async () => (await import('./pages/missing.tsx')).MissingPage,
];
const PAGES: Record<string, Route> = {
  '/': ['Academic credentials', async () => (await import('./pages/home.tsx')).HomePage],
  '/v': ['A shared credential', async () => (await import('./pages/link.tsx')).LinkPage],
  '/p': ['Check a credential', async () => (await import('./pages/check.tsx')).CheckPage],
  '/c': ['Claim your credential', async () => (await import('./pages/claim.tsx')).ClaimPage],
  '/r': ['Answer a request', async () => (await import('./answer/page.tsx')).AnswerPage],
  '/student': ['Your credentials', async () => (await import('./student/page.tsx')).StudentPage],
  '/employer': ['Shared with you', async () => (await import('./employer/page.tsx')).EmployerPage],
  '/registrar': ['Registrar', async () => (await import('./registrar/page.tsx')).RegistrarPage],
  '/admin': ['Administration', async () => (await import('./admin/page.tsx')).AdminPage],
  '/join': ['Join the staff', async () => (await import('./admin/join.tsx')).JoinPage],
  '/privacy': ['Privacy notice', async () => (await import('./pages/privacy.tsx')).PrivacyPage],
};

const [title, load] = PAGES[location.pathname] ?? MISSING;
document.title = `${title} · ${brand.name}`;
applyBrand();
const isAddressed = ['/registrar', '/admin', '/student', '/employer'].includes(location.pathname);
// Elsewhere the fragment is a link's secret, and another link pasted into the tab changes only that.
if (!isAddressed) addEventListener('hashchange', () => location.reload());

// Of all that the polyfills supply, these two reached each browser last.
const isRecent = 'Iterator' in globalThis && 'parse' in URL;
const equipped = isRecent ? Promise.resolve() : import('./browsers/polyfills.ts');
const Page = await equipped.then(load).catch((error: unknown) => () => (
  <Banner tone="neutral" title="This page did not load">
    <p>Check your connection. This says nothing against any credential.</p>
    <Technical>{messageOf(error)}</Technical>
    <button onClick={() => location.reload()}>Try again</button>
  </Banner>
));
render(
  <Shell>
    {isAddressed ? (
      <Addressed>
        <Page />
      </Addressed>
    ) : (
      <Page />
    )}
  </Shell>,
  document.getElementById('app')!,
);
