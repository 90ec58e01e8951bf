import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { PERMISSIONS, permits } from '../../web/registrar/permissions.ts';

test('the page offers each thing to the roles that Move gives it to', async () => {
  const move = await readFile('move/sources/staff/role.move', 'utf8');
  for (const [name, roles] of Object.entries(PERMISSIONS)) {
    const [, given] = new RegExp(`fun to_${name}\\(\\).*vector\\[(.*)\\]`).exec(move)!;
    expect(given!.toLowerCase().split(', '), name).toEqual(roles);
  }
});

test('a role that the page does not know is offered nothing', () => {
  expect(permits('auditor', 'issue')).toBe(false);
});
