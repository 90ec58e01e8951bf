import { degrees, PDFName, PDFString } from '@cantoo/pdf-lib';
import { describe, expect, it } from 'vitest';
import {
  checkPreview,
  examineDocument,
  fonts,
  openPreview,
  readPageTexts,
} from '../../render/node.ts';
import { timeOf } from '../../render/page/watermark.ts';
import { pdf, quadrants } from './documents.ts';
import { previewOf } from './node.ts';
import { Picture } from './picture.ts';

/** A class's check does two things in one pass, and must agree with each. */
async function textsOf(bytes: Uint8Array) {
  const document = { bytes, mediaType: 'application/pdf' };
  const [text, fault] = [await readPageTexts(document), await checkPreview(document, fonts)];
  expect(await examineDocument(document, fonts)).toEqual({ text, fault, attachments: [] });
  return text;
}

describe('in Node, the text of each page', () => {
  it('is given in order, however many there are', async () => {
    const bytes = await pdf((_, all) => {
      for (let page = 2; page <= 210; page++) all.addPage().drawText(`Serial ${page}`, { y: 9 });
    });
    const expected = Array.from({ length: 210 }, (_, at) => (at ? `Serial ${at + 1}` : ''));
    expect(await textsOf(bytes)).toEqual(expected);
  });

  it('has the fields that are shown, with or without a stored appearance', async () => {
    const bytes = await pdf((page, all) => {
      const values = { name: 'Nguyễn Thị Ánh', hidden: 'Hidden', outside: 'Outside' };
      for (const [name, value] of Object.entries(values)) {
        const field = all.getForm().createTextField(name);
        field.addToPage(page, { x: name === 'outside' ? 900 : 9, hidden: name === 'hidden' });
        field.setText(value);
      }
    });
    expect(await textsOf(bytes)).toEqual(['Nguyễn Thị Ánh']);
  });

  it('leaves out what is off the page or cropped away', async () => {
    const bytes = await pdf((page) => {
      page.drawText('Ilse Voss', { x: 50, y: 500 });
      page.drawText('Tobi Okoro', { x: 50, y: 50 });
      page.drawText('Ana Lima', { x: -500, y: 500 });
      page.setCropBox(0, 300, 400, 300);
    });
    expect(await textsOf(bytes)).toEqual(['Ilse Voss']);
  });

  it("leaves out hidden layers, and keeps a scan's invisible text", async () => {
    const bytes = await pdf((page, { context, catalog }) => {
      const layer = () => context.register(context.obj({ Type: 'OCG', Name: PDFString.of('L') }));
      const [On, Off] = [layer(), layer()];
      catalog.set(PDFName.of('OCProperties'), context.obj({ OCGs: [On, Off], D: { OFF: [Off] } }));
      const Font = { F: { Type: 'Font', Subtype: 'Type1', BaseFont: 'Helvetica' } };
      const show = (text: string, y: number) => `BT /F 9 Tf 50 ${y} Td (${text}) Tj ET`;
      const form = (text: string, y: number, OC: typeof On) => {
        const entries = { Subtype: 'Form', BBox: [0, 0, 400, 600], Resources: { Font }, OC };
        return context.register(context.stream(show(text, y), entries));
      };
      const XObject = { A: form('Form on', 400, On), B: form('Form off', 400, Off) };
      page.node.set(
        PDFName.of('Resources'),
        context.obj({ Font, XObject, Properties: { On, Off } }),
      );
      const content =
        `/OC /On BDC ${show('Marked on', 500)} EMC /OC /Off BDC ${show('Marked off', 500)} EMC ` +
        `/A Do /B Do /OC /On BDC 3 Tr ${show('Scanned', 300)} EMC`;
      page.node.set(PDFName.of('Contents'), context.register(context.stream(content)));
    });
    expect(await textsOf(bytes)).toEqual(['Marked on\nForm on\nScanned']);
  });

  it('is empty for a picture, and absent for a file that cannot be read', async () => {
    const png = await quadrants().png().toBuffer();
    const locked = await pdf((_, all) => all.encrypt({ userPassword: 'secret' }));
    const xml = Buffer.from('<name>Ilse</name>');
    expect(await readPageTexts({ bytes: png, mediaType: 'image/png' })).toEqual(['']);
    expect(await readPageTexts({ bytes: xml, mediaType: 'text/xml' })).toEqual([String(xml)]);
    expect([await textsOf(locked), await textsOf(png)]).toEqual([[], []]);
  });
});

