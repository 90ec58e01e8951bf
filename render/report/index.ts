// A verification as a PDF for an employer's file. Kept apart from the rest, which needs no pdf-lib.
import { rgb, type RGB } from '@cantoo/pdf-lib';
import type { Tone, Verification } from '../../src/common.ts';
import { GOLD, GREY, NAVY } from '../template/colors.ts';
import { qrCode } from '../template/qr.ts';
import { makePdf } from '../template/sheet.ts';
import type { FontSource } from '../types.ts';
import { BOTTOM, Column, LEFT, RIGHT } from './column.ts';
import { contentsOf, TITLE, type Contents, type Section } from './contents.ts';

const LIMIT =
  'This records one check, and is not itself proof: a PDF can be edited, and a status can change.';
const VALUES = LEFT + 135;
const QR_SIZE = 92;
const TONES: Record<Tone, RGB> = {
  good: rgb(0.09, 0.4, 0.23),
  caution: rgb(0.52, 0.32, 0),
  bad: rgb(0.67, 0.13, 0.13),
  neutral: rgb(0.28, 0.31, 0.37),
};

/** `workerUrl` is the site at which the reader can check the status again. */
export function makeReport(
  verification: Verification,
  workerUrl: string | undefined,
  fonts: FontSource,
): Promise<Uint8Array> {
  const parts = contentsOf(verification, workerUrl);
  const text = JSON.stringify(parts);
  return makePdf({ title: TITLE, author: 'Sheepskin', text, fonts, spellsOut: true }, (add) => {
    const sheets = parts.flatMap((contents) => {
      const column = new Column(add);
      drawVerdict(column, contents);
      if (contents.again) drawAgain(column, contents.again);
      for (const section of contents.sections) drawSection(column, section);
      return column.sheets;
    });
    sheets.forEach((sheet, index, { length }) => {
      const style = { size: 9, color: GREY };
      sheet.text(LIMIT, LEFT, BOTTOM + 26, style);
      sheet.text(`${parts[0]!.checked}. Page ${index + 1} of ${length}.`, LEFT, BOTTOM + 38, style);
    });
  });
}

function drawVerdict(column: Column, contents: Contents): void {
  const { title, checked, tone, headline, student, explanation, warnings } = contents;
  column.sheet.text(title, LEFT, column.y + 14, { size: 15, face: 'bold', color: NAVY });
  column.sheet.text(checked, RIGHT, column.y + 14, { size: 11, align: 'right' });
  column.sheet.rule(LEFT, RIGHT, column.y + 24, GOLD, 1.5);
  column.y += 36;
  column.row({ text: headline, size: 26, face: 'bold', color: TONES[tone] });
  if (student) column.row({ text: student, size: 19, face: 'bold' });
  column.y += 2;
  column.row({ text: explanation, size: 12 });
  for (const text of warnings) {
    column.y += 4;
    column.row({ text, size: 12, face: 'bold', color: TONES.caution });
  }
}

function drawAgain(column: Column, { steps, address }: NonNullable<Contents['again']>): void {
  drawHeading(column, 'Check the status again', QR_SIZE + 24);
  if (!address) return column.row({ text: steps, size: 11 });
  const { sheet, y: top } = column;
  const { size, squares } = qrCode(address);
  const path = squares.map(([x, y]) => `M${x} ${y}h1v1h-1z`).join('');
  sheet.path(path, LEFT, top + 8, { fill: rgb(0, 0, 0) }, QR_SIZE / size);
  column.y += 4;
  column.row({ text: steps, left: VALUES, size: 11 });
  // On one line, so that it can be copied whole.
  column.y = top + QR_SIZE + 24;
  sheet.text(address, LEFT, column.y, { size: 10, color: NAVY, maxWidth: RIGHT - LEFT });
  sheet.link(address, LEFT, top, RIGHT - LEFT, column.y + 4 - top);
}

function drawSection(column: Column, { title, rows, note }: Section): void {
  drawHeading(column, title, 20);
  for (const [label, value] of rows) {
    const size = /^(0x)?[\da-f]{64}$/.test(value) ? 9.5 : 11;
    column.pair({ text: label, size, color: GREY }, { text: value, left: VALUES, size });
    column.y += 1;
  }
  if (note) column.row({ text: note, left: VALUES, size: 10, face: 'italic', color: GREY });
}

function drawHeading(column: Column, text: string, keptWith: number): void {
  column.y += 12;
  column.need(22 + keptWith);
  column.row({ text, size: 13, face: 'bold', color: NAVY });
  column.sheet.rule(LEFT, RIGHT, column.y + 1, GOLD);
  column.y += 5;
}
