import { PDFDocument, type SecurityOptions } from '@cantoo/pdf-lib';
import * as fc from 'fast-check';
import { gzipSync, strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { decodeText } from '../../../src/documents/encoding.ts';
import { inspectDocument } from '../../../src/documents/inspect.ts';
import { pdf, quadrants } from '../../render/documents.ts';
import { workbook } from '../roster/support.ts';

async function typeOf(content: Uint8Array | string, name = 'file'): Promise<string> {
  return (await inspectDocument(Buffer.from(content), name)).mediaType;
}

describe('the media type', () => {
  it('comes from the content, whatever the name says', async () => {
    expect(await typeOf(await pdf(() => {}), 'a.png')).toBe('application/pdf');
    expect(await typeOf(await quadrants().png().toBuffer(), 'a.pdf')).toBe('image/png');
    expect(await typeOf(await quadrants().jpeg().toBuffer(), 'a.txt')).toBe('image/jpeg');
    expect(await typeOf(await quadrants().tiff().toBuffer())).toBe('image/tiff');
    expect(await typeOf(await quadrants().webp().toBuffer())).toBe('image/webp');
    expect(await typeOf(gzipSync(strToU8('x')))).toBe('application/gzip');
    expect(await typeOf('Export failed', 'a.pdf')).toBe('text/plain');
  });

  it('is PNG for an animated one, which a link shows as a still', async () => {
    const png = await quadrants().png().toBuffer();
    const animation = Buffer.from('\0\0\0\x08acTL'.padEnd(20, '\0'), 'latin1');
    const animated = Buffer.concat([png.subarray(0, 33), animation, png.subarray(33)]);
    expect(await typeOf(animated)).toBe('image/png');
  });

  it('is PDF after junk, but not for text that mentions the header', async () => {
    const wrapped = Buffer.concat([Buffer.from('<b>Warning</b>\r\n'), await pdf(() => {})]);
    expect(await typeOf(wrapped)).toBe('application/pdf');
    expect(await typeOf('A PDF starts with %PDF-1.7')).toBe('text/plain');
  });

  it.each([
    ['<?xml version="1.0"?><a/>', 'application/xml'],
    ['\ufeff<t:Transcript xmlns:t="urn:t"/>', 'application/xml'],
    ['<!-- not <html> -->\n<elmo></elmo>', 'application/xml'],
    [`<!-- ${'licence '.repeat(3000)} --><a/>`, 'application/xml'],
    ['<!DOCTYPE html><html></html>', 'text/html'],
    ['<?xml version="1.0"?><svg xmlns="x"/>', 'image/svg+xml'],
    [' {\n "a": 1 }', 'application/json'],
    ['[1, 2]', 'application/json'],
    ['[2026] Results', 'text/plain'],
    ['<3 my degree', 'text/plain'],
    ['BMus, First Class', 'text/plain'],
    ['The free text of a reference', 'text/plain'],
  ])('of text %# is recognised', async (text, type) => {
    expect(await typeOf(text)).toBe(type);
  });

  it('is found in UTF-16 of either byte order, marked or not', async () => {
    for (const text of ['\ufeff<a>é</a>', '<a>é</a>']) {
      expect(await typeOf(Buffer.from(text, 'utf16le'))).toBe('application/xml');
      expect(await typeOf(Buffer.from(text, 'utf16le').swap16())).toBe('application/xml');
    }
  });

  it('tells office files from other archives', async () => {
    const odt = 'application/vnd.oasis.opendocument.text';
    expect(await typeOf(zipSync({ mimetype: [strToU8(odt), { level: 0 }] }))).toBe(odt);
    const asic = 'application/vnd.etsi.asic-e+zip';
    expect(await typeOf(zipSync({ mimetype: [strToU8(asic), { level: 0 }] }))).toBe(asic);
    expect(await typeOf(workbook({ A: [['serial']] }))).toMatch(/spreadsheetml.sheet$/);
    expect(await typeOf(workbook({ A: [['serial']] }, {}, 'biff8'), 'a.xls')).toMatch(/ms-excel$/);
    expect(await typeOf(zipSync({ 'a.txt': strToU8('x') }), 'a.docx')).toBe('application/zip');
  });

  it('falls back on the name, and then on nothing', async () => {
    const binary = Uint8Array.from({ length: 64 }, (_, index) => index);
    expect(await typeOf('a,b\n1,2', 'Roster.CSV')).toBe('text/csv');
    expect(await typeOf(binary, 'old.doc')).toBe('application/msword');
    expect(await typeOf(binary, 'a.txt')).toBe('application/octet-stream');
    expect(await typeOf(binary, 'a.constructor')).toBe('application/octet-stream');
    expect(await typeOf('')).toBe('application/octet-stream');
  });

  it('is given for any bytes', async () => {
    await fc.assert(
      fc.asyncProperty(fc.uint8Array(), fc.string(), async (bytes, name) => {
        expect(await typeOf(bytes, name)).toMatch(/^\w+\/[\w.+-]+$/);
      }),
    );
  });
});

describe('a password', () => {
  async function flagged(options: SecurityOptions): Promise<boolean> {
    const document = await PDFDocument.create();
    document.addPage();
    document.encrypt({ ...options, allowWeakCryptography: true });
    return (await inspectDocument(await document.save(), 'a.pdf')).passwordProtected;
  }

  it.each(['RC4-40', 'RC4-128', 'AES-128', 'AES-256'] as const)(
    'is flagged only if opening needs it, with %s',
    async (algorithm) => {
      expect(await flagged({ algorithm, userPassword: 'u', ownerPassword: 'o' })).toBe(true);
      expect(await flagged({ algorithm, ownerPassword: 'o' })).toBe(false);
    },
  );

  it('is not seen in a broken PDF that only mentions encryption', async () => {
    const facts = await inspectDocument(Buffer.from('%PDF-1.7\n/Encrypt 1 0'), 'a.pdf');
    expect(facts).toEqual({ mediaType: 'application/pdf', passwordProtected: false });
  });
});

describe('decoding', () => {
  it.each([
    ['caf\xe9 \x80 5', 'café € 5'],
    ['Ren\xe9', 'René'],
    ['caf\xc3\xa9', 'café'],
    ['<?xml version="1.0" encoding="ISO-8859-2"?>\xa3', 'Ł'],
    ['\n<?xml version="1.0" encoding="ISO-8859-2"?>\xa3', '\nŁ'],
    ['<?xml version="1.0" encoding="ISO-8859-2"?>\xc5\x81', 'Ł'],
    ['<?xml version="1.0" encoding="UTF-8"?>Ren\xe9', 'René'],
    ['<?xml version="1.0" encoding="ISO-2022-JP"?>\x1b$B3X\x1b(B', '学'],
    ['<meta charset=windows-1251>\xc8', 'И'],
    ['Zo\xc3\xab M\xc3\xbcller\xa0', 'Zoë Müller\ufffd'],
    ["<?xml version='1.0' encoding='Shift_JIS'?>\x8aw", '学'],
    ['<?xml version="1.0" encoding="utf-16"?>\xc3\xa9', 'é'],
    ['<?xml version="1.0" encoding="unheard-of"?>\xc3\xa9', 'é'],
  ])('reads case %#', (bytes, expected) => {
    expect(decodeText(Buffer.from(bytes, 'latin1')).replace(/<.*>/, '')).toBe(expected);
  });
});
