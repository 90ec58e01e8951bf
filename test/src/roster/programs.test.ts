// One student's several awards in one roster.
import { describe, expect, it } from 'vitest';
import { programKey } from '../../../src/roster/programs.ts';
import { pdf } from '../../render/documents.ts';
import { source } from '../office/batch/support.ts';
import { pair, read, refusal, warning } from './support.ts';

const HEADER = 'serial,name,Program';
const roster = `${HEADER}\n71001,Ilse Voss,Physics\n71001,Ilse Voss,Applied Physics\n71002,Tobi Okoro,Law`;
const programsOf = async (...given: Parameters<typeof read>) =>
  (await read(...given)).students.map(({ program }) => program);

it('has one key for the spellings of a program', () => {
  const alike = ['B.Sc. Économie', 'bsc economie', 'ＢＳｃ－Economie', 'BSc (E\u0301conomie)'];
  expect(alike.map(programKey)).toEqual(alike.map(() => 'bsceconomie'));
  const apart = ['C', 'C+', 'C++', 'C#', 'कला', 'कुल', '数学', '化学'];
  expect(new Set(apart.map(programKey)).size).toBe(apart.length);
});

describe('a column', () => {
  const once = `${HEADER}\n71001,Ilse Voss,Physics\n71002,Tobi Okoro,`;

  it('is the program if it is mapped, or so headed where serials repeat', async () => {
    expect(await read(once)).toMatchObject({ ignoredColumns: ['Program'] });
    expect(await programsOf(once)).toEqual([null, null]);
    expect(await programsOf(once, { map: [['Program', 'program']] })).toEqual(['Physics', null]);
    expect(await programsOf(roster)).toEqual(['Physics', 'Applied Physics', 'Law']);
    expect((await read(roster)).warnings).toMatchObject([warning('program_assumed', /--map/)]);
    await expect(read(roster, { map: [['Program', 'ignore']] })).rejects.toThrow(/repeated/);
  });

  it('still fills its claim and its field', async () => {
    const { students, columns } = await read('serial,Degree\n1,BSc', {
      map: [['Degree', 'program']],
      template: { fields: ['Degree', 'Program'] },
    });
    expect(students).toMatchObject([
      {
        program: 'BSc',
        claims: { 'degree.title': 'BSc' },
        values: { Degree: 'BSc', Program: 'BSc' },
      },
    ]);
    expect(columns).toContainEqual(['Degree', 'program']);
  });

  it('that is mapped to a form’s field called Program fills only that', async () => {
    const { students } = await read('serial,Major\n1,Law', {
      map: [['Major', 'Program']],
      template: { fields: ['Program'] },
    });
    expect(students).toMatchObject([{ program: null, values: { Program: 'Law' } }]);
  });
});

it.each([
  ['one program', 'Ann Lee,B.Sc.', 'Ann Lee,BSC', /Row 3: .* row 2\. Both are of "B.Sc."/],
  ['no program first', 'Ann Lee,', 'Ann Lee,MSc', /Row 3: .*--map COLUMN=program/],
  ['no program last', 'Ann Lee,BSc', 'Ann Lee,n/a', /Row 3: .*--map COLUMN=program/],
  ['two names', 'Ann Lee,BSc', 'Bo Roe,MSc', /Row 3: .*"Ann Lee", and not "Bo Roe"/],
])('refuses one serial with %s', async (_, first, second, message) => {
  await expect(read(`${HEADER}\ns1,${first}\nS1,${second}`)).rejects.toMatchObject(
    refusal(message),
  );
});

it('gives a student’s rows the email address that one of them has', async () => {
  const { students } = await read('serial,program,email\n1,BSc,\n1,MSc,a@example.edu\n2,BSc,');
  expect(students.map(({ email }) => email)).toEqual(['a@example.edu', 'a@example.edu', null]);
});

