// A class's documents as one file: a zip, or a merged PDF.
import { decodePDFRawStream, PDFDocument, PDFName, PDFRawStream, PDFString } from '@cantoo/pdf-lib';
import { strToU8, zipSync, type Zippable } from 'fflate';
import { describe, expect, it } from 'vitest';
import { readPageTexts } from '../../../render/node.ts';
import { listZip } from '../../../src/documents/zip.ts';
import { pair, warning } from './support.ts';

const roster = 'serial,name\n20260011,Ilse Voss\n20260012,Tobi Okoro';
const blobOf = (bytes: Uint8Array) => new Blob([new Uint8Array(bytes)]);
const textsOf = (bytes: Uint8Array) => readPageTexts({ bytes, mediaType: 'application/pdf' });

describe('a zip', () => {
  const files: Zippable = {
    'class/20260011/Zeugnis für Ilse.txt': strToU8('Ilse Voss '.repeat(50)),
    'class/20260012.txt': [strToU8('Tobi Okoro'), { level: 0 }],
    '__MACOSX/class/._20260012.txt': strToU8('x'),
  };
  /** Changes the first entry of the directory. */
  function altered(change: (entry: Buffer, zip: Buffer) => unknown, given = files) {
    const zip = Buffer.from(zipSync(given));
    change(zip.subarray(zip.indexOf('PK\x01\x02')), zip);
    return zip;
  }

  it('is read like a folder', async () => {
    const { rows, warnings } = await pair({ roster, combined: blobOf(zipSync(files)) });
    expect(rows.map(({ path }) => path)).toEqual(Object.keys(files).slice(0, 2));
    expect(await rows[1]!.read()).toEqual(strToU8('Tobi Okoro'));
    expect(warnings).toEqual([]);
  });

  it.each([
    ['UTF-8 that does not say so, from a Mac', 'S\xc3\xb8ren M\xc3\xbcller'],
    ['a DOS code page, from Windows', 'S\x9bren M\x81ller'],
  ])('has names in %s', async (_, name) => {
    const blank = '_'.repeat(name.length);
    const zip = Buffer.from(zipSync({ [`class\\${blank}.txt`]: strToU8('x') })).toString('latin1');
    const [file] = await listZip(blobOf(Buffer.from(zip.replaceAll(blank, name), 'latin1')));
    expect(file!.path).toBe('class/Søren Müller.txt');
    expect(await file!.read()).toEqual(strToU8('x'));
  });

  const five = Object.fromEntries([...'abcde'].map((name) => [name, strToU8('x')]));
  const inflateAll = (_: Buffer, zip: Buffer) => {
    for (let at = 0; (at = zip.indexOf('PK\x01\x02', at + 1)) > 0;) zip.writeUInt32LE(4e9, at + 24);
  };
  it.each([
    ['is cut short', zipSync(files).subarray(0, 200), /damaged or cut short/],
    ['has a password', altered((entry) => (entry[8]! |= 1)), /needs a password/],
    [
      'has a changed byte',
      altered((_, zip) => zip[zip.indexOf('Okoro')]!++),
      /Row 3: .*damaged copy/,
    ],
    [
      'holds more than it says',
      altered((entry) => entry.writeUInt32LE(9, 24)),
      /Row 2: .*damaged copy/,
    ],
    [
      'holds a huge file',
      altered((entry) => entry.writeUInt32LE(2 ** 30, 24)),
      /Row 2: .*limit is 32 MiB/,
    ],
    ['unpacks hugely', altered(inflateAll, five), /over 16 GiB/],
    ['is none', strToU8('Rar!'), /not a folder, a zip or a PDF/],
  ])('is refused if it %s', async (_, zip, message) => {
    await expect(pair({ roster, combined: blobOf(zip) })).rejects.toThrow(message);
  });

  it('is refused if it holds too many files', async () => {
    const entry = Buffer.alloc(46, 'PK\x01\x02'.padEnd(46, '\0'));
    const directory = Buffer.alloc(46 * 100_001, entry);
    const end = Buffer.alloc(22, 'PK\x05\x06'.padEnd(22, '\0'));
    end.writeUInt16LE(100_001 % 2 ** 16, 10);
    end.writeUInt32LE(directory.length, 12);
    await expect(pair({ roster, combined: new Blob([directory, end]) })).rejects.toThrow(
      /over 100,000 files/,
    );
  });
});

