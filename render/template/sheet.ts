import * as pdf from '@cantoo/pdf-lib';
import { toHex } from '@mysten/sui/utils';
import { SheepskinError, utf8 } from '../../src/common.ts';
import { numbers } from '../page/drawing.ts';
import { latinFont } from '../text/catalog.ts';
import {
  codeOf,
  directionOf,
  Typesetter,
  type Cluster,
  type Direction,
} from '../text/typesetter.ts';
import { wrap, type Paragraph } from '../text/wrap.ts';
import type { FontSource } from '../types.ts';
import { INK } from './colors.ts';
import { Lettering, traced } from './lettering.ts';
import { FLAG, READ_BEFORE } from './widgets.ts';

const FACES = {
  regular: latinFont('garamond'),
  italic: latinFont('garamond', { italic: true }),
  bold: latinFont('garamond', { bold: true }),
};
/** Letters of other scripts may be joined, and spacing would part them. */
const SPACEABLE = /^[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Han}\p{sc=Common}]*$/u;

export interface TextStyle {
  size: number;
  face?: keyof typeof FACES;
  color?: pdf.RGB;
  align?: 'left' | 'center' | 'right';
  /** Extra space between letters, in ems. */
  tracking?: number;
  /** Text that would be wider is set smaller. */
  maxWidth?: number;
  /** Of the paragraph that the text is a line of. */
  direction?: Direction;
}

export interface FieldStyle extends TextStyle {
  multiline?: boolean;
  /** Defaults to that of one line. */
  height?: number;
}

export interface PathStyle {
  fill?: pdf.Color;
  stroke?: pdf.Color;
  weight?: number;
}

interface Contents {
  title: string;
  author: string;
  /** Whatever it will say that Garamond may lack, so that other fonts can be loaded first. */
  text: string;
  fonts: FontSource;
  /** Writes a character that no font has as `[U+1F393]`, where it would otherwise be refused. */
  spellsOut?: boolean;
}

/** Makes a PDF with no date in it, so that its bytes do not depend on the clock. */
export async function makePdf(
  { title, author, text, fonts, spellsOut }: Contents,
  draw: (addSheet: (width: number, height: number) => Sheet) => void,
): Promise<Uint8Array> {
  const document = await pdf.PDFDocument.create({ updateMetadata: false });
  document.setTitle(title);
  document.setAuthor(author);
  document.setLanguage('en');
  const typesetter = await Typesetter.load(text + text.toUpperCase(), Object.values(FACES), fonts);
  const lacking = typesetter.firstUnprintable(text, FACES.regular);
  if (lacking && !spellsOut) {
    throw new SheepskinError(
      'invalid_input',
      `There is no font for ${JSON.stringify(lacking)} (${codeOf(lacking)}).`,
    );
  }
  const lettering = new Lettering(document);
  draw((width, height) => new Sheet(document.addPage([width, height]), typesetter, lettering));
  lettering.finish();
  return document.save({ updateFieldAppearances: false });
}

/** A page measured in points from its top left. */
export class Sheet {
  readonly #page: pdf.PDFPage;
  readonly #typesetter: Typesetter;
  readonly #lettering: Lettering;

  constructor(page: pdf.PDFPage, typesetter: Typesetter, lettering: Lettering) {
    this.#page = page;
    this.#typesetter = typesetter;
    this.#lettering = lettering;
  }

