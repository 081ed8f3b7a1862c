import { ChainVerifier } from '../../core/collections/chain-verifier.ts';
import { replayLines, wholeCommits } from '../../core/collections/record-loader.ts';
import { sha256Of } from '../../core/model/digest.ts';
import { type LogLine, readLine } from '../../core/model/log-lines.ts';
import { problem } from '../../core/model/notices.ts';
import { type Database, inTransaction, readHead, type Stores } from './database.ts';
import { rawLinesAfter, rawLinesBetween } from './log.ts';
import { openRecordStore } from './record-store.ts';

export interface CheckReport {
  entries: number;
  files: number;
  /** The position of the first entry that was altered or is missing. */
  brokenAt?: number;
  /** The names of files whose bytes are missing or are not what was saved. */
  damagedFiles: string[];
}

/** Walks the chain up to the head as it is now. */
async function checkChain(db: Stores): Promise<{ check: ChainVerifier; brokenAt?: number }> {
  const end = await readHead(db);
  const check = new ChainVerifier();
  while (check.head.seq < end.seq) {
    const lines = (await rawLinesAfter(db, check.head.seq)).slice(0, end.seq - check.head.seq);
    if (lines.length === 0 || !lines.every((text) => check.add(text))) break;
  }
  return { check, brokenAt: check.brokenAt(end) };
}

/** Checks every entry against the chain, and every file against its hash. */
export async function checkArchive(db: Database): Promise<CheckReport> {
  const { check, brokenAt } = await inTransaction(db, 'r', ['settings', 'segments'], (stores) =>
    checkChain(stores),
  );
  const damagedFiles: string[] = [];
  for (const [sha256, name] of check.files) {
    const stored = await db.blobs.get(sha256);
    const actual = stored && (await sha256Of(stored.bytes).catch(() => undefined));
    if (actual !== sha256) damagedFiles.push(name);
  }
  const entries = check.head.seq;
  return { entries, files: check.files.size, damagedFiles, ...(brokenAt && { brokenAt }) };
}

/** Applies logged lines to current state, in the current transaction. */
export async function replay(db: Stores, lines: LogLine[]): Promise<void> {
  const store = await openRecordStore(db);
  await replayLines(store, lines);
  await store.close();
}

/** Derives current state from the log again. A broken log is refused, and state is kept. */
export function rebuildState(db: Database): Promise<void> {
  return inTransaction(db, 'rw', ['settings', 'segments', 'records'], async (stores) => {
    const { check, brokenAt } = await checkChain(stores);
    if (brokenAt !== undefined) throw problem('log_damaged', { position: brokenAt });
    await Promise.all([stores.records.clear(), stores.settings.delete('tallies')]);
    for await (const texts of wholeCommits(rawLinesBetween(stores, 0, check.head.seq))) {
      await replay(stores, texts.map(readLine));
    }
  });
}
