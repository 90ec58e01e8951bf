import { expect, it } from 'vitest';
import { parseBorn } from '../../../src/roster/born.ts';
import { read, warning, workbook } from './support.ts';

const rosterOf = (cells: string[], header = 'DOB') =>
  [`serial\t${header}`, ...cells.map((cell, at) => `s${at}\t${cell}`)].join('\n');
const bornOf = async (...given: Parameters<typeof read>) =>
  (await read(...given)).students.map(({ born }) => born);

it.each([
  ...['Date of Birth', 'birthDate', 'D.O.B.', "Student's DOB (dd/mm/yyyy)", 'Né(e) le'],
  ...['Geburtsdatum / Date of birth', 'Fecha de nacimiento', 'Дата рождения', '生年月日'],
])('reads the column %s', async (header) => {
  expect(await bornOf(rosterOf(['1999-12-31'], header))).toEqual(['1999-12-31']);
});

it.each(['DOB (parent)', 'Guardian date of birth', 'Place of birth'])(
  'leaves out %s',
  async (header) => {
    expect(await read(rosterOf(['1999-12-31'], header))).toMatchObject({
      ignoredColumns: [header],
    });
  },
);

it.each([
  ...['31/12/1999', '12/31/1999 12:00:00 AM', '31.12.99', '1999/12/31', '19991231', '31121999'],
  ...['31-DEC-99', 'Friday, December 31st, 1999', '31 de diciembre de 1999', '31 декабря 1999 г.'],
  ...['1999年12月31日', '٣١/١٢/١٩٩٩', '1999-12-31T00:00:00Z'],
])('reads %s', async (cell) => {
  expect(await bornOf(rosterOf([cell]))).toEqual(['1999-12-31']);
});

it.each([
  ...['unknown', '36525', '1999', '31/02/1999', '1900-01-01', '2542-12-31', '平成11年12月31日'],
  ...['1999-12-30T23:00:00Z', '04/05/1999', '01/02/03', '4 listopad 1999', '#REF!'],
])('leaves out %s, and says so', async (cell) => {
  expect(await read(rosterOf([cell]))).toMatchObject({
    students: [{ born: null }],
    ignoredColumns: ['DOB'],
    warnings: [{ row: 2, ...warning('born_in_doubt', /left out/) }],
  });
});

it.each([
  [['25/05/1999'], '1999-05-04'],
  [['05/25/1999', 'soon'], '1999-04-05'],
  [['25/05/1999', '05/25/1999'], null],
  [['1999-05-25', '05/05/1999'], null],
])('judges 04/05/1999 by %j', async (others, day) => {
  expect((await bornOf(rosterOf(['04/05/1999', ...others])))[0]).toBe(day);
});

it('takes a workbook’s dates, unless the spreadsheet could read only half of them', async () => {
  const date = { t: 'n', v: 36255, z: 'm/d/yy' } as const;
  const rows = [
    ['serial', 'Born'],
    ['a', date],
  ];
  expect(await bornOf(workbook({ rows }))).toEqual(['1999-04-05']);
  const half = workbook({ rows: [...rows, ['b', '25/05/1999']] });
  expect(await bornOf(half)).toEqual([null, '1999-05-25']);
});

it('can be mapped or set aside, and stays with a claim or a field', async () => {
  const parts = 'serial,D,M,Y\na,31,12,1999';
  expect(await bornOf(parts, { map: [['D+M+Y', 'born']] })).toEqual(['1999-12-31']);
  const roster = rosterOf(['31.12.1999']);
  expect(await bornOf(roster, { map: [['DOB', 'ignore']] })).toEqual([null]);
  const kept = await read(roster, {
    map: [['DOB', 'degree.title']],
    template: { fields: ['DOB'] },
  });
  expect(kept.students).toMatchObject([
    { born: '1999-12-31', claims: { 'degree.title': '31.12.1999' }, values: { DOB: '31.12.1999' } },
  ]);
});

it.each([
  ['columns', 'serial,DOB,Born\na,1999-12-31,1998-12-31', [null]],
  ['rows', 'serial,DOB,program\na,1999-12-31,BSc\na,1998-12-31,MSc', [null, null]],
])('leaves out what two %s disagree on', async (_, roster, days) => {
  const { students, warnings } = await read(roster);
  expect(students.map(({ born }) => born)).toEqual(days);
  expect(warnings.map(({ code }) => code)).toContain('born_in_doubt');
});

it('takes a typed date in one spelling', () => {
  expect(parseBorn(' 2000-02-29 ')).toBe('2000-02-29');
  for (const text of ['31/12/1999', '1999-02-29', '2999-01-01', '1999-12', ''])
    expect(() => parseBorn(text)).toThrow(/written as 1999-12-31/);
});

it('says that the columns after the thousandth are left out', async () => {
  const { ignoredColumns } = await read(`serial${','.repeat(1000)}DOB\na`);
  expect(ignoredColumns).toEqual(['any after #1000']);
});
