import type { Context } from '../context.ts';

/** The same client, for an action that is short enough to go by the prices that it first reads. */
export function forOneAction(context: Context): Context {
  return { ...context, answers: new Map() };
}

export function oncePerAction<T>(
  { answers }: Context,
  question: string,
  ask: () => Promise<T>,
): Promise<T> {
  if (!answers) return ask();
  if (!answers.has(question)) answers.set(question, ask());
  return answers.get(question) as Promise<T>;
}

/** The same client, for a survey that goes by each object as it first reads it. */
export function atOneMoment(context: Context): Context {
  return { ...context, state: { ...context.state, snapshot: new Map(), pendingReads: undefined } };
}
