import type { LogHead } from '../../model/log-lines.ts';
import { type PortableAccount, portableAccount } from '../../model/runs.ts';
import type { ZipEntry } from '../files/zip.ts';
import { BACKUP_FORMAT } from './migrations.ts';

export const BACKUP_PATHS = {
  manifest: 'garner-backup.json',
  log: 'log.jsonl',
  accounts: 'accounts.jsonl',
  /** Only in a locker's. */
  locker: 'locker.json',
  file: (sha256: string): string => `files/${sha256}`,
};

export function jsonEntry(path: string, value: object): ZipEntry {
  return { path, content: new Blob([`${JSON.stringify(value, null, 2)}\n`]) };
}

const CHUNK_LENGTH = 2 ** 18;

/** The lines of a log as the text of its file, in pieces that are worth a write each. */
export async function* logText(lines: AsyncIterable<string>): AsyncGenerator<string> {
  let chunk = '';
  for await (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  if (chunk) yield chunk;
}

/** All of a backup but its files. `log` gives the lines up to `head`. */
export function backupStart(
  head: LogHead,
  log: AsyncIterable<string>,
  accounts: PortableAccount[],
): ZipEntry[] {
  const createdAt = new Date().toISOString();
  const lines = accounts.map((account) => `${JSON.stringify(portableAccount(account))}\n`);
  return [
    jsonEntry(BACKUP_PATHS.manifest, { format: BACKUP_FORMAT, createdAt, head }),
    { path: BACKUP_PATHS.log, content: logText(log) },
    { path: BACKUP_PATHS.accounts, content: new Blob(lines) },
  ];
}