describe("the text of a preview's page", () => {
  async function readAll(bytes: Uint8Array) {
    const preview = await previewOf(bytes);
    const texts = [];
    for (let page = 1; page <= preview.pageCount; page++) texts.push(await preview.readText(page));
    return texts;
  }

  it('has each field after its label, and says which boxes are ticked', async () => {
    const bytes = await pdf((page, all) => {
      const form = all.getForm();
      ['Name:', 'Honours:', 'Expelled:', 'The Registrar'].forEach((label, row) =>
        page.drawText(label, { x: 20, y: 500 - 50 * row, size: 12 }),
      );
      const at = (y: number) => ({ x: 120, y: y - 4, width: 99, height: 18 });
      form.createCheckBox('expelled').addToPage(page, at(400));
      form.createCheckBox('honours').addToPage(page, at(450));
      form.getCheckBox('honours').check();
      form.createTextField('name').addToPage(page, at(500));
      form.getTextField('name').setText('Ilse Voss');
    });
    expect(await readAll(bytes)).toEqual([
      'Name:\nIlse Voss\nHonours:\n☑\nExpelled:\n☐\nThe Registrar',
    ]);
  });

  it('follows the images: the parts of a long page, however it is turned, and attachments', async () => {
    const bytes = await pdf(async (page, all) => {
      page.setSize(3000, 400);
      page.setRotation(degrees(90));
      page.drawText('First', { x: 20, y: 200 });
      page.drawText('Last', { x: 2900, y: 200 });
      await all.attach(Buffer.from('Zoë'), 'note.txt');
      await all.attach(await quadrants().png().toBuffer(), 'scan.png');
    });
    const texts = await readAll(bytes);
    expect(texts[0]).toMatch(/^Part 1 of .*\nFirst$/);
    expect(texts.slice(-4)).toEqual([
      '',
      expect.stringMatching(/^Part .*\nLast$/),
      expect.stringMatching(/^Attachment .note.txt.*\nZoë$/),
      '',
    ]);
  });

  it('is cut at a limit, and says so', async () => {
    const text = `${'abcdefghij'.repeat(50)}\n`.repeat(210);
    const bytes = await pdf((page) => page.drawText(text, { y: 500, size: 1, lineHeight: 2 }));
    expect((await readAll(bytes))[0]!.slice(100_000)).toMatch(/^[a-j\n]{0,300}\[The rest.*\]$/);
  });
});

it('draws a page in Node', async () => {
  const preview = await openPreview(
    { bytes: Buffer.from('สมชาย'), mediaType: 'text/plain' },
    fonts,
  );
  if (preview.kind === 'none') throw new Error(preview.message);
  const { bytes } = await preview.renderPage(1, { recipient: 'Acme', viewedAt: new Date() });
  expect((await Picture.decode(Buffer.from(bytes), 1)).ink()).toBeGreaterThan(0);
});

it("gives a watermark's time by the viewer's clock, with its offset", () => {
  const watermark = { recipient: 'Acme', viewedAt: new Date('2027-01-01T02:00:00Z') };
  expect([0, 330, -210].map((utcOffset) => timeOf({ ...watermark, utcOffset }))).toEqual([
    '2027-01-01 02:00:00 UTC',
    '2027-01-01 07:30:00 UTC+05:30',
    '2026-12-31 22:30:00 UTC-03:30',
  ]);
});
