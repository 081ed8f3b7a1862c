import * as z from 'zod';
import { ChainCheck } from '../collections/chain-check.ts';
import { isErased } from '../collections/records.ts';
import { roleOf } from '../collections/roles.ts';
import { openZip, type ZippedFile } from '../formats/zip.ts';
import { MAX_FILE_MEGABYTES } from '../messaging/worker-api.ts';
import { type LogLine, readLine } from '../model/chain.ts';
import { assertValidBody, MAX_RECORD } from '../model/data-maps.ts';
import { sha256Of } from '../model/digest.ts';
import { Problem, problem } from '../model/notices.ts';
import type { BackedUpAccount } from '../model/runs.ts';
import { isPrimaryType, primaryOf } from '../model/service-types.ts';
import { BACKUP_FORMAT, BACKUP_PATHS } from './backup.ts';
import type { Database } from './database.ts';
import { memberById, readTallies } from './reading.ts';
import { endsCommit } from './record-table.ts';

const MAX_LINE = MAX_RECORD * 2;
const BATCH_LENGTH = 2_000_000;
const BATCH_BYTES = 32 * 2 ** 20;

/** Whatever writes the archive. Each step can be repeated, so a restore that was cut short can too. */
export interface RestoreTarget {
  restoreFiles(files: Blob[]): Promise<void>;
  restoreLines(lines: string[]): Promise<void>;
  finishRestore(accounts: BackedUpAccount[]): Promise<void>;
}

/** A backup that has been read through and found whole. */
export interface CheckedBackup {
  createdAt: string;
  entries: number;
  files: number;
  /** `db` is only read, to leave out the files that were erased there. */
  restore(db: Database, target: RestoreTarget): Promise<void>;
}

const id = z.string().regex(/^[0-9a-f]{32}$/);
const texts = z.array(z.string());
const manifestSchema = z.object({
  createdAt: z.iso.datetime(),
  head: z.object({ seq: z.int().nonnegative(), chain: z.string() }),
});
const accountSchema = z.object({
  source: z.string(),
  connector: z.string(),
  site: z.string(),
  identifier: z.string(),
  home: z.url({ protocol: /^https?$/ }),
});
const headerSchema = z.object({
  id,
  action: z.enum(['create', 'update', 'delete']),
  type: z.string().refine((type) => isPrimaryType(type.split('/')[0])),
  source: z.string(),
  timestamp: z.iso.datetime(),
  via: z.array(id).optional(),
});
const editsSchema = z
  .object({
    at: z.string(),
    fields: z.looseObject({}),
    tagsAdded: texts,
    tagsRemoved: texts,
    group: z.string(),
    payments: z.object({ ids: texts, at: z.string() }),
    erased: texts,
  })
  .partial();

/** Checks every line and file of a backup, before anything of it is saved. */
export async function checkBackup(file: Blob): Promise<CheckedBackup> {
  const zip = await openZip(file).catch(() => undefined);
  if (!zip?.has(BACKUP_PATHS.manifest)) throw problem('not_a_backup', {});

  /** Any failure to read a part is that part's damage. */
  async function read<Result>(
    path: string,
    use: (part: ZippedFile) => Promise<Result>,
  ): Promise<Result> {
    try {
      return await use(zip?.get(path) as ZippedFile);
    } catch (error) {
      const isExplained = error instanceof Problem && error.notice.code !== 'invalid_record';
      throw isExplained ? error : problem('backup_damaged', { part: path });
    }
  }

  const manifest = await read(BACKUP_PATHS.manifest, async (part) => {
    const found = JSON.parse(await (await blobOf(part)).text());
    const version = z.int().parse(found.format);
    if (version > BACKUP_FORMAT) throw problem('newer_backup', { version });
    return manifestSchema.parse(found);
  });
  const accounts = await read(BACKUP_PATHS.accounts, async (part) => {
    const found: BackedUpAccount[] = [];
    for await (const line of linesOf(part)) found.push(accountSchema.parse(JSON.parse(line)));
    return found;
  });
  const owners = await read(BACKUP_PATHS.log, (part) => checkLog(part, manifest.head));
  for (const sha256 of owners.keys()) {
    await read(BACKUP_PATHS.file(sha256), async (part) => {
      if ((await sha256Of(await blobOf(part))) !== sha256) throw new Error('Wrong bytes');
    });
  }

  return {
    createdAt: manifest.createdAt,
    entries: manifest.head.seq,
    files: owners.size,
    async restore(db, target) {
      // Files first, so that no record ever names bytes that are not there.
      let batch: Blob[] = [];
      for (const sha256 of await wantedFiles(db, owners)) {
        batch.push(await read(BACKUP_PATHS.file(sha256), blobOf));
        if (batch.length < 200 && batch.reduce((sum, { size }) => sum + size, 0) < BATCH_BYTES)
          continue;
        await target.restoreFiles(batch);
        batch = [];
      }
      await target.restoreFiles(batch);
      for await (const lines of wholeCommits(zip.get(BACKUP_PATHS.log) as ZippedFile)) {
        await target.restoreLines(lines);
      }
      await target.finishRestore(accounts);
    },
  };
}

