export interface Location {
  address: string;
  module: string;
  function: number;
  functionName: string;
  instruction: number;
}

/** The real VM's status names, and `UNKNOWN_NATIVE` for what only this one lacks. */
export type Status =
  | 'ABORTED'
  | 'ARITHMETIC_ERROR'
  | 'VECTOR_OPERATION_ERROR'
  | 'VARIANT_TAG_MISMATCH'
  | 'CALL_STACK_OVERFLOW'
  | 'EXECUTION_STACK_OVERFLOW'
  | 'MEMORY_LIMIT_EXCEEDED'
  | 'OUT_OF_GAS'
  | 'UNKNOWN_NATIVE';

/** Why Move code stopped. */
export class MoveError extends Error {
  readonly status: Status;
  /** The abort code, or the minor status of a vector error. */
  readonly code: bigint;
  /** Set by the innermost frame that the error passes through. */
  location?: Location;

  constructor(status: Status, message: string, code = 0n) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

export function abort(code: bigint): never {
  throw new MoveError('ABORTED', `abort code ${code}`, code);
}
