// Roundcube sends its data as JavaScript calls with JSON arguments. They are parsed, never run.

import { isPlainObject, problem } from '../../kit/index.ts';

export type Env = Record<string, unknown>;

const STRING_OR_BRACKET = /"[^"\\]*(?:\\.[^"\\]*)*"|[()]/gs;

/** The arguments of every call to one of Roundcube's functions. */
export function callsTo(name: string, script: string): unknown[][] {
  const calls: unknown[][] = [];
  let start: number | undefined;
  // Strings are stepped over whole, so that a subject which spells out a call stays a subject.
  for (const { 0: token, index } of script.matchAll(STRING_OR_BRACKET)) {
    if (token === '(') start = script.endsWith(`.${name}`, index) ? index + 1 : undefined;
    if (token !== ')' || start === undefined) continue;
    try {
      calls.push(JSON.parse(`[${script.slice(start, index)}]`));
    } catch {
      throw problem('unreadable', { what: name });
    }
    start = undefined;
  }
  return calls;
}

export function objectOf(value: unknown): Env {
  return isPlainObject(value) ? value : {};
}
