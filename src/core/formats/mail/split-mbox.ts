import { utf16Of } from '../encoding/text-decoder.ts';
import { fileOf, type InputFile, startOf } from '../reader/input.ts';
import { MAX_BYTES } from '../reader/parsed-records.ts';
import {
  CR,
  LF,
  LOOKAHEAD,
  separatorLength,
  startsWithFrom,
  unquoteFromLines,
} from './from-lines.ts';

/** One message and the line where it begins. One that is too large to hold has no bytes. */
export interface MailSource {
  line: number;
  bytes?: Uint8Array<ArrayBuffer>;
  isInMbox?: boolean;
  /** The file that holds it stops too soon. */
  isCut?: boolean;
}

const DASH = 0x2d;
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];

/** The messages of an mbox, or the one of an .eml. Only one of them is in memory at a time. */
export async function* mailSources(
  file: InputFile,
  maxBytes = MAX_BYTES,
): AsyncGenerator<MailSource> {
  const splitter = new MboxSplitter(maxBytes);
  for await (const chunk of chunksOf(file)) {
    yield* splitter.add(chunk, LOOKAHEAD);
    if (splitter.isTooLarge) break;
  }
  yield* splitter.add(new Uint8Array(), 0);
  yield* splitter.endMessage();
}

/** A file's bytes, put right where an editor saved it as UTF-16 or an old Mac ended its lines. */
async function* chunksOf(file: InputFile): AsyncGenerator<Uint8Array> {
  const start = await startOf(file);
  const wide = utf16Of(start);
  const hasMark = BYTE_ORDER_MARK.every((byte, index) => start[index] === byte);
  const endsLinesWithCr = start.includes(CR) && !start.includes(LF);
  const stream = (file.stream?.() ?? (await fileOf(file)).stream()) as ReadableStream<
    Uint8Array<ArrayBuffer>
  >;
  const reader = (
    wide
      ? stream.pipeThrough(new TextDecoderStream(wide)).pipeThrough(new TextEncoderStream())
      : stream
  ).getReader();
  try {
    let markLeft = hasMark ? BYTE_ORDER_MARK.length : 0;
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      const chunk = next.value.subarray(markLeft);
      markLeft -= next.value.length - chunk.length;
      yield endsLinesWithCr ? chunk.map((byte) => (byte === CR ? LF : byte)) : chunk;
    }
  } finally {
    await reader.cancel();
  }
}

class MboxSplitter {
  readonly #maxBytes: number;
  /** Bytes that wait for enough after them to tell whether they begin a message. */
  #buffered: Uint8Array = new Uint8Array();
  #kind: 'unknown' | 'mbox' | 'single' = 'unknown';
  #line = 1;
  #isLineStart = true;
  #isAfterBlank = true;
  #message = { line: 1, size: 0, parts: [] as Uint8Array[] };

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  *add(chunk: Uint8Array, lookahead: number): Generator<MailSource> {
    const bytes = concat([this.#buffered, chunk]);
    let kept = 0;
    let at = 0;
    while (at < bytes.length - lookahead) {
      const end = bytes.indexOf(LF, at) + 1 || bytes.length;
      const isBlank = this.#isLineStart && isLineEnd(bytes, at, end);
      if (this.#kind === 'unknown') {
        if (!isBlank)
          this.#kind = startsWithFrom(bytes, at) && bytes[at + 5] !== 0x3a ? 'mbox' : 'single';
        kept = this.#kind === 'single' ? at : end;
        this.#message.line = this.#line;
      } else if (
        this.#kind === 'mbox' &&
        this.#isLineStart &&
        separatorLength(bytes, at, this.#isAfterBlank)
      ) {
        this.#keep(bytes.subarray(kept, at));
        yield* this.endMessage();
        kept = end;
      }
      this.#isAfterBlank = isBlank;
      this.#isLineStart = bytes[end - 1] === LF;
      if (this.#isLineStart) this.#line++;
      at = end;
    }
    this.#keep(bytes.subarray(kept, at));
    this.#buffered = bytes.subarray(at);
  }

  /** The file is one message, and that is too large. */
  get isTooLarge(): boolean {
    return this.#kind === 'single' && this.#message.size > this.#maxBytes;
  }

  *endMessage(): Generator<MailSource> {
    const { line, size, parts } = this.#message;
    this.#message = { line: this.#line, size: 0, parts: [] };
    if (size > this.#maxBytes) yield { line };
    else if (this.#kind === 'single') yield { line, bytes: concat(parts) };
    else if (this.#kind === 'mbox') {
      const bytes = unquoteFromLines(concat(parts, blankAtEnd(parts)));
      // An mbox ends each line. One whose last line closes a message's parts has lost nothing.
      const isCut = !this.#isLineStart && !bytes.subarray(-2).every((byte) => byte === DASH);
      yield { line, bytes, isInMbox: true, isCut };
    }
  }

  #keep(part: Uint8Array): void {
    this.#message.size += part.length;
    if (this.#message.size > this.#maxBytes) this.#message.parts = [];
    else if (part.length > 0) this.#message.parts.push(part);
  }
}

function isLineEnd(bytes: Uint8Array, from: number, to: number): boolean {
  return bytes[to - 1] === LF && (to - from === 1 || (to - from === 2 && bytes[from] === CR));
}

/** The length of the blank line that an mbox puts after a message, and is no part of it. */
function blankAtEnd(parts: Uint8Array[]): number {
  const end = concat(parts.slice(-3).map((part) => part.subarray(-3)));
  if (end.at(-1) !== LF) return 0;
  if (end.at(-2) === LF) return 1;
  return end.at(-2) === CR && end.at(-3) === LF ? 2 : 0;
}

function concat(parts: Uint8Array[], withoutLast = 0): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, -withoutLast));
  let at = 0;
  for (const part of parts) {
    const fitting = part.subarray(0, whole.length - at);
    whole.set(fitting, at);
    at += fitting.length;
  }
  return whole;
}
