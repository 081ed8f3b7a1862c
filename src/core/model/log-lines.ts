import { digest } from './digest.ts';
import { type Entry, revisionOf } from './entry.ts';
import { canonicalJson } from './json.ts';
import type { ServiceType } from './service-types.ts';

/** An entry as it passes between replicas. */
export interface ReceivedEntry extends Entry {
  /** Its body was erased, and reads as empty. */
  erased?: true;
  /** The body's canonical JSON, where checking it has made that already. */
  text?: string;
}

/** An entry as one replica logged it. */
export interface LogLine extends Omit<ReceivedEntry, 'text'> {
  seq: number;
  chain: string;
}

/** The end of a log. */
export interface LogHead {
  seq: number;
  chain: string;
}

export const EMPTY_HEAD: LogHead = { seq: 0, chain: '' };

/**
 * Without its closing brace. The chain covers the body through `rev`, so it still holds once a
 * body has been erased. No field of a well-formed header needs escaping.
 */
function headerJson(seq: number, entry: Entry): string {
  const { id, rev, ref, action, type, source, timestamp, via } = entry;
  const follows = ref === undefined ? '' : `,"ref":"${ref}"`;
  const about = via === undefined ? '' : `,"via":[${via.map((member) => `"${member}"`)}]`;
  return `{"seq":${seq},"id":"${id}","rev":"${rev}"${follows},"action":"${action}","type":"${type}","source":"${source}","timestamp":"${timestamp}"${about}`;
}

/** The line of JSON that logs an entry after `head`, and the head that follows it. */
export function writeLine(
  head: LogHead,
  entry: Entry,
  canonicalBody: string,
): { text: string; head: LogHead } {
  const seq = head.seq + 1;
  const header = headerJson(seq, entry);
  const chain = digest(`${head.chain}${header}}`);
  return {
    text: `${header},"chain":"${chain}","body":${canonicalBody}}`,
    head: { seq, chain },
  };
}

export function splitLines(text: string): string[] {
  return text.split('\n').filter(Boolean);
}

/** An erased body is null in the log. */
export function readLine(text: string): LogLine {
  const line = JSON.parse(text) as LogLine;
  return line.body === null ? { ...line, body: {}, erased: true } : line;
}

/** Without reading the body. No field before `type` holds free text. */
export function typeOfLine(text: string): ServiceType {
  const start = text.indexOf('"type":"') + 8;
  return text.slice(start, text.indexOf('"', start)) as ServiceType;
}

const HEADER =
  /^\{"seq":(\d+),"id":"(\w+)","rev":"([\w-]+)",(?:"ref":"[\w-]+",)?"action":"(\w+)","type":"([^"]+)","source":"([^"]+)"/;

/** What says which entry a line is, for where its body is passed on unread. */
export function readLineHeader(text: string): Omit<LogLine, 'body' | 'timestamp' | 'chain'> {
  const [, seq, id, rev, action, type, source] = HEADER.exec(text) ?? [];
  const erased = text.endsWith('"body":null}') || undefined;
  return { seq: Number(seq), id, rev, action, type, source, erased } as LogLine;
}

export function bodyTextOf({ body, erased }: ReceivedEntry): string {
  return erased ? 'null' : canonicalJson(body);
}

export function eraseBody(text: string): string {
  return JSON.stringify({ ...JSON.parse(text), body: null });
}

/** The line, or undefined if it was altered or does not follow `head`. */
export function checkLine(head: LogHead, text: string): LogLine | undefined {
  try {
    const line = readLine(text);
    const body = bodyTextOf(line);
    const isWhole =
      writeLine(head, line, body).text === text &&
      (line.erased || line.rev === revisionOf(line.ref, line.action, body));
    return isWhole ? line : undefined;
  } catch {
    return undefined;
  }
}
