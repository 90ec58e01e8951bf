// The QR code of the address at which a credential is checked.
import { encode } from 'uqr';
import { numbers } from '../page/drawing.ts';
import { turnedBox } from '../text/text-box.ts';
import { turnsOf, writeText, type Filler } from './fill.ts';
import type { Widget } from './widgets.ts';

/** The name of the field, in any form, that shows it. */
export const QR_FIELD = 'Sheepskin QR';
/** The blank squares that a scanner needs on each side. */
const MARGIN = 4;
/** In points. Below 2 cm, the squares of a printed code are too fine for a phone. */
export const SMALLEST_QR = 56;

export function isQrField({ name, kind }: Widget): boolean {
  return kind !== 'hidden' && /^sheepskin[ _-]?qr$/i.test(name.trim());
}

/** Its width in squares, and the dark ones, counted from the top left. */
export function qrCode(address: string): { size: number; squares: [x: number, y: number][] } {
  const { size, data } = encode(address, { border: 0, ecc: 'M' });
  const squares = data.flatMap((row, y) =>
    row.flatMap((isDark, x): [number, number][] => (isDark ? [[x, y]] : [])),
  );
  return { size, squares };
}

/** Black on white, in the largest square that the field holds. With no address, a grey placeholder. */
export async function writeQrCode(
  widget: Widget,
  address: string | undefined,
  filler: Filler,
): Promise<string> {
  const { width, height, matrix } = turnedBox(widget, turnsOf(widget));
  const side = Math.min(width, height);
  const corner = numbers((width - side) / 2, (height + side) / 2);
  const square = `${numbers(...matrix)} cm ${numbers(side, 0, 0, -side)} ${corner} cm`;
  if (address === undefined) {
    const label = await writeText({ ...widget, cells: 0 }, 'QR code', filler);
    return `q ${square} 0.85 g 0 0 1 1 re f Q ${label}`;
  }
  const { size, squares } = qrCode(address);
  const unit = (1 / (size + 2 * MARGIN)).toFixed(6);
  const dark = squares.map(([x, y]) => `${x + MARGIN} ${y + MARGIN} 1 1 re`);
  return `${square} 1 g 0 0 1 1 re f ${unit} 0 0 ${unit} 0 0 cm 0 g ${dark.join(' ')} f`;
}
