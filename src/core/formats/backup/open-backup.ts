import * as z from 'zod';
import { ChainVerifier } from '../../collections/chain-verifier.ts';
import { fileHashOf } from '../../collections/entry-roles.ts';
import { validEntryBodyText } from '../../collections/entry-validation.ts';
import { wholeCommits } from '../../collections/record-loader.ts';
import { accountSchema } from '../../model/account-schema.ts';
import { addTo } from '../../model/arrays.ts';
import { MAX_RECORD } from '../../model/data-maps.ts';
import type { LogHead } from '../../model/log-lines.ts';
import { latestFormat, migrationsFrom } from '../../model/migrations.ts';
import { Problem, problem } from '../../model/notices.ts';
import type { PortableAccount } from '../../model/runs.ts';
import { openZip, type ZippedFile, type ZipSource } from '../files/zip.ts';
import { BACKUP_PATHS } from './layout.ts';
import { BACKUP_MIGRATIONS, type BackupMigration, type BackupParts } from './migrations.ts';

const MAX_LINE = MAX_RECORD * 2;
/** An editor may add a few. Gigabytes of them fit in a small ZIP. */
const MAX_BLANK_LINES = 1000;

const formatSchema = z.object({ format: z.int() });
const manifestSchema = z.object({
  createdAt: z.iso.datetime(),
  head: z.object({ seq: z.int().nonnegative(), chain: z.string() }),
});

/** A backup whose log has been read through and found whole. Its files have not been. */
export interface OpenBackup {
  createdAt: string;
  head: LogHead;
  accounts: PortableAccount[];
  /** The members that have each file's bytes, by SHA-256. */
  owners: Map<string, string[]>;
  has(path: string): boolean;
  /** Any failure that is not explained otherwise is that part's damage. */
  read<Result>(path: string, use: (part: ZippedFile) => Promise<Result>): Promise<Result>;
  /** The log, in batches that end where a commit ended. */
  commits(): AsyncGenerator<string[]>;
}

/** An older backup is read through its migrations. One from a newer Garner is refused. */
export async function openBackup(
  file: ZipSource,
  migrations = BACKUP_MIGRATIONS,
): Promise<OpenBackup> {
  const stored = await openZip(file).catch(() => undefined);
  if (!stored?.has(BACKUP_PATHS.manifest)) throw problem('not_a_backup', {});
  const zip = await migrateParts(stored, migrations);
  const read: OpenBackup['read'] = (path, use) =>
    explainDamage(path, () => use(zip.get(path) as ZippedFile));

  const manifest = await read(BACKUP_PATHS.manifest, async (part) =>
    manifestSchema.parse(await jsonOf(part)),
  );
  const accounts = await read(BACKUP_PATHS.accounts, async (part) => {
    assertShort(part);
    const found: PortableAccount[] = [];
    for await (const line of linesOf(part)) found.push(accountSchema.parse(JSON.parse(line)));
    return found;
  });
  const { owners, sizes } = await read(BACKUP_PATHS.log, (part) => checkLog(part, manifest.head));
  for (const [sha256, size] of sizes) {
    const part = BACKUP_PATHS.file(sha256);
    // It would fail its hash too, but only once it had been unpacked.
    if ((zip.get(part)?.size ?? 0) > Math.max(size, file.size))
      throw problem('backup_damaged', { part });
  }
  return {
    ...manifest,
    accounts,
    owners,
    has: (path) => zip.has(path),
    read,
    commits: () => wholeCommits(linesOf(zip.get(BACKUP_PATHS.log) as ZippedFile)),
  };
}

async function migrateParts(
  stored: BackupParts,
  migrations: readonly BackupMigration[],
): Promise<BackupParts> {
  const { format } = await explainDamage(BACKUP_PATHS.manifest, async () =>
    formatSchema.parse(await jsonOf(stored.get(BACKUP_PATHS.manifest) as ZippedFile)),
  );
  if (format > latestFormat(migrations)) throw problem('newer_backup', { version: format });
  let parts = stored;
  for (const { up } of migrationsFrom(format, migrations))
    parts = await explainDamage(BACKUP_PATHS.manifest, () => up(parts));
  return parts;
}

async function explainDamage<Result>(part: string, read: () => Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    const isExplained = error instanceof Problem && error.notice.code !== 'invalid_record';
    throw isExplained ? error : problem('backup_damaged', { part });
  }
}

function assertShort({ size }: ZippedFile): void {
  if (size > MAX_LINE) throw new RangeError('Too long');
}

export async function jsonOf(part: ZippedFile): Promise<unknown> {
  assertShort(part);
  return new Response(part.stream()).json();
}

async function checkLog(
  part: ZippedFile,
  head: LogHead,
): Promise<{ owners: OpenBackup['owners']; sizes: Map<string, number> }> {
  const check = new ChainVerifier();
  const [owners, sizes] = [new Map<string, string[]>(), new Map<string, number>()];
  for await (const text of linesOf(part)) {
    const line = check.add(text);
    if (!line)
      throw problem('backup_damaged', { part: `${BACKUP_PATHS.log}:${check.head.seq + 1}` });
    validEntryBodyText(line);
    const sha256 = fileHashOf(line);
    if (!sha256) continue;
    addTo(owners, sha256, line.id);
    sizes.set(sha256, Math.max(sizes.get(sha256) ?? 0, Number(line.body.size)));
  }
  const position = check.brokenAt(head);
  if (position !== undefined)
    throw problem('backup_damaged', { part: `${BACKUP_PATHS.log}:${position}` });
  return { owners, sizes };
}

async function* linesOf(part: ZippedFile): AsyncGenerator<string> {
  let [rest, blanks] = ['', 0];
  for await (const chunk of part.stream().pipeThrough(new TextDecoderStream())) {
    const lines = (rest + chunk).split(/\r?\n/);
    rest = lines.pop() ?? '';
    if (rest.length > MAX_LINE) throw new RangeError('A line is too long');
    for (const line of lines) {
      blanks = line ? 0 : blanks + 1;
      if (blanks > MAX_BLANK_LINES) throw new RangeError('Too many empty lines');
      if (line) yield line;
    }
  }
  if (rest) yield rest;
}
