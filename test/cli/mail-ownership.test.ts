// Which rows of a file of claim links are held back, after it has been edited in a spreadsheet.
import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { utils, write } from '@e965/xlsx';
import { misplacedAddresses, misplacedLinks } from '../../cli/mail/ownership.ts';
import { readLinksFile } from '../../cli/mail/recipients.ts';
import { formatClaimLink } from '../../src/formats/claim-link.ts';
import { claimLinksCsv } from '../../src/index.ts';
import { Problems } from '../../src/roster/problems.ts';

const [SERIAL, NAME, EMAIL, LINK, CHECK] = [0, 1, 2, 3, 4];
const NAMES = ['Ann Roe', 'Ben Roe', 'Cyrus Vale', 'Cyrus Vale', 'Dörte Kühn', '李明'];
const OPAQUE = NAMES.map((_, at) => `u${at}@example.edu`);
const NOTHING_SENT = { mailingsOf: () => [], addressTest: () => () => false };

/** The cells that the office writes, without their header. */
async function sheetOf(emails: (string | null)[], names = NAMES): Promise<string[][]> {
  const rows = emails.map((email, at) => {
    const [id, secret] = [`0x${String(at).padStart(64, '0')}`, new Uint8Array(32).fill(at)];
    const link = formatClaimLink({ workerUrl: 'https://example.edu', id, secret });
    return { serial: `009000${at}`, name: names[at]!, email, link };
  });
  const lines = (await claimLinksCsv(rows)).trim().split('\r\n').slice(1);
  return lines.map((line) => JSON.parse(`[${line}]`));
}

const HEADER = ['serial', 'name', 'email', 'link', 'check'];

/** The places of the rows that are refused, from 0. */
async function refused(sheet: string[][] | Uint8Array, trusted: number[] = []): Promise<number[]> {
  const bytes = Array.isArray(sheet)
    ? Buffer.from([HEADER, ...sheet].map((cells) => cells.join(';')).join('\n'))
    : sheet;
  const { recipients, checks } = await readLinksFile(bytes, [], undefined, new Problems());
  const exempt = trusted.map((at) => recipients[at]!);
  const links = misplacedLinks(recipients, checks);
  const addresses = misplacedAddresses(recipients, checks, NOTHING_SENT, exempt);
  return recipients.flatMap((it) => (links.has(it) || addresses.has(it) ? it.row - 2 : []));
}

function reordered(sheet: string[][], columns: number[], order: number[]): string[][] {
  return sheet.map((cells, row) =>
    cells.map((cell, at) => (columns.includes(at) ? sheet[order[row] ?? row]![at]! : cell)),
  );
}

const edited = (sheet: string[][], row: number, column: number, cell: string) =>
  sheet.with(row, sheet[row]!.with(column, cell));

it('sends a row only if it is one student’s, whichever columns are sorted after a correction', async () => {
  const original = await sheetOf(OPAQUE);
  const places = [...NAMES.keys()];
  const sorting = fc.asyncProperty(
    fc.subarray([SERIAL, NAME, EMAIL, LINK, CHECK]),
    fc.shuffledSubarray(places, { minLength: places.length }),
    fc.constantFrom(...places),
    async (columns, order, corrected) => {
      const right = edited(original, corrected, EMAIL, 'new@example.edu');
      const sheet = reordered(right, columns, order);
      const whole = new Set(right.map((cells) => cells.slice(0, CHECK).join()));
      const wrong = places.filter((at) => !whole.has(sheet[at]!.slice(0, CHECK).join()));
      const found = await refused(sheet);
      expect(found).toEqual(wrong.length > 0 ? expect.arrayContaining(wrong) : []);
    },
  );
  await fc.assert(sorting, { seed: 22, numRuns: 150 });
});

it.each([SERIAL, NAME, EMAIL, LINK])('refuses only the two that exchange cell %d', async (at) => {
  expect(await refused(reordered(await sheetOf(OPAQUE), [at], [1, 0]))).toEqual([0, 1]);
});

