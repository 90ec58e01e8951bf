import { describe, expect, it } from 'vitest';
import { quadrants } from '../../render/documents.ts';
import { source } from '../office/batch/support.ts';
import { pair, warning } from './support.ts';

const PNG = await quadrants().png().toBuffer();

function match(rows: string[], paths: string[], kind?: string) {
  const roster = ['serial,file,name', ...rows].join('\n');
  return pair({ roster, documents: paths.map((path) => source(path, PNG)) }, kind);
}

it.each([
  ['a whole token only', ['s1', 's10', '1'], ['Diploma_S1.pdf', 's10.pdf', 'no 1 (final).pdf']],
  [
    'a serial of several tokens',
    ['2026/17', 'A-1', 'A-1-2'],
    ['x/2026-17.pdf', 'a_1.pdf', 'A-1-2.pdf'],
  ],
  ['any script, as macOS spells it', ['É7', '学1'], ['é7.pdf'.normalize('NFD'), '証書_学1.pdf']],
  [
    'the file column first',
    ['1,B.PDF', '2,sub\\c.pdf', '3,d', '4,'],
    ['b.pdf', 'top/sub/c.pdf', 'e/d.pdf', '4.pdf'],
  ],
  [
    'a serial that is glued to a word',
    ['S001', '2002', '2003'],
    ['DiplomaS001.pdf', '2002final.pdf', '証書2003.pdf'],
  ],
  ['a serial with or without its spaces', ['123 456', '123 457'], ['123 456.pdf', '123457.pdf']],
  ['a folder for each student', ['s1', '77'], ['class/s1/a.pdf', 'class/Roe 77/scans/a.pdf']],
  [
    'a name, where there is no serial',
    ['1001,,Jo Weiß', '1002,,Al Roe'],
    ['WeissJo.pdf', 'Al Roe_17_file/a.pdf'],
  ],
])('matches %s', async (_, rows, paths) => {
  const litter = ['._s10.pdf', '__MACOSX/s10.pdf', '~$s10.docx'];
  const matched = await match(rows, [...litter, ...paths.toReversed()]);
  expect(matched.rows.map(({ path }) => path)).toEqual(paths);
});

it('takes the file of the kind that is issued', async () => {
  const { rows } = await match(['7'], ['7/Diploma.pdf', '7/Transcript.pdf'], 'transcript');
  expect(rows[0]!.path).toBe('7/Transcript.pdf');
});

it.each([
  ['part of a token', ['s1'], ['s10.pdf', 'xs1.pdf'], /Row 2: No file/],
  ['part of a number', ['2001'], ['Diploma20012.pdf', 'Diploma12001.pdf'], /Row 2: No file/],
  ['two glued serials', ['11', '12'], ['a11b12.pdf'], /Row 2: No file/],
  ['lost zeros', ['7'], ['007.pdf'], /Row 2: No file.*"007.pdf" differs by leading zeros/],
  [
    'a serial that is also a year',
    ['2026', '5'],
    ['2026.pdf', '5 2026.pdf'],
    /Row 2: 2 files match/,
  ],
  ['a name in two folders', ['1,a.pdf'], ['x/a.pdf', 'y/a.pdf'], /Row 2: 2 files match "a.pdf"/],
  ['a file with two serials', ['1', '2'], ['1 and 2.pdf'], /Row 3: .* also that of row 2/],
  ['a folder of two files', ['7'], ['7/a.pdf', '7/b.pdf'], /Row 2: 2 files match/],
  [
    'a name with another number',
    ['1001,,Al Roe'],
    ['Al Roe 0977.pdf', 'Al Roe 9977.pdf'],
    /Row 2: No file/,
  ],
  ['a name that two students have', ['1,,Al Roe', '2,,Al Roe'], ['Al Roe.pdf'], /Row 2: No file/],
  [
    'a file column that was sorted apart',
    ['s1,s2.pdf', 's2,s1.pdf'],
    ['s1.pdf', 's2.pdf'],
    /Row 2: The name of "s2.pdf" names "s2"/,
  ],
])('does not guess from %s', async (_, rows, paths, message) => {
  await expect(match(rows, paths)).rejects.toThrow(message);
});

