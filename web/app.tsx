import { render, type JSX } from 'preact';
import { CheckPage } from './pages/check.tsx';
import { LinkPage } from './pages/link.tsx';

function App(): JSX.Element {
  return (
    <>
      <header class="masthead">
        <a class="brand" href="/">
          <img src="/icon.svg" alt="" width="28" height="28" />
          Sheepskin
        </a>
        <span>Academic credentials, checked at the source</span>
      </header>
      <main>
        {location.pathname === '/v' ? (
          <LinkPage link={location.href} />
        ) : (
          <CheckPage initial={location.hash.slice(1)} />
        )}
      </main>
    </>
  );
}

// Another link pasted into the same tab changes only the fragment.
addEventListener('hashchange', () => location.reload());
render(<App />, document.getElementById('app')!);