it('takes corrections, and what a spreadsheet does to serials', async () => {
  let sheet = await sheetOf(OPAQUE.with(5, 'li@bücher.test'));
  sheet = sheet.map((cells) => cells.with(SERIAL, String(Number(cells[SERIAL]))));
  sheet = edited(sheet, 0, SERIAL, 'Jan-26');
  sheet = edited(sheet, 1, NAME, 'Benjamin Roe');
  sheet = edited(edited(sheet, 1, EMAIL, 'x@example.org'), 2, EMAIL, 'y@example.org');
  expect(await refused(sheet)).toEqual([]);
  expect(await refused(edited(sheet, 0, EMAIL, 'LI@xn--bcher-kva.test'))).toContain(0);
});

it('refuses a link whose own row has been deleted', async () => {
  const sheet = reordered(await sheetOf(OPAQUE), [LINK], [1, 0]);
  expect(await refused(sheet.slice(1))).toEqual([0]);
});

it('knows the address of a row that a filter hides', async () => {
  const cells = utils.aoa_to_sheet([HEADER, ...reordered(await sheetOf(OPAQUE), [EMAIL], [1, 0])]);
  cells['!rows'] = [{}, { hidden: true }];
  expect(await refused(write(utils.book_new(cells), { type: 'buffer' }) as Buffer)).toEqual([1]);
});

describe('addresses that were added by hand', () => {
  const named = ['ann.roe', 'roe.ben', 's0090002', 'u3', 'dkuhn', 'u5'].map((it) => `${it}@x.edu`);
  const filled = async (emails: string[]) =>
    (await sheetOf(emails.map(() => null))).map((cells, at) => cells.with(EMAIL, emails[at]!));

  it('pass in their order, also where one has a classmate’s name', async () => {
    expect(await refused(await filled(named))).toEqual([]);
    expect(await refused(await filled(named.with(3, 'kuhn.family@x.edu')))).toEqual([]);
  });

  it('are told apart by names and serials, and those that show neither are held with them', async () => {
    const sheet = await filled(named);
    expect(await refused(reordered(sheet, [EMAIL], [1, 0]))).toEqual([0, 1, 3, 5]);
    expect(await refused(reordered(sheet, [EMAIL], [0, 1, 4, 3, 2]))).toEqual([2, 3, 4, 5]);
    expect(await refused(reordered(sheet, [EMAIL], [1, 2, 4, 3, 5, 0]))).toEqual([
      0, 1, 2, 3, 4, 5,
    ]);
    expect(await refused(reordered(sheet, [EMAIL], [1, 0]), [0])).toEqual([]);
  });

  it('are all held once more than two are out of place', async () => {
    const sheet = reordered(await filled(named), [EMAIL], [1, 2, 0]);
    expect(await refused(sheet)).toEqual([0, 1, 2, 3, 4, 5]);
  });

  it('are refused alike if the roster had them out of order', async () => {
    expect(await refused(await sheetOf(named.with(0, named[1]!).with(1, named[0]!)))).toEqual([
      0, 1, 3, 5,
    ]);
  });
});

it('reads both links of a student with two awards, also if one address is filled in later', async () => {
  const rows = ['ann@example.edu', null].map((email, at) => {
    const [id, secret] = [`0x${String(at).padStart(64, '0')}`, new Uint8Array(32).fill(at)];
    const link = formatClaimLink({ workerUrl: 'https://example.edu', id, secret });
    return { serial: '90001', name: 'Ann Roe', email, link };
  });
  const bytes = Buffer.from((await claimLinksCsv(rows)).replace(',"",', ',ann@example.edu,'));
  const problems = new Problems();
  const { recipients } = await readLinksFile(bytes, [], undefined, problems);
  expect([recipients.length, problems.found, await refused(bytes)]).toEqual([2, [], []]);
});
