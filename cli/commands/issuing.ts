import { Option, type Command } from 'commander';
import { hasCode, SheepskinError } from '../../src/common.ts';
import { collect, wholeNumber } from '../arguments.ts';
import {
  issueOne,
  withAwardFlags,
  withOneDocumentFlags,
  type OneDocumentFlags,
} from '../issuing.ts';
import type { Session } from '../session.ts';
import { addInspectCommand } from './inspect.ts';
import { addTemplateCommand } from './template.ts';

interface IssueFlags extends OneDocumentFlags {
  to?: string;
  claimLink?: boolean;
  serial: string;
  send?: string;
}

const BORN = [
  '--born <date>',
  "the student's date of birth for the office's own record, as 1999-12-31",
] as const;

export function addIssuingCommands(program: Command, session: Session): void {
  addInspectCommand(program, session);
  addTemplateCommand(program, session);

  withOneDocumentFlags(
    withAwardFlags(program.command('issue <file>'))
      .description('seal, store and attest a document of up to 32 MiB')
      .option(
        '--to <who>',
        "the student's address or account (default: the one that the office has confirmed)",
      )
      .addOption(
        new Option('--claim-link', 'for a student with no address, in place of --to').conflicts(
          'to',
        ),
      )
      .requiredOption('--serial <serial>', "the student's own, such as a student number")
      .option(...BORN)
      .option('--send <email>', "have the office's agent mail the claim link, and later news")
      .option('--kind <kind>', 'diploma (the default), transcript or any other series')
      .option(
        '--replaces <id>',
        'the voided transcript of an order; any other is found by its serial',
      )
      .option('--federation <id>', 'where the account is a registrar in several')
      .option('--accreditation <n>', 'where the account has several offices', wholeNumber),
  ).action(async (file: string, flags: IssueFlags) => {
    const address = flags.to === undefined ? undefined : await session.home.address(flags.to);
    const student = { to: flags.claimLink ? null : address, serial: flags.serial };
    await issueOne(session, file, flags, {
      plan: (client, options) => client.planIssue({ ...options, ...student }),
      run: (client, options) => client.issue({ ...options, ...student }),
      lines: ({ alreadyIssued, id, blobId, replaces, link }) => [
        `${alreadyIssued ? 'Already issued' : 'Issued'}: ${id}`,
        `Blob: ${blobId}`,
        ...(replaces ? [`Replaces: ${replaces}`] : []),
        ...(flags.send ? ['Left for the agent to mail.'] : link ? [`Claim link: ${link}`] : []),
      ],
    }).catch((cause: unknown) => {
      if (student.to !== undefined || !hasCode(cause, 'invalid_address')) throw cause;
      const message = "Give the student's address with --to, or ask for a link with --claim-link.";
      throw new SheepskinError('invalid_input', message, { cause });
    });
  });

  withOneDocumentFlags(
    program
      .command('amend <id> <file>')
      .description('correct a credential; claims that are not named are kept')
      .option('--drop <claim>', 'remove a claim; repeat for more', collect)
      .option('--serial <serial>', "only if the office's record was lost with its key servers")
      .option(...BORN)
      .option('--force', 'store a new revision even if nothing differs'),
  ).action((id: string, file: string, flags: OneDocumentFlags) =>
    issueOne(session, file, flags, {
      plan: (client, options) => client.planAmend({ ...options, id }),
      run: (client, options) => client.amend({ ...options, id }),
      lines: ({ unchanged, revision }) => [
        unchanged
          ? `Revision ${revision} already says all this. Nothing was changed.`
          : `Amended to revision ${revision}. Live shares show it; older copies are superseded.`,
      ],
    }),
  );
}
