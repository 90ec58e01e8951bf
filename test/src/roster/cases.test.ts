// Rosters as offices really have them. The names are invented.
import { expect, it } from 'vitest';
import { readPageTexts } from '../../../render/node.ts';
import { openCase, pair, refusal, warning } from './support.ts';

const ILSE = { serial: '20260011', name: 'Ilse Voss', path: '20260011.pdf' };
const TOBI = { serial: '20260012', name: 'Tobi Okoro', path: '20260012.pdf' };
const INVERTED = [
  { ...ILSE, name: 'Voss, Ilse' },
  { ...TOBI, name: 'Okoro, Tobi' },
];

it.each<[string, object[], string?]>([
  ['name-and-surname', [ILSE, TOBI]],
  ['two-surnames', [{ name: 'Lucía Barrena Quiroga' }, { name: 'Iñaki Olmedo Ruiz' }]],
  ['middle-name', [{ name: 'Thi Minh Anh Nguyen' }, { name: 'Tobi Ade Okoro Jr.' }]],
  ['canvas', INVERTED],
  ['brightspace', [ILSE, TOBI]],
  [
    'html-as-xls',
    [
      { ...ILSE, name: 'Voss,Ilse' },
      { ...TOBI, name: 'Okoro,Tobi' },
    ],
  ],
  ['two-header-rows', [{ ...ILSE, claims: { 'grade.gpa': '3.7' } }, TOBI]],
  ['guarded-ids', [{ serial: '00123' }, { serial: '00124' }]],
  ['gpa-formula', [{ claims: { 'grade.gpa': '3.86' } }, { claims: { 'grade.gpa': '4.00' } }]],
  ['year-as-date', [{ claims: { 'graduation.year': '2026' } }, TOBI]],
  ['glued-serial', [{ path: 'Transcript20260011.pdf' }, { path: 'Transcript20260012.pdf' }]],
  ['zip', [ILSE, TOBI], 'docs.zip'],
])('%s gives two students', async (name, rows, documents) => {
  expect((await pair(await openCase(name, documents))).rows).toMatchObject(rows);
});

it('canvas notes the rows that it skips', async () => {
  const { warnings } = await pair(await openCase('canvas'));
  expect(warnings.filter(({ code }) => code === 'row_skipped')).toMatchObject([
    { row: 2, ...warning('row_skipped', /settings.*row 3/) },
    { row: 6, ...warning('row_skipped', /test student/) },
  ]);
});

it('merged-pdf gives one page to each student', async () => {
  const { rows } = await pair(await openCase('merged-pdf', 'docs/class.pdf'));
  const texts = rows.map(async ({ read }) =>
    readPageTexts({ bytes: await read(), mediaType: 'application/pdf' }),
  );
  expect(await Promise.all(texts)).toEqual([
    [expect.stringContaining('Ilse Voss')],
    [expect.stringContaining('Tobi Okoro')],
  ]);
});

it.each<[string, RegExp, object?, object[]?]>([
  [
    'swapped-files',
    /Row 2: .*names "Tobi Okoro.*\nRow 3: .*names "Ilse Voss/,
    { allowMismatch: true },
    [{ path: 'Okoro Tobi (1).pdf' }, {}],
  ],
  [
    'row-number',
    /"Serial No" \(#1\) and "Student Code" \(#3\)/,
    { map: [['Student Code', 'serial']] },
    [{ serial: '2' }, { serial: '1' }],
  ],
  ['filtered-row', /Failed.*Do hidden rows count\?/, { hiddenRows: 'skip' }, [ILSE]],
  ['filtered-row', /--hidden-rows/, { hiddenRows: 'include' }, [ILSE, TOBI]],
  [
    'windows-1254',
    /"Ayşe Yılmaz".*--encoding windows-1254/,
    { encoding: 'windows-1254' },
    [{ name: 'Ayşe Yılmaz' }, { name: 'Çağla Doğan' }],
  ],
  ['question-marks', /Row 2: .*"\?ukasz Wa\?\?sa", which is damaged.*\nRow 3: .*damaged/],
])('%s stops, until the office has answered', async (name, message, answer, rows) => {
  const options = await openCase(name);
  await expect(pair(options)).rejects.toMatchObject(refusal(message));
  if (answer) expect((await pair({ ...options, ...answer })).rows).toMatchObject(rows!);
});

it('swapped-xml stops with no import, and clerk warns for the whole class', async () => {
  await expect(pair(await openCase('swapped-xml'))).rejects.toMatchObject(
    refusal(/Row 2: .*names "Odile Brannock.*\nRow 3: .*names "Sunniva Tveitdal/),
  );
  expect((await pair(await openCase('clerk'))).warnings).toMatchObject([
    warning('student_not_named', /Isaura Quennell.*Likewise rows 3, 4/),
  ]);
});
