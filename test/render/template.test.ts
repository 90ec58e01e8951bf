import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import {
  degrees,
  PDFDict,
  PDFDocument,
  PDFName,
  PDFString,
  type PDFTextField,
} from '@cantoo/pdf-lib';
import { encode } from 'uqr';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { sampleForm } from '../../cli/samples/index.ts';
import { fonts, readPageTexts } from '../../render/node.ts';
import { diplomaForm, openTemplate } from '../../render/template/index.ts';
import { NAMES, pdf } from './documents.ts';
import { difference, faultOf, pictureOf } from './node.ts';
import type { Region } from './picture.ts';

afterEach(() => vi.useRealTimers());

const BOX = { x: 40, y: 480, width: 320, height: 60, borderWidth: 0 };

function form(adjust?: (field: PDFTextField, all: PDFDocument) => unknown, box: object = BOX) {
  return pdf(async (page, all) => {
    const field = all.getForm().createTextField('Name');
    field.addToPage(page, box);
    field.setFontSize(30);
    await adjust?.(field, all);
  });
}

async function filled(
  bytes: Uint8Array | Promise<Uint8Array>,
  values: string | Record<string, string>,
) {
  const template = await openTemplate(await bytes, fonts);
  return template.make(typeof values === 'string' ? { Name: values } : values);
}

async function textOf(bytes: Uint8Array): Promise<string> {
  return (await readPageTexts({ bytes, mediaType: 'application/pdf' })).join('\f');
}

describe('a name', () => {
  // PDFium takes Thaana's vowels for breaks between words, and gives those in the wrong order.
  const names = Object.entries({ ...NAMES, Ligature: 'علاء الإسلام' }).filter(
    ([it]) => it !== 'Thaana',
  );
  it.each(names)('in %s can be copied', async (_, name) => {
    expect((await textOf(await filled(form(), name))).normalize()).toBe(name.normalize());
  });

  it('shrinks until it is inside its field, on one line or several', async () => {
    const long = 'Maria del Carmen Guadalupe Barrena y Quiroga de la Santísima Trinidad';
    const cases = [
      [form(), long],
      [form((field) => field.enableMultiline()), `${long}\n${long} ${long}`],
    ] as const;
    for (const [bytes, name] of cases) {
      const made = await filled(bytes, name);
      const picture = await pictureOf(made);
      const outside: Region[] = [
        [0, 0, 1, 0.1],
        [0, 0.2, 1, 0.4],
        [0, 0, 0.1, 0.4],
        [0.9, 0, 1, 0.4],
      ];
      expect(outside.map((region) => picture.ink(region))).toEqual([0, 0, 0, 0]);
      expect(picture.ink([0.7, 0.1, 0.9, 0.2])).toBeGreaterThan(0.01);
      expect((await textOf(made)).split(/\s/)).toEqual(name.split(/\s/));
    }
  });

  it('of more letters than one font holds is whole', async () => {
    const text = Array.from({ length: 300 }, (_, at) => String.fromCharCode(0x4e00 + at)).join('');
    const made = await filled(
      form((field) => field.enableMultiline()),
      text,
    );
    expect((await textOf(made)).replace(/\s/g, '')).toBe(text);
  });

  it.each([
    [90, 90],
    [180, 180],
    [270, 270],
    [90, 0],
  ])('reads upright on a page turned by %i, in a field turned by %i', async (turn, own) => {
    // The same place on the upright page, which is 400 wide.
    const Rect = { 90: [60, 40, 120, 360], 180: [40, 60, 360, 120], 270: [480, 40, 540, 360] }[
      turn
    ];
    const turned = form((field, all) => {
      const page = all.getPage(0);
      if (turn !== 180) page.setSize(600, 400);
      page.setRotation(degrees(turn));
      const { dict } = field.acroField.getWidgets()[0]!;
      dict.set(PDFName.of('Rect'), all.context.obj(Rect!));
      dict.set(PDFName.of('MK'), all.context.obj({ R: own }));
    });
    const upright = await pictureOf(await filled(form(), 'Ilse Voss'));
    expect(difference(upright, await pictureOf(await filled(turned, 'Ilse Voss')))).toBeLessThan(
      0.1,
    );
  });

  it("is set in the form's own typeface, if that has its letters", async () => {
    const withFont = (BaseFont: string, file?: Uint8Array) =>
      form((field, all) => {
        const FontDescriptor = file && {
          FontFile2: all.context.register(all.context.flateStream(file)),
        };
        const DR = all.context.obj({ Font: { F: { BaseFont, ...(file && { FontDescriptor }) } } });
        all.getForm().acroForm.dict.set(PDFName.of('DR'), DR);
        field.acroField.getWidgets()[0]!.dict.set(PDFName.of('DA'), PDFString.of('/F 30 Tf 0 g'));
      });
    const house = await withFont('House', await fonts('Cousine_400Regular.ttf'));
    const shown = async (bytes: Uint8Array | Promise<Uint8Array>) =>
      pictureOf(await filled(bytes, 'Ilse Voss'));
    expect(difference(await shown(house), await shown(withFont('Courier')))).toBe(0);
    const lacking = await withFont('House', await fonts('NotoThai.ttf'));
    expect(difference(await shown(lacking), await shown(withFont('Arial')))).toBe(0);
    expect(difference(await shown(house), await shown(lacking))).toBeGreaterThan(0.5);
  });
});

