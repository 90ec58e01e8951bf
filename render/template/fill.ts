// What one widget shows for one value, as operators in its page's coordinates.
import type { PDFRawStream } from '@cantoo/pdf-lib';
import { SheepskinError } from '../../src/common.ts';
import { fill, numbers, TICK } from '../page/drawing.ts';
import { fontLike } from '../text/catalog.ts';
import { fitText, readAppearance, turnedBox, type SetText } from '../text/text-box.ts';
import { codeOf, Typesetter, type Style } from '../text/typesetter.ts';
import type { FontSource } from '../types.ts';
import { Font, startHarfbuzz } from '../wasm/harfbuzz.ts';
import { frameOf, storedAppearance } from './flatten.ts';
import type { Lettering } from './lettering.ts';
import {
  contentsOf,
  dictAt,
  formFont,
  itemsAt,
  numberAt,
  textAt,
  textOf,
  type Widget,
} from './widgets.ts';

const SMALLEST_SIZE = 3;
/** LibreOffice writes fields lower than they look, so height alone shrinks type no further. */
const SMALL_PRINT = 8;
const YES = /^(y|yes|true|on|1|x|✓|✔)$/i;
const NO = /^(|n|no|false|off|0|-)$/i;
/** Scripts that need no shaping, for which an embedded font may have lost its tables. */
const SIMPLE = /^[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Common}]*$/u;

export interface Filler {
  lettering: Lettering;
  fonts: FontSource;
  /** The template's own typefaces by name, which are loaded once for all rows. */
  typefaces: Map<string, Font>;
}

export async function writeText(widget: Widget, value: string, filler: Filler): Promise<string> {
  const { page, lineage, multiline, cells } = widget;
  const { font, size, color } = readAppearance(textAt(lineage, 'DA'));
  const style = await styleFor(formFont(widget, font), value, filler);
  const typesetter = await Typesetter.load(value, [style], filler.fonts);
  const lacking = typesetter.firstUnprintable(value, style);
  if (lacking)
    throw refusal(
      widget,
      value,
      `there is no font for ${JSON.stringify(lacking)} (${codeOf(lacking)})`,
    );

  const box = turnedBox(widget, turnsOf(widget));
  const setting = {
    ...box,
    size: Math.min(size, Math.max(box.height, SMALL_PRINT)),
    align: numberAt(lineage, 'Q'),
    multiline,
  };
  const letters = cells > 0 && SIMPLE.test(value) ? [...value.normalize('NFC')] : [];
  const width = box.width / cells;
  const inCell = (letter: string, at: number): SetText => {
    const { size, lines } = fitText(typesetter, letter, style, { ...setting, width, align: 1 });
    return { size, lines: lines.map((line) => ({ ...line, x: line.x + at * width })) };
  };
  const isCombed = letters.length > 0 && letters.length <= cells;
  const texts = isCombed ? letters.map(inCell) : [fitText(typesetter, value, style, setting)];
  if (value && texts.some((it) => it.size < Math.min(SMALLEST_SIZE, size || SMALLEST_SIZE))) {
    throw refusal(widget, value, 'it would be too small to read');
  }

  const shown = texts.flatMap(({ size, lines }) =>
    lines.map(({ text, direction, x, baseline }) => {
      const clusters = typesetter.clusters(text, style, direction);
      return filler.lettering.show(page, clusters, size, [1, 0, 0, 1, x, box.height - baseline]);
    }),
  );
  return `${frameOf(widget)} ${numbers(...box.matrix)} cm ${fill(color)} ${shown.join('\n')}`;
}

/** `group` is every widget of the same field. */
export function writeChoice(widget: Widget, value: string, group: Widget[]): string {
  const isNamed = (it: Widget): boolean => labelOf(it).toLowerCase() === value.toLowerCase();
  const isSingle = widget.kind === 'checkbox' && new Set(group.map(labelOf)).size === 1;
  if (!group.some(isNamed) && !NO.test(value) && !(isSingle && YES.test(value))) {
    const choices = isSingle ? ['yes', 'no'] : [...new Set(group.map(labelOf))];
    throw refusal(
      widget,
      value,
      `it takes ${choices.map((it) => JSON.stringify(it)).join(' or ')}`,
    );
  }
  const isOn = isNamed(widget) || (isSingle && YES.test(value));
  const { width, height, matrix } = turnedBox(widget, 0);
  const tick = `${numbers(...matrix)} cm ${numbers(width, 0, 0, height, 0, 0)} cm ${TICK}`;
  return (
    storedAppearance(widget, isOn ? stateOf(widget) : 'Off') ??
    `${frameOf(widget)} ${isOn ? tick : ''}`
  );
}

export function stateOf({ dict }: Widget): string {
  const states = dictAt(dictAt(dict, 'AP'), 'N')?.keys().map(textOf);
  return states?.find((state) => state !== 'Off') ?? 'Yes';
}

/** A form may number its states, and list their names apart. */
export function labelOf(widget: Widget): string {
  const state = stateOf(widget);
  return textOf(itemsAt(widget.lineage, 'Opt')[Number(state)]) || state;
}

/** A writer that turned the page may have left the field unturned, standing on its end. */
export function turnsOf({ dict, page, left, bottom, right, top }: Widget): number {
  const [own, ofPage] = [numberAt(dictAt(dict, 'MK'), 'R') / 90, page.getRotation().angle / 90];
  return own || (ofPage & 1 && top - bottom > right - left ? ofPage : 0);
}

/** The form's own typeface if it has every letter, and otherwise the nearest of ours. */
async function styleFor(
  { name, file }: { name: string; file?: PDFRawStream },
  value: string,
  { typefaces }: Filler,
): Promise<Style> {
  if (!file || !SIMPLE.test(value)) return fontLike(name);
  const own = typefaces.get(name) ?? new Font(await startHarfbuzz(), contentsOf(file));
  typefaces.set(name, own);
  const letters = [...value.normalize('NFC').replace(/\s/g, '')];
  return letters.every((letter) => own.outlineOf(letter)) ? own : fontLike(name);
}

function refusal({ name }: Widget, value: string, why: string): SheepskinError {
  const shown = JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  return new SheepskinError(
    'invalid_input',
    `The template's field "${name}" cannot show ${shown}: ${why}.`,
  );
}
