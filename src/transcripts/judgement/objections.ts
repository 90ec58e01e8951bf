// Why an award is not a degree that this institution has conferred. The drawn page asks this too.
import { HOUR_MS } from '../../base/time.ts';
import type { Award, StudentRecord } from '../model.ts';
import { documentKind, namesDegree, namesPiece, sharesInstitution } from '../vocabulary.ts';
import type { Standpoint } from './findings.ts';

export type Objection = keyof typeof OBJECTIONS;

const DEGREE_TYPE = /Degree|Diploma|Doctorate|^GeneralEducationDevelopment$/;
/** These say nothing either way, so the title decides. */
const ANY_TYPE = /^(Achievement|Award)?$/;
const FAILURE =
  /^F$|\b(fail|not (pass|award|complet)|incomplete|in.progress|pending|provisional|expected|anticipated|withdr|revoked|rescinded|nicht bestanden|ikke best|underk|ajourn|suspenso|no apto)/i;
const NOT_YET = /\((expected|anticipated|candidate|pending|in progress)|^(candidate|expected)\b/i;
/** A year's work. Exchange terms are recorded as programmes too. */
const LEAST_ECTS = 60;
const LATEST_ZONE_MS = 14 * HOUR_MS;

type Test = (award: Award, record: StudentRecord, at: Standpoint) => boolean | undefined;

/** From the gravest down. */
const OBJECTIONS = {
  transferred: ({ transferred }) => transferred,
  elsewhere(award, { institution, sender }, at) {
    if (isOurs(award.institution ?? institution, at)) return false;
    if (isOurs(sender, at)) return true;
    // Of a file with several institutions, no one is the file's own.
    const isShared =
      !institution?.includes(';') && sharesInstitution(award.institution, institution);
    return award.institution !== undefined && !isShared;
  },
  enrolled: ({ title, document }, record) =>
    documentKind(record.type, record.title, document, title) === 'enrolment',
  unfinished: ({ unfinished, title, status = '', grade = '' }) =>
    unfinished || FAILURE.test(status) || FAILURE.test(grade) || NOT_YET.test(title),
  future({ date = '', notBefore = '', completed }, _, { now }) {
    // A year or a month alone may mean its last day.
    const latest = completed || date === '' ? date : date + '9999-12-31'.slice(date.length);
    return [latest, notBefore].some((day) => /^\d{4}(-|$)/.test(day) && day > today(now));
  },
  no_degree({ type = '', title, credits }, record) {
    if (namesPiece(title)) return true;
    if (ANY_TYPE.test(type)) return !namesDegree(title) && !/diploma$/i.test(record.type ?? '');
    if (type !== 'DegreeProgramme') return !DEGREE_TYPE.test(type);
    return (
      !namesDegree(title) && (Number(credits) < LEAST_ECTS || /exchange|non.degree/i.test(title))
    );
  },
  unconferred({ date, completed, type, document, credits }, record) {
    // Where no type marks an award, the date in a transcript may be only the transcript's.
    if (!type && documentKind(record.type, record.title, document) === 'transcript') return true;
    if (date !== undefined && yearOf(date) === undefined) return true;
    return !completed && (date === undefined || Number(credits) === 0);
  },
} satisfies Record<string, Test>;

/** None for a degree that may be attested, and drawn as a diploma. */
export function objectionsTo(award: Award, record: StudentRecord, at: Standpoint): Objection[] {
  const tests = Object.entries<Test>(OBJECTIONS);
  return tests.flatMap(([name, test]) => (test(award, record, at) ? (name as Objection) : []));
}

export function isFromElsewhere(award: Award, record: StudentRecord, at: Standpoint): boolean {
  return !!OBJECTIONS.transferred(award) || OBJECTIONS.elsewhere(award, record, at);
}

export function isOurs(name: string | undefined, { ours = [] }: Standpoint): boolean {
  return sharesInstitution(name, ours.join(';'));
}

/** The day that it already is somewhere. */
export function today(now: number): string {
  return new Date(now + LATEST_ZONE_MS).toISOString().slice(0, 10);
}

/** Only of a date that is written year first, and exists. */
export function yearOf(date: string): number | undefined {
  const time = /^\d{4}(-\d\d){0,2}$/.test(date) ? new Date(date).toJSON() : null;
  return time?.startsWith(date) ? Number(date.slice(0, 4)) : undefined;
}
