import { expect, it } from 'vitest';
import { listLines } from '../../../cli/commands/reading.ts';
import { recordsCsv, type Listed } from '../../../src/index.ts';
import { matching } from '../../../src/reader/search.ts';

const record = (serial: string, name: string, more: Partial<Listed> = {}) =>
  ({
    ...{ id: `0x${'ab'.repeat(32)}`, role: 'issuer', kind: 'diploma', verdict: 'valid' },
    ...{ serial, name, claims: {}, claimed: true, issuedAt: Date.UTC(2026, 5), storedUntil: null },
    ...more,
  }) as Listed;

const RECORDS = [
  record('A-1', 'Siobhán O’Brien', { formerNames: ['Siobhán Walsh'], isHeld: true }),
  record('B-1', 'Anne-Marie Müller', { issuedAt: Date.UTC(2025, 5) }),
  record('C-1', 'J. R. van der Berg Schaefer'),
  record('D-1', 'John Smith', {
    born: '1999-05-04',
    program: 'B.Sc. Physics',
    claims: { 'degree.bachelor': 'completed', 'graduation.year': 2021, 'field.law': 'false' },
  }),
  record('E-1', 'John Smith', {
    born: '1987-12-31',
    claims: { 'degree.phd': 'completed', 'field.computer_science': 'true' },
  }),
  record('19990504', 'Ann Abbot', { claims: { 'degree.title': 'Master of Laws' } }),
];

it.each([
  ['A-1', ["O'Brien", 'OBrien', 'O Brien', 'Oʼbrien', 'O´Brien', 'siobhan walsh', '#a-1', 'a1']],
  ['B-1', ['anne marie', 'Annemarie Mueller', 'muller, anne', 'MÜLLER', '2025']],
  ['C-1', ['J.R. Vanderberg', 'van-der-berg', 'J.Berg', 'Schäfer']],
  ['D-1', ['smith bsc', "john bachelor's", 'physics', 'smith 2021', 'smith 1999', '1999-05']],
  ['D-1', ['4/5/1999', '05/04/99', '4 May 1999', 'May 4th, 1999 Smith', '4. Mai 1999 B.Sc. 2021']],
  ['E-1', ['smith Ph.D.', 'doctorate', 'computer science', '31.12.1987', '19871231']],
  ['19990504', ['law', 'master abbot', '19990504 ann']],
  ['D-1 E-1', ['John Smith', 'smith 2026']],
  ['D-1 19990504', ['19990504']],
  ['', ['anna', 'aster', 'completed', 'smith 4 June 1999', 'walsh 31.12.1987', 'abab', 'A-2']],
])('finds "%s" by %j', (serials, searches) => {
  for (const search of searches) {
    const found = matching(RECORDS, search).map(({ serial }) => serial);
    expect(found.join(' '), search).toBe(serials);
  }
});

it('lists and exports what tells namesakes apart', async () => {
  expect(listLines(RECORDS).map((line) => line.replace(/.*unknown +/, ''))).toEqual(
    expect.arrayContaining([
      'A-1 Siobhán O’Brien, formerly Siobhán Walsh, issued 2026-06-01, ON HOLD',
      'D-1 John Smith, born 1999-05-04, B.Sc. Physics, class of 2021, issued 2026-06-01',
      'E-1 John Smith, born 1987-12-31, phd, computer science, issued 2026-06-01',
    ]),
  );
  const lines = (await recordsCsv(RECORDS, [])).split('\r\n');
  expect(lines[0]).toMatch(/"id","program","born","former names"$/);
  expect(lines[1]).toMatch(/"","","Siobhán Walsh"$/);
  expect(lines[4]).toMatch(/"B.Sc. Physics","1999-05-04",""$/);
});