describe('a filled form', () => {
  it('is flat, and keeps nothing of the values that it was saved with', async () => {
    const made = await PDFDocument.load(
      await filled(
        form((field) => field.setText('Tobi Okoro')),
        'Ilse Voss',
      ),
    );
    const dicts = made.context
      .enumerateIndirectObjects()
      .flatMap(([, it]) => (it instanceof PDFDict ? [it] : []));
    expect(
      dicts.filter((dict) => ['V', 'AP', 'AcroForm'].some((key) => dict.has(PDFName.of(key)))),
    ).toEqual([]);
    expect(await textOf(await made.save())).toBe('Ilse Voss');
  });

  it('has the same bytes at any time, after any other row', async () => {
    const bytes = await form();
    const first = await filled(bytes, '王小明 Ánh');
    vi.useFakeTimers({ toFake: ['Date'], now: new Date('2040-01-01') });
    const template = await openTemplate(bytes, fonts);
    await template.make({ Name: '山﨑さくら' });
    expect(Buffer.compare(first, await template.make({ Name: '王小明 Ánh' }))).toBe(0);
  });

  it('has its boxes ticked, its choice made and its letters in their cells', async () => {
    const bytes = await form((field, all) => {
      field.setMaxLength(8);
      field.enableCombing();
      const at = (x: number) => ({ x, y: 100, width: 80, height: 80, borderWidth: 0 });
      all.getForm().createCheckBox('Honours').addToPage(all.getPage(0), at(10));
      const mode = all.getForm().createRadioGroup('Mode');
      mode.addOptionToPage('Full time', all.getPage(0), at(160));
      mode.addOptionToPage('Part time', all.getPage(0), at(310));
    });
    const marks = async (Honours: string, Mode: string) => {
      const picture = await pictureOf(await filled(bytes, { Name: '12345678', Honours, Mode }));
      expect(picture.ink([0.8, 0.1, 0.9, 0.2])).toBeGreaterThan(0.01);
      return [0.125, 0.5, 0.875].map((x) => picture.ink([x - 0.06, 0.73, x + 0.06, 0.8]) > 0.01);
    };
    expect(await marks('Yes', 'part time')).toEqual([true, false, true]);
    expect(await marks('', 'Full time')).toEqual([false, true, false]);
    await expect(marks('maybe', '')).rejects.toThrow(
      /"Honours" cannot show "maybe".*"yes" or "no"/,
    );
  });

  it('has the bytes that the first release gave, so that its classes can be run again', async () => {
    const generic = readFileSync(
      new URL('../src/roster/cases/template/generic.pdf', import.meta.url),
    );
    const made = await filled(generic, { Text1: 'Ava Wavertree-Abara' });
    expect(createHash('sha256').update(made).digest('hex')).toBe(
      '331c778b52f3071f8e11c8b3aca3d34c86a69566e2d2ce158a81eb2d3fd86ae4',
    );
  });

  it('keeps a line break where one line would be larger, or else stops', async () => {
    const low = await form((field) => field.enableMultiline(), { ...BOX, height: 24 });
    expect(await textOf(await filled(low, 'BSc\nHons'))).toBe('BSc\nHons');
    await expect(filled(low, 'a\n'.repeat(30))).rejects.toThrow(/too small to read/);
  });

  it('keeps what its read-only lists, boxes and buttons were saved with', async () => {
    const bytes = await form((_, all) => {
      const [fields, page] = [all.getForm(), all.getPage(0)];
      const at = (x: number) => ({ x, y: 100, width: 80, height: 80, borderWidth: 0 });
      const [list, box] = [fields.createDropdown('Campus'), fields.createCheckBox('Honours')];
      const mode = fields.createRadioGroup('Mode');
      list.addToPage(page, { ...BOX, y: 300 });
      list.acroField.dict.set(
        PDFName.of('Opt'),
        all.context.obj([[PDFString.of('N'), PDFString.of('North')]]),
      );
      list.acroField.dict.set(PDFName.of('V'), PDFString.of('N'));
      box.addToPage(page, at(10));
      box.check();
      mode.addOptionToPage('Full time', page, at(160));
      mode.addOptionToPage('Part time', page, at(310));
      mode.select('Part time');
      for (const field of [list, box, mode]) field.enableReadOnly();
    });
    const given = { Name: 'Ilse', Campus: 'North', Honours: 'yes', Mode: 'Part time' };
    expect(Buffer.compare(await filled(bytes, 'Ilse'), await filled(bytes, given))).toBe(0);
  });

  it('comes from a form that has only an owner password', async () => {
    const restricted = form((_, all) => {
      all.getPage(0).drawText('Diploma', { y: 20 });
      all.encrypt({ ownerPassword: 'registrar' });
    });
    expect(await textOf(await filled(restricted, 'Ilse Voss'))).toMatch(/^Diploma\s+Ilse Voss$/);
  });
});

