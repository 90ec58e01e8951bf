import type { Command } from 'commander';
import { SheepskinError } from '../../src/base/errors.ts';
import { parseLabel, quote } from '../../src/base/input.ts';
import type { DocumentMaker } from '../../src/office/batch/index.ts';
import { collect } from '../arguments.ts';
import { readDocument, writeOutput } from '../files.ts';
import type { Session } from '../session.ts';

interface TemplateFlags {
  institution: string;
  faculty?: string;
  motto?: string;
  officer?: string[];
  qr?: boolean;
  out: string;
}

export function addTemplateCommand(program: Command, session: Session): void {
  program
    .command('template')
    .description('write a diploma form for `batch --template`; needs no account or network')
    .requiredOption('--institution <name>', 'for its heading and its seal')
    .option('--faculty <name>', 'for a second heading')
    .option('--motto <text>', 'for the foot of its seal')
    .option('--officer <title=name>', 'who stands beside the seal; give it once or twice', collect)
    .option('--qr', 'leave a place for a QR code of the address where each diploma is checked')
    .requiredOption('--out <file>', 'where to write the PDF')
    .action(async ({ out, officer = [], ...flags }: TemplateFlags) => {
      if (officer.length > 2)
        throw new SheepskinError('invalid_input', 'There is room for two officers.');
      const institution = parseLabel("institution's name", flags.institution, 120);
      const { fonts } = await import('../../render/node.ts');
      const { diplomaForm, openTemplate } = await import('../../render/template/index.ts');
      const form = await diplomaForm(
        { ...flags, institution, officers: officer.map(parseOfficer) },
        fonts,
      );
      const { fields } = await openTemplate(form, fonts);
      await writeOutput(out, form);
      session.answer(
        { out, fields },
        `Wrote ${out}. It needs the columns ${fields.map(quote).join(', ')}.`,
      );
    });
}

export async function readTemplate(path: string): Promise<DocumentMaker> {
  return openForm((await readDocument(path)).bytes);
}

export async function openForm(form: Uint8Array): Promise<DocumentMaker> {
  const { fonts } = await import('../../render/node.ts');
  const { openTemplate } = await import('../../render/template/index.ts');
  return openTemplate(form, fonts);
}

function parseOfficer(pair: string): { title: string; name: string } {
  const [, title, name] = /^\s*([^=]+?)\s*=\s*(\S.*?)\s*$/.exec(pair) ?? [];
  if (title && name) return { title, name };
  throw new SheepskinError('invalid_input', `--officer takes TITLE=NAME, not ${quote(pair)}.`);
}
