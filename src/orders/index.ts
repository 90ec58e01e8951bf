import type { Context } from '../context.ts';

export class Orders {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }
}