it.each([
  ['a letter with no font', () => filled(form(), 'Ꮳ Voss'), /"Name".*no font for "Ꮳ" \(U\+13E3\)/],
  ['a value too long to read', () => filled(form(), 'word '.repeat(2000)), /too small to read/],
  ['a field with no value', () => filled(form(), {}), /"Name", for which there is no value/],
  [
    'a PDF with no fields',
    () =>
      filled(
        pdf(() => undefined),
        '',
      ),
    /has no form fields/,
  ],
  ['a file that is no PDF', () => filled(Buffer.from('Name'), ''), /is not a PDF/],
  [
    'a password',
    () =>
      filled(
        form((_, all) => all.encrypt({ userPassword: 'x' })),
        '',
      ),
    /needs a password/,
  ],
  [
    'a signed form',
    () =>
      filled(
        form((field) => {
          field.acroField.dict.set(PDFName.of('FT'), PDFName.of('Sig'));
          field.acroField.dict.set(PDFName.of('V'), field.doc.context.obj({}));
        }),
        '',
      ),
    /is signed/,
  ],
])('%s stops it', async (_, fill, message) => {
  await expect(fill()).rejects.toMatchObject({
    code: 'invalid_input',
    message: expect.stringMatching(message),
  });
});

describe('a QR code', () => {
  const ADDRESS = `https://example.edu/p#0x${'3fa9c1d7'.repeat(8)}`;
  const withField = (width: number, height: number) =>
    form((_, all) => {
      const box = { x: 50, y: 100, width, height, borderWidth: 0 };
      all.getForm().createTextField('sheepskin_qr').addToPage(all.getPage(0), box);
    });

  it('is drawn square by square in the middle of its field, the right way round', async () => {
    const bytes = await withField(300, 250);
    const template = await openTemplate(bytes, fonts);
    expect(template).toMatchObject({ fields: ['Name'], showsAddress: true, form: bytes });
    const picture = await pictureOf(await template.make({ Name: 'Mia Ward' }, ADDRESS));
    const { width, height } = (await PDFDocument.load(bytes)).getPage(0).getSize();
    const { size, data } = encode(ADDRESS, { border: 4, ecc: 'M' });
    const across = (at: number) => (75 + (250 * at) / size) / width;
    const down = (at: number) => 1 - (350 - (250 * at) / size) / height;
    const isDark = (x: number, y: number) =>
      picture.ink([across(x + 0.3), down(y + 0.3), across(x + 0.7), down(y + 0.7)]) > 0.5;
    expect(data.map((row, y) => row.map((_, x) => isDark(x, y)))).toEqual(data);
  });

  it('has a place in the shipped template on request, which shows until there is an address', async () => {
    const open = async (qr: boolean) =>
      openTemplate(await diplomaForm({ institution: 'Wavertree', qr }, fonts), fonts);
    const [plain, coded] = [await open(false), await open(true)];
    expect([plain.showsAddress, coded.showsAddress]).toEqual([false, true]);
    expect(coded.fields).toEqual(plain.fields);
    const values = Object.fromEntries(plain.fields.map((name) => [name, 'x']));
    expect(await textOf(await coded.make(values))).toContain('QR code');
    expect(await textOf(await coded.make(values, ADDRESS))).not.toContain('QR code');
  });

  it('is refused a field of one line', async () => {
    await expect(openTemplate(await withField(300, 20), fonts)).rejects.toThrow(
      /too small to scan/,
    );
  });
});

