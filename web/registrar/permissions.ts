// What each role is offered. Move decides what it may really do, by the same names, in `role.move`.
export const PERMISSIONS = {
  issue: ['clerk', 'registrar'],
  fulfil: ['clerk', 'registrar'],
  correct: ['registrar'],
  sanction: ['registrar'],
  recover: ['registrar'],
  relink: ['registrar'],
  keep_till: ['registrar'],
};

export type Permission = keyof typeof PERMISSIONS;

/** An office's founder has no role until a colleague joins, and is a registrar. */
export function permits(role: string | null | undefined, permission: Permission): boolean {
  return PERMISSIONS[permission].includes(role ?? 'registrar');
}
