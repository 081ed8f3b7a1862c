import { bytesToHex } from '@noble/hashes/utils.js';
import { checkLine, EMPTY_HEAD, type Head, readLine } from '../model/chain.ts';
import { primaryOf } from '../model/service-types.ts';
import { type Database, readSetting } from './database.ts';
import { linesAfter, rawLinesAfter } from './log.ts';
import { applyEntry, loadRecords } from './state.ts';

export interface CheckReport {
  entries: number;
  files: number;
  /** The position of the first entry that was altered or is missing. */
  brokenAt?: number;
  /** The names of files whose bytes are missing or are not what was saved. */
  damagedFiles: string[];
}

export async function sha256Of(bytes: Blob): Promise<string> {
  const hash = await crypto.subtle.digest('SHA-256', await bytes.arrayBuffer());
  return bytesToHex(new Uint8Array(hash));
}

/** Walks the chain up to the head as it is now, and gathers the files that entries name. */
async function checkChain(
  db: Database,
): Promise<{ entries: number; brokenAt?: number; files: Map<string, string> }> {
  const end = (await readSetting(db, 'head')) ?? EMPTY_HEAD;
  const files = new Map<string, string>();
  let head = EMPTY_HEAD;
  while (head.seq < end.seq) {
    const lines = (await rawLinesAfter(db, head.seq)).slice(0, end.seq - head.seq);
    for (const text of lines.length > 0 ? lines : ['']) {
      const next: Head | undefined = checkLine(head, text);
      if (!next) return { entries: head.seq, brokenAt: head.seq + 1, files };
      head = next;
      const { type, body } = readLine(text);
      if (primaryOf(type) === 'file' && body.sha256) files.set(`${body.sha256}`, `${body.name}`);
    }
  }
  return { entries: head.seq, ...(head.chain !== end.chain && { brokenAt: head.seq }), files };
}

/** Checks every entry against the chain, and every file against its hash. */
export async function checkArchive(db: Database): Promise<CheckReport> {
  const { files, ...chain } = await checkChain(db);
  const damagedFiles: string[] = [];
  for (const [sha256, name] of files) {
    const stored = await db.blobs.get(sha256);
    const actual = stored && (await sha256Of(stored.bytes).catch(() => undefined));
    if (actual !== sha256) damagedFiles.push(name);
  }
  return { ...chain, files: files.size, damagedFiles };
}

/** Derives current state from the log again. A broken log is refused, and state is kept. */
export function rebuildState(db: Database): Promise<number> {
  return db.transaction('rw', [db.settings, db.segments, db.records], async () => {
    const { entries, brokenAt } = await checkChain(db);
    if (brokenAt !== undefined) throw new Error(`The log is damaged at entry ${brokenAt}`);
    await db.records.clear();
    for (let seq = 0; seq < entries; ) {
      const lines = await linesAfter(db, seq);
      const ids = lines.map(({ id }) => id);
      const records = await loadRecords(db, ids);
      for (const line of lines) {
        records.set(line.id, applyEntry(records.get(line.id), line, line.seq));
      }
      await db.records.bulkPut([...records.values()]);
      seq += lines.length;
    }
    return db.records.count();
  });
}
