import type { bcs } from '@mysten/sui/bcs';

export const GRPC_STATUS = { INVALID_ARGUMENT: 3, NOT_FOUND: 5, UNIMPLEMENTED: 12, INTERNAL: 13 };

/** A request that the node turns away. Nothing ran and nothing was charged. */
export class Refusal extends Error {
  /** Sui's name for the cause, which also opens the message. */
  readonly reason: string;
  readonly status: keyof typeof GRPC_STATUS;

  constructor(reason: string, detail: string, status: Refusal['status'] = 'INVALID_ARGUMENT') {
    super(`${reason}: ${detail}`);
    this.reason = reason;
    this.status = status;
  }

  static unsupported(what: string): Refusal {
    return new Refusal('Unsupported', `${what} is not supported by the sandbox`, 'UNIMPLEMENTED');
  }

  static objectNotFound(id: string): Refusal {
    return new Refusal('ObjectNotFound', `Object ${id} not found`, 'NOT_FOUND');
  }
}

type Variant<Enum, Name extends string> = Extract<Enum, Record<Name, object>>[Name];
type Status = Variant<typeof bcs.TransactionEffects.$inferInput, 'V2'>['status'];

/** A cause of failure, in the shape that the effects' BCS gives it. */
export type FailureStatus = Variant<Status, 'Failure'>['error'];
export type ArgumentProblem = Variant<FailureStatus, 'CommandArgumentError'>['kind'];
export type UpgradeProblem = Variant<FailureStatus, 'PackageUpgradeError'>['upgradeError'];

/** How a transaction failed, as its record keeps it. */
export interface Failure {
  status: FailureStatus;
  message: string;
  command?: number;
}

/** Ends a transaction that has begun to run: its effects are undone, and it pays for gas. */
export class ExecutionError extends Error {
  readonly status: FailureStatus;

  constructor(status: FailureStatus, detail: string) {
    super(`${variantName(status)}: ${detail}`);
    this.status = status;
  }
}

export function argumentError(
  position: number,
  kind: ArgumentProblem,
  detail: string,
): ExecutionError {
  return new ExecutionError(
    { CommandArgumentError: { argIdx: position, kind } },
    `${variantName(kind)} at argument ${position}: ${detail}`,
  );
}

export function variantName(value: object): string {
  return Object.keys(value)[0]!;
}
