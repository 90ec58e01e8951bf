import { describe, expect, it } from 'vitest';
import { fonts, readPageTexts } from '../../render/node.ts';
import { makeReport } from '../../render/report/index.ts';
import type { CredentialDetails, Verdict } from '../../src/index.ts';
import { withVerdict } from '../../src/verifier/report.ts';

const id = `0x${'ab'.repeat(32)}`;
const member = (name: string, standing = 'active') => ({ name, standing });
const claim = (name: string, value: unknown, more = {}) => ({
  ...{ name, value, display: String(value), source: 'disclosed' },
  ...more,
});

async function reportOf(verdict: Verdict, claims: object[], changes = {}, newer = false) {
  const credential = {
    ...{ kind: 'diploma', revision: 2, issuedAt: Date.UTC(2026, 5, 15, 12), withheld: [] },
    federation: { id, name: 'Northern Consortium' },
    chain: [member('Tromsø University'), member('Records Office', 'retired')],
    ...{ claims, ...changes },
  } as unknown as CredentialDetails;
  const result = {
    id,
    checkedAt: Date.UTC(2027, 2, 15, 12),
    credential,
    copy: null,
    proof: null,
    newer,
  };
  const bytes = await makeReport(withVerdict(result, verdict), 'https://uni.example', fonts);
  return readPageTexts({ bytes, mediaType: 'application/pdf' });
}

describe('a report', () => {
  it('is one dated page, with a name in any script, the chain and an address', async () => {
    const pages = await reportOf('valid', [claim('student.name', '山田 สมชาย 🎓')]);
    expect(pages).toHaveLength(1);
    expect(pages[0]).toMatch(/1[56] March 2027.*\nValid diploma\n山田 สมชาย \[U\+1F393\]\n/);
    expect(pages[0]).toContain(`https://uni.example/p#${id}.2`);
    expect(pages[0]).toContain('Records Office (since retired)\naccredited by Tromsø University');
  });

  it('warns of no name and of a partial list, and runs on to further pages', async () => {
    const courses = Array.from({ length: 60 }, (_, at) => ({ code: `C${at}`, marks: [1, 2] }));
    const caveat = 'This is only a part.';
    const pages = await reportOf('valid', [claim('transcript.courses', courses, { caveat })]);
    expect(pages[0]).toMatch(
      /but no name is shown[^]*Anyone could[^]*Courses: This is only a part/,
    );
    expect(pages.join('\n').match(/code: C\d+, marks: \(1, 2\)/g)).toHaveLength(60);
    expect(pages.at(-1)).toContain(`Page ${pages.length} of ${pages.length}`);
  });

  it('reads a long label whole, and then its value', async () => {
    const title = 'On the movement of gravel bars in braided rivers. '.repeat(3).trim();
    const [page] = await reportOf('valid', [
      claim('thesis.title_as_approved_by_the_examiners', title),
    ]);
    expect(page!.replaceAll('\n', ' ')).toContain(`title as approved by the examiners ${title}`);
  });

  it('says since when and why a credential is revoked', async () => {
    const changes = { reason: 'misconduct', statusChangedAt: Date.UTC(2027, 0, 15) };
    const [page] = await reportOf('revoked', [claim('student.name', 'Ilse')], changes);
    expect(page).toMatch(/Revoked[^]*January 2027\. Reason: misconduct[^]*do not rely on this/);
  });

  it('notes that a newer one exists, and calls only a valid one genuine', async () => {
    const name = 'W'.repeat(90);
    const [valid] = await reportOf('valid', [claim('student.name', name)], {}, true);
    expect(valid!.replaceAll('\n', '')).toContain(`Valid diploma${name}`);
    expect(valid).toMatch(/genuine as of its date, 1[56] June 2026\. A newer one exists/);
    const [revoked] = await reportOf('revoked', [], {}, true);
    expect(revoked).not.toContain('genuine');
  });

  it('accuses nobody while a holder is not confirmed', async () => {
    const [page] = await reportOf('holder_unconfirmed', [claim('student.name', 'Ilse')]);
    expect(page).toMatch(/Holder not yet confirmed\nIlse\nThe credential is sound/);
    expect(page).not.toMatch(/not rely|stolen|thief|hands/i);
  });

  it.each([
    [[claim('degree.bachelor', 'withdrawn')], [], 'Genuine record. Bachelor’s degree: withdrawn'],
    [[claim('degree.status', 'in_progress')], [], 'Genuine record. Degree: status: in progress'],
    [[], ['degree.phd'], 'Genuine record. Doctorate: not shown'],
    [[claim('degree.master', 'true'), claim('degree.phd', 'false')], [], 'Valid diploma'],
    [[claim('degree.title', 'Bachelor of Arts')], [], 'Valid diploma'],
  ])('heads %j, withholding %j, with "%s"', async (degrees, withheld, headline) => {
    const [page] = await reportOf('valid', [claim('student.name', 'Ilse'), ...degrees], {
      withheld,
    });
    expect(page!.replaceAll('\n', ' ')).toContain(`${headline} Ilse`);
  });

  it.each(['untrusted_federation', 'tampered'] as const)(
    'that says %s repeats no name, and gives no address that might say otherwise',
    async (verdict) => {
      const [page] = await reportOf(verdict, [claim('student.name', 'Ilse')]);
      expect(page).toContain(id);
      expect(page).not.toMatch(/Northern|Tromsø|Records|Ilse|diploma|https/);
    },
  );
});