describe('a merged PDF', () => {
  async function pdfOf(pages: string[]) {
    const pdf = await PDFDocument.create();
    for (const text of pages) pdf.addPage([600, 200]).drawText(text, { x: 9, y: 99, size: 10 });
    return pdf;
  }
  const split = async (pages: string[], options = {}) =>
    pair({ roster, combined: blobOf(await (await pdfOf(pages)).save()), ...options });
  const [ilse, tobi, max] = ['Ilse Voss', 'Tobi Okoro', 'Max Roe'].map(
    (it) => `Transcript of ${it}`,
  ) as [string, string, string];

  it.each<[string, string[], number[][], object?]>([
    [
      'in any order, by name or serial',
      ['No. 20260012', ilse, ilse],
      [
        [2, 3],
        [1, 1],
      ],
    ],
    [
      'with pages that name nobody',
      [ilse, 'Algebra A', 'Optics B', tobi],
      [
        [1, 3],
        [4, 4],
      ],
    ],
    [
      'with a letterhead and page numbers',
      [ilse, 'Transcript of studies, page 2 of 2', tobi],
      [
        [1, 2],
        [3, 3],
      ],
    ],
    [
      'with blank backs',
      [ilse, '', tobi, ''],
      [
        [1, 2],
        [3, 4],
      ],
    ],
    [
      'after a list of the class',
      ['Ilse Voss, Tobi Okoro', ilse, tobi],
      [
        [2, 2],
        [3, 3],
      ],
    ],
    [
      'by a count of pages',
      [ilse, 'a', max, 'b', tobi, 'c'],
      [
        [1, 2],
        [5, 6],
      ],
      { pagesEach: 2 },
    ],
  ])('is split %s', async (_, pages, ranges, options) => {
    const { rows } = await split(pages, options);
    expect(rows.map((row) => row.pages)).toEqual(ranges);
    const [first, last] = ranges[0]!;
    expect(await textsOf(await rows[0]!.read())).toEqual(pages.slice(first! - 1, last));
  });

  it('says which pages it leaves out', async () => {
    const { warnings } = await split([ilse, max, tobi], { pagesEach: 1 });
    expect(warnings).toMatchObject([warning('unused_files', /Pages with no row \(1\): 2/)]);
  });

  it.each([
    ['a stranger’s page', [ilse, max, tobi], /Row 2: Page 2 .*someone else's.*--pages-each/],
    ['a stranger after each student', [ilse, max, tobi, max], /Row 2: Page 2/],
    ['a page with no text', [ilse, '', tobi], /Row 2: Page 2/],
    ['a page of two students', [ilse, `${ilse} ${tobi}`, tobi], /Page 2 .*names both/],
    ['a student twice', [ilse, tobi, ilse], /Row 2: Pages 1 and 3/],
    ['a missing student', [ilse], /Row 3: No page/],
    [
      'serials that cross the names',
      [`${ilse} 20260012`, `${tobi} 20260011`],
      /Row 2: .*names "Tobi/,
    ],
    ['a scan', ['', ''], /is a scan/],
  ])('stops at %s', async (_, pages, message) => {
    await expect(split(pages)).rejects.toThrow(message);
  });

  it('gives the same bytes each time, with nothing of the other students in them', async () => {
    // Each page is a form in resources that all share, links to the other, and has a field.
    const pdf = await PDFDocument.create();
    const forms = await pdf.embedPages((await pdfOf([ilse, tobi])).getPages());
    const pages = forms.map(() => pdf.addPage([600, 200]));
    for (const [at, page] of pages.entries()) {
      page.node.set(PDFName.of('Resources'), pages[0]!.node.normalizedEntries().Resources);
      page.drawPage(forms[at]!);
      const link = {
        Type: 'Annot',
        Subtype: 'Link',
        Rect: [0, 0, 9, 9],
        Dest: [pages[1 - at]!.ref, 'Fit'],
      };
      page.node.addAnnot(pdf.context.register(pdf.context.obj(link)));
      const field = pdf.getForm().createTextField(`grade.${at}`);
      field.addToPage(page);
      field.acroField.setValue(PDFString.of(['First class', 'Third class'][at]!));
    }
    const combined = blobOf(await pdf.save({ updateFieldAppearances: false }));
    const firstOf = async () => (await pair({ roster, combined })).rows[0]!.read();
    const bytes = await firstOf();
    expect(await firstOf()).toEqual(bytes);
    expect(await textsOf(bytes)).toEqual([`${ilse}\nFirst class`]);

    const everything = (await PDFDocument.load(bytes)).context
      .enumerateIndirectObjects()
      .map(([, it]) =>
        it instanceof PDFRawStream ? Buffer.from(decodePDFRawStream(it).decode()) : it,
      )
      .join();
    const hex = (text: string) => Buffer.from(text).toString('hex').toUpperCase();
    expect(everything).toContain(hex('Voss'));
    expect(everything).not.toContain(hex('Okoro'));
    expect(everything).not.toContain('Third class');
  });
});
