// What a document that is drawn from a form adds to its revision.
import { equalBytes, sha256 } from '../../base/bytes.ts';
import type { Context } from '../../context.ts';
import { shortDigest, type Particulars, type OfficeRecord } from '../../formats/record.ts';
import type { Problems } from '../../roster/problems.ts';
import { workerUrlOf } from '../claim-links.ts';
import type { Register } from '../records/register.ts';
import type { Entry } from './entries.ts';
import type { Task } from './tasks.ts';

/** Whoever opens the one document that keeps it downloads this much more. */
const MAX_KEPT_BYTES = 4 * 2 ** 20;

export function drawnParticulars({ source, document }: Entry): Particulars {
  return {
    ...(source.drawing && { form: source.drawing.digest }),
    ...(source.showsAddress && { draft: shortDigest(document.digest) }),
  };
}

/** Whether that revision had this entry's document. */
export function hasDocumentOf({ digest, draft }: OfficeRecord, { document }: Entry): boolean {
  return draft ? draft === shortDigest(document.digest) : equalBytes(digest, document.digest);
}

/** Gives each task its form's values, and the first of them the form, unless one of these students has it. */
export function keepForms(
  tasks: Task[],
  entries: Entry[],
  register: Register,
  problems: Problems,
): void {
  const kept = new Set(
    entries.flatMap(({ serial }) =>
      register.get(serial).credentials.flatMap(({ facts }) => facts.forms.map(([form]) => form)),
    ),
  );
  for (const task of tasks) {
    if (!task.entry.source.drawing) continue;
    const { values, form, digest } = task.entry.source.drawing;
    task.drawing = { values };
    if (kept.has(digest)) continue;
    kept.add(digest);
    if (form.length <= MAX_KEPT_BYTES) {
      task.drawing.form = form;
      task.record.keepsForm = true;
    } else {
      const message =
        'The form is over 4 MiB, so the office keeps no copy of it, and a change of name will need a new file.';
      problems.warn(null, 'form_not_kept', message);
    }
  }
}

/** A credential's ID may be known only once the office is open, so a plan has seen only the draft. */
export async function finalDocument(
  context: Context,
  { source }: Entry,
  id: string,
): Promise<{ bytes: Uint8Array; digest: Uint8Array }> {
  const bytes = await source.read(`${workerUrlOf(context)}/p#${id}`);
  return { bytes, digest: await sha256(bytes) };
}
