/** What makes a spreadsheet take a cell for a formula, in ASCII or full width. */
const FORMULA = /^[=+\-@\t\r＝＋－＠]/;

/** For a spreadsheet. The mark at its start tells Excel that it is UTF-8. */
export async function toCsv(rows: string[][]): Promise<string> {
  return `\ufeff${await toTable(rows, ',')}`;
}

/** Every cell stays text. */
export async function toTable(rows: string[][], delimiter: string): Promise<string> {
  const { default: Papa } = await import('papaparse');
  return `${Papa.unparse(rows, { delimiter, quotes: true, escapeFormulae: FORMULA })}\r\n`;
}
