import { fileHashOf, isErasure, memberIdsOf, roleOf } from '../collections/entry-roles.ts';
import { isReading } from '../collections/readings.ts';
import type { RecordReader } from '../collections/record-reader.ts';
import { type LogLine, readLine, readLineHeader, typeOfLine } from '../model/log-lines.ts';
import { isCollectionType, primaryOf } from '../model/service-types.ts';
import { BATCH } from './sync-protocol.ts';
import { READINGS } from './sync-types.ts';

const UNREAD = {};

export interface Batch {
  lines: string[];
  /** One for each line. Only a file's and an edit's have their bodies. */
  entries: LogLine[];
  /** Where the next batch starts, if this one is full. */
  cutAt?: number;
}

export interface BatchOptions {
  /** The types that the other replica takes. Any other entry, even an erasure, would make it refuse the batch. */
  types: readonly string[];
  /** Erasures are sent whatever this says. */
  isWanted?(line: LogLine): boolean;
  most?: number;
}

/**
 * The next of a log's lines that another replica needs: what sources and the person said. What
 * was erased stays behind, and its erasure brings one header along.
 */
export async function nextBatch(
  log: AsyncIterable<string>,
  reader: RecordReader,
  { types, isWanted = () => true, most = BATCH.entries }: BatchOptions,
): Promise<Batch> {
  const batch: Batch = { lines: [], entries: [] };
  const add = (text: string, line = readLine(text)): void => {
    batch.lines.push(text);
    batch.entries.push(line);
  };
  const takesReadings = types.includes(READINGS);
  let [length, files, fileBytes] = [0, 0, 0];
  for await (const text of log) {
    const type = typeOfLine(text);
    if (isCollectionType(type)) continue;
    const isTaken = types.includes(primaryOf(type));
    const dependsOnSource = isTaken !== takesReadings && /^(?:bill|paper)\//.test(type);
    if (!(dependsOnSource && (await isAboutReading(reader, text)) ? takesReadings : isTaken))
      continue;
    const isRead = type.startsWith('file/') || type.endsWith('/edits');
    const line = isRead ? readLine(text) : ({ ...readLineHeader(text), body: UNREAD } as LogLine);
    if (isErasure(line)) add(await headerOfErased(reader, line));
    else if (line.erased || !isWanted(line)) continue;
    add(text, line);

    length += text.length;
    if (fileHashOf(line)) [files, fileBytes] = [files + 1, fileBytes + Number(line.body.size)];
    const isFull =
      batch.lines.length >= most ||
      length >= BATCH.length ||
      files >= BATCH.files ||
      fileBytes >= BATCH.fileBytes;
    if (isFull) return { ...batch, cutAt: line.seq };
  }
  return batch;
}

/** A reading's own entry, or the person's edit to one. */
async function isAboutReading(reader: RecordReader, text: string): Promise<boolean> {
  const header = readLineHeader(text);
  if (roleOf(header) === 'member') return isReading(header);
  const member = await reader.member(memberIdsOf(readLine(text))[0] as string);
  return member !== undefined && isReading(member);
}

/** A replica that never had the record must learn of it, to keep it out when another sends it. */
async function headerOfErased(reader: RecordReader, erasure: LogLine): Promise<string> {
  const member = await reader.member(memberIdsOf(erasure)[0] as string);
  const { erased: _, ...first } = await reader.lineAt(member?.history[0]?.seq ?? 0);
  return JSON.stringify({ ...first, body: first.action === 'delete' ? {} : null });
}
