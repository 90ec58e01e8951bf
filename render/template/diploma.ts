// The template that comes with Sheepskin: one landscape A4 page, for any institution.
import type { FontSource } from '../types.ts';
import { GOLD, GREY, INK, NAVY } from './colors.ts';
import { drawBorder, drawDivider, drawSeal } from './ornaments.ts';
import { QR_FIELD } from './qr.ts';
import { makePdf, type FieldStyle, type TextStyle } from './sheet.ts';

const [WIDTH, HEIGHT] = [842, 595];
const CENTER = WIDTH / 2;
const TEXT_WIDTH = 660;
const QR_SIDE = 76;

export interface DiplomaDesign {
  institution: string;
  faculty?: string;
  /** Round the foot of the seal. */
  motto?: string;
  /** At most two. A `signature` is an SVG path about 130 points wide, standing on the origin. */
  officers?: { name: string; title: string; signature?: string }[];
  footnote?: string;
  /** Leaves a place for a QR code of the address at which the diploma is checked. */
  qr?: boolean;
}

/** A form with the fields Name, Degree and Graduation date. */
export function diplomaForm(design: DiplomaDesign, fonts: FontSource): Promise<Uint8Array> {
  const { institution, faculty = '', motto = '', officers = [], footnote = '' } = design;
  const text = [
    institution,
    faculty,
    motto,
    footnote,
    ...officers.flatMap(({ name, title }) => [name, title]),
  ];
  return makePdf(
    { title: 'Diploma', author: institution, text: text.join(' '), fonts },
    (addSheet) => {
      const sheet = addSheet(WIDTH, HEIGHT);
      const line = (text: string, y: number, style: TextStyle, x = CENTER): void =>
        sheet.text(text, x, y, { align: 'center', maxWidth: TEXT_WIDTH, ...style });
      const field = (name: string, y: number, style: FieldStyle): void =>
        sheet.field(name, CENTER, y, TEXT_WIDTH, style);
      const prose: TextStyle = { size: 15, face: 'italic' };

      drawBorder(sheet, WIDTH, HEIGHT);
      line(institution.toUpperCase(), faculty ? 112 : 126, {
        size: 39,
        color: NAVY,
        tracking: 0.11,
      });
      line(faculty.toUpperCase(), 139, { size: 12, face: 'bold', color: GOLD, tracking: 0.28 });
      drawDivider(sheet, CENTER, 160, 130);

      line('on the recommendation of its examiners, has conferred upon', 200, prose);
      field('Name', 254, { size: 46, face: 'italic', color: NAVY });
      line('the degree of', 288, prose);
      field('Degree', 324, { size: 27, color: NAVY, multiline: true });
      line('with all the rights, honours and responsibilities that belong to it.', 355, prose);
      field('Graduation date', 384, { size: 15, color: INK });

      drawSeal(sheet, CENTER, 462, 54, institution, motto);
      officers.slice(0, 2).forEach(({ name, title, signature }, at) => {
        const x = CENTER + (at ? 210 : -210);
        if (signature) sheet.path(signature, x, 469, { stroke: NAVY, weight: 0.85 });
        sheet.rule(x - 90, x + 90, 476, GOLD);
        // In one size, or Poppler would read both names before either title.
        line(name, 492, { size: 12, maxWidth: 240 }, x);
        line(title, 506, { size: 12, face: 'italic', color: GREY, maxWidth: 240 }, x);
      });
      if (design.qr) {
        const x = WIDTH - 94;
        sheet.field(QR_FIELD, x, 416, QR_SIDE, { size: 11, color: GREY, height: QR_SIDE });
        line('Scan to verify', 461, { size: 9, face: 'italic', color: GREY }, x);
      }
      line(footnote, 539, { size: 9, face: 'italic', color: GREY });
    },
  );
}
