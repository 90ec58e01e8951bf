export { visit, type Visit, type VisitOptions } from './visit.ts';
export type { View } from './protocol.ts';
