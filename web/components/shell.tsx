import type { ComponentChildren, JSX } from 'preact';
import { brand, Help } from '../branding/brand.tsx';
import { UnseenFailures } from './unseen-failures.tsx';

const SECTIONS = [
  ['/student', 'Students'],
  ['/employer', 'Employers'],
  ['/registrar', 'Registrars'],
  ['/p', 'Verify'],
];

export function Shell({ children }: { children: ComponentChildren }): JSX.Element {
  return (
    <>
      <header class="masthead">
        <a class="brand" href="/">
          <img src={brand.logoUrl} alt="" width="30" height="30" />
          <bdi>{brand.name}</bdi>
        </a>
        <nav aria-label="Sections">
          {SECTIONS.map(([path, name]) => (
            <a key={path} href={path} aria-current={path === location.pathname && 'page'}>
              {name}
            </a>
          ))}
        </nav>
      </header>
      <main>{children}</main>
      <footer class="colophon">
        <p>Documents are encrypted, and their students decide who may read them.</p>
        <Help />
        {brand.hasPrivacy && <a href="/privacy">Privacy notice</a>}
        <a href="/admin">Administration</a>
        <a href="/openapi.json">API for HR systems</a>
      </footer>
      <UnseenFailures />
    </>
  );
}

export function Heading(props: {
  eyebrow: string;
  title: string;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <div class="heading">
      <div>
        <p class="eyebrow" dir="auto">
          {props.eyebrow}
        </p>
        <h1 dir="auto">{props.title}</h1>
      </div>
      {props.children}
    </div>
  );
}
