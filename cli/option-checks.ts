// What holds for the options of every command. It is checked before the command does anything.
import type { Command, Option } from 'commander';
import { SheepskinError } from '../src/common.ts';
import { checkWritable } from './files.ts';

/** Call it once all commands and options are added. */
export function checkOptions(command: Command): void {
  for (const option of command.options) {
    refuseSecondValue(command, option);
    if (option.flags !== '--out <file>') continue;
    command.hook('preAction', async () => {
      const { out } = command.opts<{ out?: string }>();
      if (out !== undefined) await checkWritable(out);
    });
  }
  command.commands.forEach(checkOptions);
}

/** Left to itself, Commander keeps the last value and says nothing. */
function refuseSecondValue(command: Command, option: Option): void {
  const values = new Set<unknown>();
  command.on(`option:${option.name()}`, (value: unknown) => {
    const takesMany = Array.isArray(command.getOptionValue(option.attributeName()));
    if (takesMany || values.add(value).size === 1) return;
    const message = `${option.long} is given more than once, with different values. It takes one.`;
    throw new SheepskinError('invalid_input', message);
  });
}
