// Fills a PDF form from a row and flattens it. Kept apart from the rest, which needs no pdf-lib.
import { ParseSpeeds, PDFArray, PDFDocument, type PDFPage } from '@cantoo/pdf-lib';
import { checkDocumentSize, contains, SheepskinError } from '../../src/common.ts';
import type { DocumentMaker } from '../../src/index.ts';
import type { FontSource } from '../types.ts';
import { writeChoice, writeText, type Filler } from './fill.ts';
import { removeForm, storedAppearance } from './flatten.ts';
import { Lettering } from './lettering.ts';
import { isQrField, QR_FIELD, SMALLEST_QR, writeQrCode } from './qr.ts';
import { readOnlyValues } from './saved.ts';
import { at, numberAt, READ_BEFORE, widgetsOf, type Widget } from './widgets.ts';

export { diplomaForm } from './diploma.ts';

const PRINTED = 0x04;
const FILLED: Widget['kind'][] = ['text', 'checkbox', 'radio'];

/** The same values always give the same bytes, in Node and in a browser. */
export async function openTemplate(form: Uint8Array, fonts: FontSource): Promise<DocumentMaker> {
  checkDocumentSize('The template', form.length);
  const { widgets } = await load(form);
  if (widgets.some(({ lineage }) => at(lineage, 'V') && at(lineage, 'FT')?.toString() === '/Sig')) {
    throw unusable('is signed, and filling it would break the signature. Use an unsigned copy');
  }
  const filled = widgets.filter((it) => FILLED.includes(it.kind) && !isQrField(it));
  const fields = new Set(filled.map(({ name }) => name));
  if (fields.size === 0) {
    throw unusable('has no form fields. Add a text field for each column, named as the column is');
  }
  const codes = widgets.filter(isQrField);
  if (codes.some((it) => Math.min(it.right - it.left, it.top - it.bottom) < SMALLEST_QR)) {
    throw unusable(
      `has a field "${QR_FIELD}" that is too small to scan. Make it 2 cm square or more`,
    );
  }
  const saved = readOnlyValues(filled);
  // Other forms keep the bytes that they have always given, so that their classes can be run again.
  const isExact = widgets.some(({ dict }) => at(dict, READ_BEFORE));
  const typefaces: Filler['typefaces'] = new Map();

  return {
    fields: [...fields],
    readOnly: [...saved.keys()],
    form,
    showsAddress: codes.length > 0,
    async make(given, address) {
      const values = { ...Object.fromEntries(saved), ...given };
      const { document, widgets } = await load(form);
      const filler = { lettering: new Lettering(document, isExact), fonts, typefaces };
      const { context } = document;
      const contents = new Map<PDFPage, string>();
      for (const widget of widgets) {
        const operators = isQrField(widget)
          ? await writeQrCode(widget, address, filler)
          : await operatorsFor(widget, widgets, values, filler);
        const content = `q ${operators} Q\n`;
        if (operators && !insertInOrder(widget, content))
          contents.set(widget.page, (contents.get(widget.page) ?? '') + content);
      }
      for (const [page, content] of contents) {
        page.node.addContentStream(context.register(context.flateStream(content)));
      }
      filler.lettering.finish();
      removeForm(document, widgets);
      return document.save({ updateFieldAppearances: false, objectsPerTick: Infinity });
    },
  };
}

/** False unless the form says where the value is read, and no editor has rewritten its page since. */
function insertInOrder({ page, dict }: Widget, content: string): boolean {
  const [streams, next] = [page.node.Contents(), at(dict, READ_BEFORE)];
  if (!next || !(streams instanceof PDFArray)) return false;
  const { context } = page.doc;
  const index = streams.asArray().findIndex((it) => context.lookup(it) === next);
  if (index >= 0) streams.insert(index, context.register(context.flateStream(content)));
  return index >= 0;
}

async function operatorsFor(
  widget: Widget,
  all: Widget[],
  values: Record<string, string>,
  filler: Filler,
): Promise<string | undefined> {
  const { kind, name, dict } = widget;
  // A button that prints is a picture, such as a crest.
  if (kind === 'button' && numberAt(dict, 'F') & PRINTED) return storedAppearance(widget, '');
  if (!FILLED.includes(kind)) return undefined;
  const value = Object.hasOwn(values, name) ? values[name]?.trim() : undefined;
  if (value === undefined) throw unusable(`has a field "${name}", for which there is no value`);
  if (kind === 'text') return writeText(widget, value, filler);
  return writeChoice(
    widget,
    value,
    all.filter((it) => it.name === name),
  );
}

async function load(form: Uint8Array): Promise<{ document: PDFDocument; widgets: Widget[] }> {
  const options = {
    // Otherwise it would write the time of day, and a resumed run would see other documents.
    updateMetadata: false,
    parseSpeed: ParseSpeeds.Fastest,
    password: contains(form, '/Encrypt') ? '' : undefined,
  };
  try {
    const document = await PDFDocument.load(form, options);
    return { document, widgets: widgetsOf(document) };
  } catch (cause) {
    const isLocked = /password|encrypt/i.test(String(cause));
    throw unusable(
      isLocked ? 'needs a password. Save it without one' : 'is not a PDF, or is damaged',
      cause,
    );
  }
}

function unusable(why: string, cause?: unknown): SheepskinError {
  return new SheepskinError('invalid_input', `The template ${why}.`, { cause });
}
