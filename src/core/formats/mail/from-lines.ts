import { byteString } from '../encoding/byte-strings.ts';

export const LF = 0x0a;
export const CR = 0x0d;
const QUOTE = 0x3e;
const FROM = new TextEncoder().encode('From ');

/** How much `separatorLength` has to see: one line, and the name of the header after it. */
export const LOOKAHEAD = 1024;

/** `From sender Tue Mar  4 03:33:20 2003`, with a zone before or after the year. */
const ENVELOPE =
  /^From .* [a-z]{3},? +[a-z]{3} +\d\d? +\d\d?:\d\d(?::\d\d)?(?: +[\w+-]{1,6}){0,2} +\d{4}(?: +[\w+-]{1,6})?$/i;
/** What other programs write: nothing, a sender alone, or a sender and a time in their own form. */
const LOOSE_ENVELOPE = /^From(?: +(?:-|MAILER-DAEMON|[^\s@]*@\S*)(?: .*\d:\d\d.*)?)?$/;
const HEADER = /^>?[a-z][\w.-]*:|^>From /i;

export function startsWithFrom(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === FROM[0] && FROM.every((byte, index) => bytes[at + index] === byte);
}

/**
 * The length of the line at `at` if it begins a message, or else 0. Many programs do not quote a
 * `From ` in a body, so the word alone is not enough.
 */
export function separatorLength(bytes: Uint8Array, at: number, isAfterBlank: boolean): number {
  if (!startsWithFrom(bytes, at)) return 0;
  const text = byteString(bytes.subarray(at, at + LOOKAHEAD));
  const length = text.indexOf('\n') + 1;
  const line = text.slice(0, length).trimEnd();
  const hasHeader = HEADER.test(text.slice(length));
  if (ENVELOPE.test(line)) return isAfterBlank || hasHeader ? length : 0;
  return isAfterBlank && hasHeader && LOOSE_ENVELOPE.test(line) ? length : 0;
}

/** Where each line begins that is `From ` after at least `fewest` quote marks. */
function* fromLines(bytes: Uint8Array, fewest: number): Generator<number> {
  for (let start = 0; start < bytes.length; start = bytes.indexOf(LF, start) + 1 || bytes.length) {
    let at = start;
    while (bytes[at] === QUOTE) at++;
    if (at - start >= fewest && startsWithFrom(bytes, at)) yield start;
  }
}

/** The mboxrd rule: one more `>` before `From `, however many there are, so that it can be undone. */
export function quoteFromLines(source: Uint8Array): Uint8Array {
  const starts = [...fromLines(source, 0)];
  if (starts.length === 0) return source;
  const quoted = new Uint8Array(source.length + starts.length).fill(QUOTE);
  for (const [index, start] of [0, ...starts].entries()) {
    quoted.set(source.subarray(start, starts[index]), start + index);
  }
  return quoted;
}

/** Undoes `quoteFromLines`, in place. */
export function unquoteFromLines(bytes: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  const starts = [...fromLines(bytes, 1)];
  for (const [index, start] of starts.entries()) {
    bytes.copyWithin(start - index, start + 1, starts[index + 1]);
  }
  return starts.length === 0 ? bytes : bytes.slice(0, -starts.length);
}
