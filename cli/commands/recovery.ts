// Each command names one credential, and covers the graduate's others with it.
import type { Command } from 'commander';
import { recoveryCode } from '../../src/index.ts';
import type { Session } from '../session.ts';
import { formatTime, table } from '../terminal.ts';

interface AddressFlags {
  to: string;
  code?: string;
}

export function addRecoveryCommands(command: Command, session: Session): void {
  withAddress(
    command,
    'start',
    "as the office, propose a new address for all of a graduate's credentials",
  ).action(async (id: string, flags: AddressFlags) => {
    const to = await session.home.address(flags.to);
    const { client, signer } = await session.signedIn();
    const covered = await client.recoveries.covered({ signer, id });
    const ids = await client.recoveries.start({ ...flags, signer, id, to });
    const { recovery } = await client.view.credential(id);
    const all = await Promise.all(ids.map((it) => client.view.credential(it)));
    const waiting = all.filter((it) => !it.recovery?.approvedAt).length;
    session.answer(
      { id, recovery, ids, code: recoveryCode(to) },
      recovery?.approvedAt && waiting === 0
        ? `It was approved at ${formatTime(recovery.approvedAt)}, and that stands. It covers:`
        : `Started. An ancestor must now approve it${waiting < all.length ? ` for the ${waiting} that were added` : ''}. It covers:`,
      ...table(covered.map((it) => [it.id, it.kind, it.serial ?? '', it.name ?? ''])),
      ...codeLines(to, flags),
    );
  });

  withAddress(command, 'approve', 'as an ancestor, approve that address for them all').action(
    async (id: string, flags: AddressFlags) => {
      const to = await session.home.address(flags.to);
      const { client, signer } = await session.signedIn();
      const ids = await client.recoveries.approveAll({ ...flags, signer, id, to });
      const { recovery } = await client.view.credential(id);
      session.answer(
        { id, recovery, ids, code: recoveryCode(to) },
        'Approved. It can be finished 7 days after the approval, unless the student vetoes it. It covers:',
        ...ids,
        ...codeLines(to, flags),
      );
    },
  );

  const endings = {
    veto: 'as the student, stop a recovery, for all that it covers',
    finish: 'as anyone, carry it out 7 days after its approval',
  };
  for (const name of ['veto', 'finish'] as const) {
    command
      .command(`${name} <id>`)
      .description(endings[name])
      .action(async (id: string) => {
        const { client, signer } = await session.signedIn();
        const ids = await client.recoveries[name]({ signer, id });
        const { holder } = await client.view.credential(id);
        session.answer(
          { id, holder, ids },
          ids.length > 0
            ? `The recovery is over. These belong to ${holder}:`
            : `No recovery is under way. The credential belongs to ${holder}.`,
          ...ids,
        );
      });
  }
}

function withAddress(parent: Command, name: string, description: string): Command {
  return parent
    .command(`${name} <id>`)
    .description(description)
    .requiredOption('--to <who>', "the student's new address or account")
    .option('--code <code>', "the code on the student's page, which must be that of the address");
}

function codeLines(to: string, { code }: AddressFlags): string[] {
  if (code !== undefined) return [];
  return [`The new account's code is ${recoveryCode(to)}. Check that the student's page shows it.`];
}