describe('the shipped template', () => {
  it('takes any institution, and its diplomas are shown whole', async () => {
    const values = {
      Name: 'ليلى منصور',
      Degree: 'Master of Arts',
      'Graduation date': '21 June 2026',
    };
    const made = await filled(diplomaForm({ institution: '北京大學' }, fonts), values);
    for (const text of ['北京大學', ...Object.values(values)])
      expect(await textOf(made)).toContain(text);
    expect(await faultOf(made)).toBeUndefined();
  });

  const design = {
    ...{
      institution: 'Wavertree Academy of Art',
      faculty: 'Faculty of Law',
      motto: 'Lux et veritas',
    },
    officers: [
      { name: 'Sam Sample', title: 'Registrar' },
      { name: 'Ione Marsh', title: 'Dean' },
    ],
  };
  const values = {
    Name: 'Mia Ward',
    Degree: 'Master of Laws\nwith merit',
    'Graduation date': '4 juin 2026',
  };

  it('reads in order, in whole words', async () => {
    expect((await textOf(await filled(diplomaForm(design, fonts), values))).split('\n')).toEqual([
      'WAVERTREE ACADEMY OF ART',
      'FACULTY OF LAW',
      'on the recommendation of its examiners, has conferred upon',
      'Mia Ward',
      'the degree of',
      'Master of Laws',
      'with merit',
      'with all the rights, honours and responsibilities that belong to it.',
      '4 juin 2026',
      ...['Sam Sample', 'Registrar', 'Ione Marsh', 'Dean'],
    ]);
  });

  it('is still filled when an editor has rewritten its page', async () => {
    const edited = await PDFDocument.load(await diplomaForm(design, fonts));
    edited.getPage(0).node.delete(PDFName.of('Contents'));
    expect(await textOf(await filled(edited.save(), values))).toBe(
      Object.values(values).join('\n'),
    );
  });

  it('is the one among the examples', async () => {
    const example = readFileSync(new URL('../../examples/diploma-form.pdf', import.meta.url));
    expect(difference(await pictureOf(example), await pictureOf(await sampleForm()))).toBe(0);
  });
});
