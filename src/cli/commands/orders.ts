import type { Command } from 'commander';
import type { Session } from '../session.ts';

export function addOrderCommands(_program: Command, _session: Session): void {}