describe('files', () => {
  const match = (files: Record<string, string>, given: object = {}) => {
    const documents = Object.entries({ ...files, '71002.txt': 'Tobi Okoro' }).map(([path, text]) =>
      source(path, new TextEncoder().encode(text)),
    );
    return pair({ roster, documents, ...given });
  };
  const TEXT = 'Ilse Voss, student 71001';

  it.each([
    ['71001_physics.txt', '71001 AppliedPhysics.txt'],
    ['Physics/71001.txt', 'Physics/Applied physics/71001.txt'],
    ['Diploma71001physics.txt', 'Diploma71001applied-physics.txt'],
    ['Ilse Voss Physics.txt', 'Ilse Voss Applied Physics.txt'],
  ])('are told apart as %s and %s', async (first, second) => {
    const { rows, warnings } = await match({ [second]: TEXT, [first]: TEXT });
    expect(rows.map(({ path }) => path)).toEqual([first, second, '71002.txt']);
    expect(warnings.map(({ code }) => code)).not.toContain('wrong_document');
  });

  it('are not told apart by what is left over', async () => {
    await expect(match({ '71001 physics.txt': TEXT, '71001.txt': TEXT })).rejects.toThrow(
      /Row 3: No file of the serial "71001" is named for "Applied Physics" alone/,
    );
  });

  it('are told apart by a column, also where a row lacks the name', async () => {
    const named = `${HEADER},file\n71001,,BSc,b.txt\n71001,Ilse Voss,MSc,a.txt`;
    const { rows } = await match({ 'a.txt': 'Ilse Voss', 'b.txt': 'Ilse Voss' }, { roster: named });
    expect(rows.map(({ path }) => path)).toEqual(['b.txt', 'a.txt']);
  });

  it('that have changed places stop the run, unless that is allowed', async () => {
    const swapped = {
      '71001 physics.txt': `${TEXT}, Applied Physics`,
      '71001 applied physics.txt': `${TEXT}, Physics`,
    };
    await expect(match(swapped)).rejects.toThrow(/Row 2: .* program "Applied Physics" of row 3/);
    expect((await match(swapped, { allowMismatch: ['71001'] })).rows).toHaveLength(3);
  });

  it('that are made have names of their own', async () => {
    const template = { fields: [], make: () => Promise.resolve(new Uint8Array([65])) };
    const { rows, warnings } = await pair({
      roster: 'serial,program,file\n1,C++,a.pdf\n1,C#,\n2,../B.Sc.,',
      template,
    });
    expect(rows.map(({ path }) => path)).toEqual(['1_C++.pdf', '1_C#.pdf', '2_B-Sc.pdf']);
    expect(warnings).toContainEqual({ row: null, ...warning('unused_files', /column of file/) });
  });
});

describe('a merged PDF', () => {
  async function split(...pages: string[]) {
    const bytes = await pdf((_, all) => {
      all.removePage(0);
      for (const text of [...pages, 'Transcript of Tobi Okoro'])
        all.addPage([900, 200]).drawText(text, { x: 20, y: 100, size: 12 });
    });
    return pair({ roster, combined: new Blob([new Uint8Array(bytes)]) });
  }
  const FIRST = 'Transcript of Ilse Voss';

  it('is divided by student and program', async () => {
    const { rows } = await split(
      `${FIRST} Applied Physics`,
      'Ilse Voss, page 2 of 2',
      `${FIRST} Physics`,
    );
    expect(rows.map(({ program, pages }) => [program, pages])).toEqual([
      ['Physics', [3, 3]],
      ['Applied Physics', [1, 2]],
      ['Law', [4, 4]],
    ]);
  });

  it('stops at a first page that does not tell its program', async () => {
    await expect(split(FIRST, `${FIRST} Applied Physics`)).rejects.toThrow(/Page 1 .* not tell/);
    await expect(split(`${FIRST} Physics`, FIRST, `${FIRST} Applied Physics`)).rejects.toThrow(
      /Page 2 .* may be another's/,
    );
  });
});