  text(text: string, x: number, y: number, style: TextStyle): void {
    const { clusters, size, width, tracking } = this.#set(text, style);
    const left = x - width * { left: 0, center: 0.5, right: 1 }[style.align ?? 'left'];
    const matrix = [1, 0, 0, 1, left, this.#page.getHeight() - y];
    this.#paint(this.#lettering.show(this.#page, clusters, size, matrix, tracking), style);
  }

  wrap(text: string, width: number, { size, face = 'regular' }: TextStyle): Paragraph {
    return wrap(this.#typesetter, text.replace(/\s/g, ' '), FACES[face], width / size);
  }

  /** Makes an area lead to `url` when it is clicked. */
  link(url: string, x: number, y: number, width: number, height: number): void {
    const { context } = this.#page.doc;
    const top = this.#page.getHeight() - y;
    const link = context.obj({
      ...{ Type: 'Annot', Subtype: 'Link', Border: [0, 0, 0] },
      A: { S: 'URI', URI: pdf.PDFHexString.of(toHex(utf8(url))) },
      Rect: [x, top - height, x + width, top],
    });
    this.#page.node.addAnnot(context.register(link));
  }

  /**
   * Centres text on the top of a circle round (x, y), or on its foot if `radius` is negative.
   * It is a picture, since readers scatter letters that are not on a line.
   */
  arc(text: string, x: number, y: number, radius: number, style: TextStyle): void {
    const { clusters, size, width, tracking } = this.#set(text, style);
    // Letters are spaced along their middles, not their feet.
    const middle = radius + size / 3;
    let along = -width / 2;
    for (const cluster of clusters) {
      const half = (cluster.width * size) / 2;
      const [sin, cos] = [Math.sin((along + half) / middle), Math.cos((along + half) / middle)];
      const origin = [
        x + radius * sin - half * cos,
        this.#page.getHeight() - y + radius * cos + half * sin,
      ];
      this.#paint(traced(cluster, size, [cos, -sin, sin, cos, ...origin]), style);
      along += 2 * half + tracking * size;
    }
  }

  /** A form field, whose text will be centred on x, stand on y, and be read after what is drawn so far. */
  field(name: string, x: number, y: number, width: number, style: FieldStyle): void {
    const { size, face = 'regular', color = INK, multiline } = style;
    const { context, catalog } = this.#page.doc;
    const font = FACES[face].replace('.ttf', '');
    const middle = this.#page.getHeight() - y + size / 3;
    const half = style.height ? style.height / 2 : size * 0.65;
    // This starts another content stream.
    this.#page.resetPosition();
    const streams = this.#page.node.normalizedEntries().Contents!;
    const widget = context.obj({
      ...{ Type: 'Annot', Subtype: 'Widget', FT: 'Tx', F: 4, Q: 1, P: this.#page.ref },
      T: pdf.PDFString.of(name),
      Ff: multiline ? FLAG.multiline : 0,
      [READ_BEFORE]: streams.get(streams.size() - 1),
      DA: pdf.PDFString.of(`/${font} ${size} Tf ${numbers(color.red, color.green, color.blue)} rg`),
      Rect: [x - width / 2, middle - half, x + width / 2, middle + half],
    });
    const ref = context.register(widget);
    this.#page.node.addAnnot(ref);
    catalog.getOrCreateAcroForm().addField(ref);
  }

  #set(
    text: string,
    { size, face = 'regular', maxWidth = Infinity, ...style }: TextStyle,
  ): { clusters: Cluster[]; size: number; width: number; tracking: number } {
    const printable = this.#typesetter.printable(text.replace(/\s/g, ' '), FACES[face]);
    const direction = style.direction ?? directionOf(printable);
    const clusters = this.#typesetter.clusters(printable, FACES[face], direction);
    const tracking = SPACEABLE.test(printable) ? (style.tracking ?? 0) : 0;
    const ems = clusters.reduce((sum, { width }) => sum + width + tracking, -tracking);
    const fitted = ems * size > maxWidth ? maxWidth / ems : size;
    return { clusters, size: fitted, width: ems * fitted, tracking };
  }

  #paint(operators: string, { color = INK }: TextStyle): void {
    // An operator's name is written as it is, so it can carry several.
    this.#page.pushOperators(
      pdf.setFillingColor(color),
      pdf.PDFOperator.of(operators as pdf.PDFOperatorNames),
    );
  }

  /** Draws an SVG path whose origin is at (x, y). */
  path(path: string, x: number, y: number, style: PathStyle, scale = 1): void {
    this.#page.drawSvgPath(path, {
      x,
      y: this.#page.getHeight() - y,
      scale,
      color: style.fill,
      borderColor: style.stroke,
      borderWidth: style.stroke ? (style.weight ?? 0.5) : 0,
      borderLineCap: pdf.LineCapStyle.Round,
    });
  }

  box(x: number, y: number, width: number, height: number, style: PathStyle): void {
    this.path(`M0 0 H${width} V${height} H0 Z`, x, y, style);
  }

  rule(left: number, right: number, y: number, stroke: pdf.Color, weight = 0.5): void {
    this.path(`M0 0 H${right - left}`, left, y, { stroke, weight });
  }
}