describe('the text of the first student’s document', () => {
  const check = (own: string, other: string, text: string, allowMismatch?: string[]) =>
    pair({
      roster: `serial;name\n20260611;${own}\n20260612;${other}`,
      documents: [source('20260611.txt', text), source('20260612.png', PNG)],
      allowMismatch,
    });

  it.each([
    ['Ilse Voss', 'Tobi Okoro', 'awarded to OKORO, TOBI'],
    ['Ilse Voss', 'Tobi Okoro', 'T O B I  O K O R O'],
    ['Ilse Voss', 'Tobi Okoro', 'Tobi Ade Okoro'],
    ['Ilse Voss', 'Okoro, Tobi Ade', 'Tobi Okoro'],
    ['Ilse Voss', 'Tobi Okoro', 'Surname: Okoro\nGiven name: Tobi'],
    ['Ilse Voss', 'Tobi Okoro', 'Student No20260612'],
    ['Ilse Voss', 'Tobi Okoro', 'Tobi Okoro, 20260611'],
    ['Ilse Voss', 'Jörg Müller', 'Joerg Mueller'],
    ['Ana Silva', 'Ana Silva Costa', 'Ana Silva Costa'],
    ['Ana Silva Costa', 'Ana Silva', 'Ana Silva'],
    ['María García López', 'María García Pérez', 'Maria Garcia Perez'],
    ['Al Roe', 'Al Roe', 'Al Roe, 20260612'],
    ['Wei Li', 'Li Wei', 'Awarded to Li Wei'],
    ['Li Wei', 'Wei Li', 'Awarded to WEI LI'],
    ['Wei Li', 'Li Wei', 'Wei Li, 20260612'],
    ['李明', '李明华', '学生李明华于二〇二六年毕业'],
    ['มาลี ใจดี', 'สมชาย ใจดี', 'มอบให้นายสมชาย ใจดี'],
  ])('stops %s from having that of %s: %s', async (own, other, text) => {
    await expect(check(own, other, text)).rejects.toMatchObject({
      problems: [
        {
          row: 2,
          code: 'wrong_document',
          message: expect.stringMatching(/of row 3.*--allow-mismatch 20260611/),
        },
      ],
    });
  });

  it.each([
    ['Ilse Voss', 'Tobi Okoro', 'Ilse Voss. Signed, Tobi Okoro, Dean'],
    ['Thi Minh Anh Nguyen', 'Tobi Okoro', 'Thi Nguyen'],
    ['Ana Silva Costa', 'Ana Silva', 'Ana Silva Costa'],
    ['Al Roe', 'Al Roe', 'Al Roe'],
    ['Wei Li', 'Li Wei', 'Awarded to Wei Li'],
    ['Wei Li', 'Li Wei', 'Name: LI, Wei'],
    ['Wei Li', 'Li Wei', 'LI WEI, 20260611'],
    ['Wei Li', 'Tobi Okoro', 'LI WEI'],
    ['李明', 'Tobi Okoro', 'Li Ming, 20260611, on 2026-06-12'],
  ])('confirms %s beside %s: %s', async (own, other, text) => {
    expect(await check(own, other, text)).toMatchObject({
      documentCheck: { checked: 1, confirmed: 1, withoutText: 1 },
      warnings: [warning('student_unchecked', /20260612.png.*could not be checked/)],
    });
  });

  it('passes if it names nobody, and is not counted as confirmed', async () => {
    const { documentCheck } = await check('Ilse Voss', 'May', 'Given in May, on 2026-06-12');
    expect(documentCheck).toMatchObject({ checked: 1, confirmed: 0 });
  });

  it('can be overruled for that student alone', async () => {
    const swapped = (serial: string) => check('Ilse Voss', 'Tobi Okoro', 'Tobi Okoro', [serial]);
    expect((await swapped('20260611')).warnings[0]).toMatchObject(
      warning('wrong_document', /Tobi/),
    );
    await expect(swapped('20260612')).rejects.toThrow(/Row 2/);
  });
});

it('warns of the one document that names someone outside the roster', async () => {
  const { warnings } = await pair({
    roster: 'serial,name\n1,Ilse Voss\n2,Tobi Okoro',
    documents: [source('1.txt', 'Ilse Voss'), source('2.txt', 'Max Roe')],
  });
  expect(warnings).toMatchObject([
    { row: 3, code: 'student_not_named' },
    { row: 3, code: 'unconfirmed_document' },
  ]);
});

it('gives Wei Li and Li Wei each the file that has their own name', async () => {
  const { rows } = await pair({
    roster: 'serial,name\n1,Wei Li\n2,Li Wei',
    documents: [source('Li Wei.txt', 'Li Wei'), source('Wei Li.txt', 'Wei Li')],
  });
  expect(rows.map(({ path }) => path)).toEqual(['Wei Li.txt', 'Li Wei.txt']);
});

it.each([
  ['Student no. 1043', true],
  ['Diploma #1043', true],
  ['1043 credits in all', false],
])('takes a short number for a serial only after a label: %s', async (text, isRefused) => {
  const pairing = pair({
    roster: 'serial,name\n1042,Ilse Voss\n1043,Tobi Okoro',
    documents: [source('1042.txt', text), source('1043.txt', 'Tobi Okoro')],
  });
  expect(
    await pairing.then(
      () => false,
      (error) => error.problems[0].code === 'wrong_document',
    ),
  ).toBe(isRefused);
});

it('says once that the folder is the wrong one', async () => {
  const roster = ['serial', ...Array.from({ length: 5000 }, (_, at) => `S-${at}`)].join('\n');
  const error = await pair({ roster, documents: [source('minutes.txt')] }).catch((it) => it);
  expect(error.message.split('\n').slice(1)).toEqual([
    expect.stringMatching(/^Row 2: No file.*and 4991 more.*right documents.*"minutes.txt"/),
  ]);
});
