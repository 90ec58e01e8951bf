export const MAX_ROSTER_BYTES = 16 * 1024 * 1024;
export const MAX_ROSTER_ROWS = 50_000;
/** How far down the header may be, below titles and notes. */
export const MAX_TITLE_ROWS = 50;

/** One way to read a file as cells: a sheet of a workbook, or text split at one separator. */
export interface Table {
  sheet?: string;
  rows: string[][];
  /** What went wrong in splitting, which matters only if this reading is the one chosen. */
  flaw?: string;
}

/** Drops what pasting leaves behind. Joiners stay, since Persian and Indic names need them. */
export function tidy(cell: string): string {
  return cell
    .replace(/[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]/g, '')
    .replace(/[^\S\u3000]+/g, ' ')
    .trim()
    .normalize('NFC');
}
