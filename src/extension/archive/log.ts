import type { Entry } from '../../core/model/entry.ts';
import {
  type LogHead,
  type LogLine,
  readLine,
  splitLines,
  writeLine,
} from '../../core/model/log-lines.ts';
import { problem } from '../../core/model/notices.ts';
import type { ServiceType } from '../../core/model/service-types.ts';
import { readHead, readSetting, type Segment, type Stores, writeSetting } from './database.ts';

// The append-only log, which is stored in segments of many lines.

/** A segment closes at either limit. The open one is written again with each commit. */
const SEGMENT_LINES = 100;
const SEGMENT_LENGTH = 64_000;
const SEGMENTS_AT_ONCE = 20;

export interface LogWriter {
  head(): LogHead;
  /** Gives the entry its position. */
  append(entry: Entry, canonicalBody: string): number;
  flush(): Promise<void>;
}

/** Appends to the log. Use it inside one transaction over `settings` and `segments`. */
export async function openLogWriter(db: Stores): Promise<LogWriter> {
  let head = await readHead(db);
  const [tail, lastOfType = {}] = await Promise.all([
    db.segments.get(head.seq),
    readSetting(db, 'lastOfType'),
  ]);
  const reopened = tail && hasRoom(tail) ? tail : undefined;
  const written: Segment[] = [];

  return {
    head: () => head,
    append(entry, canonicalBody) {
      const line = writeLine(head, entry, canonicalBody);
      head = line.head;
      lastOfType[entry.type] = head.seq;
      if (written.length === 0 && reopened) written.push({ ...reopened });
      const open = written.at(-1);
      if (open && hasRoom(open)) {
        open.last = head.seq;
        open.text += `${line.text}\n`;
      } else {
        written.push({ first: head.seq, last: head.seq, text: `${line.text}\n` });
      }
      return head.seq;
    },
    async flush() {
      if (written.length === 0) return;
      await Promise.all([
        reopened && db.segments.delete(reopened.last),
        db.segments.bulkAdd(written),
        writeSetting(db, 'head', head),
        writeSetting(db, 'lastOfType', lastOfType),
      ]);
    },
  };
}

function hasRoom({ first, last, text }: Segment): boolean {
  return last - first + 1 < SEGMENT_LINES && text.length < SEGMENT_LENGTH;
}

/** The text of the lines that follow a position, to the end of their segment or of several. */
export async function rawLinesAfter(db: Stores, seq: number, segments = 1): Promise<string[]> {
  const found = await db.segments.where('last').above(seq).limit(segments).toArray();
  return found
    .flatMap(({ text }) => splitLines(text))
    .slice(Math.max(0, seq + 1 - (found[0]?.first ?? 0)));
}

export async function linesAfter(db: Stores, seq: number): Promise<LogLine[]> {
  return (await rawLinesAfter(db, seq)).map(readLine);
}

/** The text of each line after one position, up to and including another. */
export async function* rawLinesBetween(
  db: Stores,
  after: number,
  last: number,
): AsyncGenerator<string> {
  for (let seq = after; seq < last; ) {
    const lines = (await rawLinesAfter(db, seq, SEGMENTS_AT_ONCE)).slice(0, last - seq);
    if (lines.length === 0) throw problem('log_damaged', { position: seq + 1 });
    yield* lines;
    seq += lines.length;
  }
}

/** The types of which the log has an entry. */
export async function loggedTypes(db: Stores): Promise<ServiceType[]> {
  const lastOfType = (await readSetting(db, 'lastOfType')) ?? {};
  return Object.keys(lastOfType) as ServiceType[];
}

export async function lineAt(db: Stores, seq: number): Promise<LogLine> {
  const [text] = await rawLinesAfter(db, seq - 1);
  if (text === undefined) throw new Error(`The log has no entry ${seq}`);
  return readLine(text);
}
