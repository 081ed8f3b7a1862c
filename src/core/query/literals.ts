import { problem } from '../model/notices.ts';
import { isIsoDate, YEAR } from './iso-dates.ts';
import type { Scanner } from './scanner.ts';

/** A value as typed. Its text is kept, since `007` may be a reference and `2026` a year. */
export interface Literal {
  kind: 'text' | 'number' | 'date' | 'boolean' | 'null';
  text: string;
}

// The last check leaves `1000-2000` to be a range, and parts `2026-01-2026-03` in the middle.
export const DATE =
  /\d{4}-\d\d(?:-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?)?(?!\d)/y;
const NUMBER = /-?\d+(?:\.\d+)?/y;
const WORD = /\p{L}[\p{L}\p{M}\p{N}_]*(?:[.@+-][\p{L}\p{M}\p{N}_]+)*/uy;

export function readLiteral(scanner: Scanner): Literal {
  const { position } = scanner;
  const quoted = scanner.takeQuoted();
  if (quoted !== undefined) {
    return { kind: isIsoDate(quoted) && !YEAR.test(quoted) ? 'date' : 'text', text: quoted };
  }
  const date = scanner.take(DATE);
  if (date) {
    if (!isIsoDate(date)) throw problem('query_expected_date', { position });
    return { kind: 'date', text: date };
  }
  const number = scanner.take(NUMBER);
  if (number && Number.isFinite(Number(number))) return { kind: 'number', text: number };
  const word = number ? undefined : scanner.take(WORD);
  if (!word) throw problem('query_expected_value', { position });
  if (word === 'true' || word === 'false') return { kind: 'boolean', text: word };
  return { kind: word === 'null' ? 'null' : 'text', text: word };
}
