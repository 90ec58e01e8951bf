// Claims as spreadsheets write them: 3,7 for 3.7, 4 for 4.00, TRUE for true.
import { admits } from '../claims/rules.ts';
import type { Property } from '../model.ts';
import { squeeze } from './columns.ts';

const FRACTION = /^\d+[.,]\d+$/;

/** A function from a cell of that column to the value that it means. Scope is checked later. */
export function valueReader(property: Property, column: string[]): (cell: string) => string {
  const { rule, decimals } = property;
  if (decimals > 0) {
    const hasFractions = column.some((cell) => FRACTION.test(cell));
    return (cell) => {
      if (FRACTION.test(cell)) return cell.replace(',', '.');
      // Among 3.7 and 2.85, a 4 is 4.00. A 370, which cannot be 370.00, is still in hundredths.
      const scaled = Number(cell) * 10 ** decimals;
      const isWhole = Number(cell) < 10 ** decimals || admits(rule, scaled);
      return hasFractions && /^\d+$/.test(cell) && isWhole ? `${cell}.0` : cell;
    };
  }
  if (rule.kind === 'oneOf') {
    const allowed = rule.values.filter((value) => typeof value === 'string');
    return (cell) => {
      // Only a word is matched loosely: without its sign, the grade A- would be an A.
      const alike = /^\p{L}+([ _-]\p{L}+)*$/u.test(cell)
        ? allowed.filter((value) => /\p{L}$/u.test(value) && squeeze(value) === squeeze(cell))
        : [];
      return alike.length === 1 ? alike[0]! : cell;
    };
  }
  return 'bound' in rule ? (cell) => cell.replace(/^(\d+),00?$/, '$1') : (cell) => cell;
}
