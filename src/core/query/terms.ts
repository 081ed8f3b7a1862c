import { problem } from '../model/notices.ts';
import { type Condition, EVERYTHING, join, type Path, type Range } from './condition.ts';
import { DATE, type Literal, readLiteral } from './literals.ts';
import { Scanner, splitPath } from './scanner.ts';
import { comparison, equality } from './term-conditions.ts';

export const MAX_PARENTHESES = 32;

export const FIELD = /[\p{L}\p{N}_$][\p{L}\p{M}\p{N}_$.-]*/uy;

const TERM = new RegExp(`(?:${FIELD.source}|'[^']*'|"[^"]*")\\s*(?::|!=)`, 'uy');
// `ORDER:1` and `or:1` are terms, not operators.
const CONNECTIVE = /(?:AND|OR)(?![\p{L}\p{M}\p{N}_$.-]|\s*(?::|!=))/iuy;
const COUNT = /COUNT\s*\(/iy;
const CLOSING = /[)\]]/y;
const COMPARISON = /\+\.?|\.?-\.?/y;
const UPPER_END = /['"]|-?\d/y;

/** Reads the Locker API's `terms`, as described in docs/queries.md. Throws a Problem. */
export function parseTerms(text: string): Condition {
  const scanner = new Scanner(text);
  const bracketed = scanner.take('[');
  const condition = scanner.peek(COUNT) ? readCount(scanner) : readOptionalList(scanner, 0);
  if (bracketed) scanner.close(']');
  scanner.end();
  return condition;
}

function readCount(scanner: Scanner): Condition {
  const { position } = scanner;
  scanner.take(COUNT);
  const condition = readOptionalList(scanner, 1);
  scanner.close(')');
  if (!atListEnd(scanner)) throw problem('query_misplaced_count', { position });
  return { kind: 'count', condition };
}

function atListEnd(scanner: Scanner): boolean {
  return scanner.atEnd || scanner.peek(CLOSING) !== undefined;
}

function readOptionalList(scanner: Scanner, depth: number): Condition {
  return atListEnd(scanner) ? EVERYTHING : readList(scanner, depth);
}

function readList(scanner: Scanner, depth: number): Condition {
  const parts = [readChain(scanner, depth)];
  while (!atListEnd(scanner)) {
    const spaced = scanner.atSpace && (scanner.peek(TERM) || scanner.peek('('));
    if (!spaced && !scanner.take(',')) {
      throw problem('query_expected_separator', { position: scanner.position });
    }
    parts.push(readChain(scanner, depth));
  }
  return join('all', parts);
}

/** AND and OR have one precedence and group from the left, as apps written for Locker expect. */
function readChain(scanner: Scanner, depth: number): Condition {
  let chain = readOperand(scanner, depth);
  for (let word = scanner.take(CONNECTIVE); word; word = scanner.take(CONNECTIVE)) {
    chain = join(word.toUpperCase() === 'OR' ? 'any' : 'all', [chain, readOperand(scanner, depth)]);
  }
  return chain;
}

function readOperand(scanner: Scanner, depth: number): Condition {
  const { position } = scanner;
  if (scanner.peek(COUNT)) throw problem('query_misplaced_count', { position });
  if (!scanner.take('(')) return readTerm(scanner);
  if (depth >= MAX_PARENTHESES) {
    throw problem('query_too_deep', { position, limit: MAX_PARENTHESES });
  }
  const group = readList(scanner, depth + 1);
  scanner.close(')');
  return group;
}

function readTerm(scanner: Scanner): Condition {
  const start = scanner.position;
  if (scanner.peek(CONNECTIVE)) throw problem('query_expected_field', { position: start });
  const path = splitPath(scanner.takeQuoted() ?? scanner.take(FIELD) ?? '', start);
  const colon = scanner.take(':');
  const negated = scanner.take('!=');
  if (!colon && !negated) throw problem('query_expected_colon', { position: scanner.position });

  const { position } = scanner;
  const value = readLiteral(scanner);
  // The specification does not say where `!=` goes. Locker put it last; people put it first.
  if (negated || scanner.take('!=')) return { kind: 'not', condition: equality(path, value) };
  const operator = scanner.take(COMPARISON);
  if (!operator) return equality(path, value);
  return compared(path, readRange(scanner, value, operator), position);
}

function readRange(scanner: Scanner, value: Literal, operator: string): Range<Literal> {
  const inclusive = operator.endsWith('.');
  if (operator.startsWith('+')) return { lower: { value, inclusive } };
  const fromValue = operator.startsWith('.');
  if (!fromValue && !atUpperEnd(scanner)) return { upper: { value, inclusive } };
  return {
    lower: { value, inclusive: fromValue },
    upper: { value: readLiteral(scanner), inclusive },
  };
}

/** Tells the range `size:1- 2` from the two terms of `size:1- 2fa:true`. */
function atUpperEnd(scanner: Scanner): boolean {
  return Boolean(scanner.peek(DATE) || (scanner.peek(UPPER_END) && !scanner.peek(TERM)));
}

function compared(path: Path, range: Range<Literal>, position: number): Condition {
  const condition = comparison(path, range);
  if (!condition) throw problem('query_bad_range', { position });
  return condition;
}
