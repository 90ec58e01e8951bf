import type { JSX } from 'preact';
import { badgeToShow, type Verification } from '../../src/common.ts';
import { Fact } from './facts.tsx';

export function BadgeFacts({ verification }: { verification: Verification }): JSX.Element | null {
  const badge = badgeToShow(verification);
  if (!badge) return null;
  const { student, description, grade, federation, chain } = badge;
  return (
    <section class="card">
      <h2>This badge</h2>
      <dl>
        {student && <Fact name="Student">{student}</Fact>}
        <Fact name="Award">{description}</Fact>
        {grade && <Fact name="Grade">{grade}</Fact>}
        <Fact name="Signed by">{[federation, ...chain].map(({ name }) => name).join(' › ')}</Fact>
      </dl>
      {student && (
        <p class="quiet">Anyone can pass a badge on, so check the name against the person.</p>
      )}
    </section>
  );
}
