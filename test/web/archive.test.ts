import { expect, test } from 'vitest';
import { MOST_MIB, zipFolder } from '../../web/employer/archive.ts';

test('a download stops at its limit, and says what to do', async () => {
  const folder = zipFolder();
  const mib = new Uint8Array(2 ** 20);
  for (let at = 0; at < MOST_MIB; at++) await folder.write(`${at}.pdf`, mib);
  await folder.write('0.pdf', mib);
  await expect(folder.write('more.pdf', mib)).rejects.toThrow(/Narrow the list.*inbox pull/);
});