/** Gives the members that have each file's bytes, by SHA-256. */
async function checkLog(
  part: ZippedFile,
  head: ChainCheck['head'],
): Promise<Map<string, string[]>> {
  const check = new ChainCheck();
  const owners = new Map<string, string[]>();
  for await (const text of linesOf(part)) {
    const line = check.add(text);
    if (!line)
      throw problem('backup_damaged', { part: `${BACKUP_PATHS.log}:${check.head.seq + 1}` });
    assertWellFormed(line);
    const sha256 = primaryOf(line.type) === 'file' && roleOf(line) === 'member' && line.body.sha256;
    if (sha256) owners.set(`${sha256}`, [...(owners.get(`${sha256}`) ?? []), line.id]);
  }
  const position = check.brokenAt(head);
  if (position !== undefined)
    throw problem('backup_damaged', { part: `${BACKUP_PATHS.log}:${position}` });
  return owners;
}

function assertWellFormed(line: LogLine): void {
  headerSchema.parse(line);
  if (line.erased || line.action === 'delete') return;
  if (roleOf(line) === 'edits') editsSchema.parse(line.body);
  else assertValidBody(primaryOf(line.type), line.body);
}

async function wantedFiles(db: Database, owners: Map<string, string[]>): Promise<string[]> {
  if ((await readTallies(db)).erased === 0) return [...owners.keys()];
  const wanted: string[] = [];
  for (const [sha256, ids] of owners) {
    const members = await Promise.all(ids.map((member) => memberById(db, member)));
    if (!members.every((member) => member && isErased(member))) wanted.push(sha256);
  }
  return wanted;
}

async function blobOf(part: ZippedFile): Promise<Blob> {
  if (part.size > MAX_FILE_MEGABYTES * 2 ** 20)
    throw problem('too_large', { megabytes: MAX_FILE_MEGABYTES });
  return new Response(part.stream()).blob();
}

async function* linesOf(part: ZippedFile): AsyncGenerator<string> {
  let rest = '';
  for await (const chunk of part.stream().pipeThrough(new TextDecoderStream())) {
    const lines = (rest + chunk).split(/\r?\n/);
    rest = lines.pop() ?? '';
    if (rest.length > MAX_LINE) throw new RangeError('A line is too long');
    yield* lines.filter(Boolean);
  }
  if (rest) yield rest;
}

async function* wholeCommits(part: ZippedFile): AsyncGenerator<string[]> {
  let batch: string[] = [];
  let length = 0;
  for await (const text of linesOf(part)) {
    if (length > BATCH_LENGTH && endsCommit(readLine(batch.at(-1) ?? ''), readLine(text))) {
      yield batch;
      [batch, length] = [[], 0];
    }
    batch.push(text);
    length += text.length;
  }
  yield batch;
}
