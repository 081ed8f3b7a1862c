import { openAsBlob } from 'node:fs';
import { access, constants, readFile as readBytes, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { readFileAndDocuments } from '../core/extractor/records/read-import.ts';
import { type DocumentReadings, isLocked } from '../core/extractor/records/reading-records.ts';
import type { ReadOptions } from '../core/formats/reader/reader.ts';
import { IMPORT_SOURCE, recordId } from '../core/model/ids.ts';
import { english } from '../core/model/locales.ts';
import { type NoticeCode, Problem } from '../core/model/notices.ts';
import { nodeReader } from '../engines/node/reader.ts';
import { printable, printProgress } from './output.ts';
import { askPassword, givenPassword, PASSWORD_VARIABLE } from './pdf-password.ts';

/** Rows that were understood, and are no transaction. */
const HARMLESS_SKIPS: (NoticeCode | undefined)[] = [
  'not_booked',
  'moves_no_money',
  'taken_for_balance',
];

const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'There is no such file.',
  ENOTDIR: 'There is no such file.',
  EISDIR: 'It is a folder. Name one file in it.',
  EACCES: 'You do not have permission to read it.',
};

/** `garner read`. Gives the exit code. */
export async function read(path: string, options: Pick<ReadOptions, 'dateOrder'>): Promise<number> {
  let [printed, failed] = [0, 0];
  async function* lines(file: File): AsyncGenerator<string> {
    const reading = { reader: nodeReader(), password: givenPassword(), askPassword };
    for await (const item of readFileAndDocuments(file, { ...options, ...reading })) {
      if ('skipped' in item) {
        if (!HARMLESS_SKIPS.includes(item.skipped.cause?.code)) failed++;
        printProgress(item.skipped);
        continue;
      }
      for (const { type, key, body } of item.records) {
        printed++;
        const id = recordId(IMPORT_SOURCE, type, key);
        yield `${JSON.stringify({ id, type: `${type}/import`, body })}\n`;
      }
      for (const record of item.readings?.records ?? []) yield `${JSON.stringify(record)}\n`;
      if (item.readings) reportUnread(item.readings);
    }
  }

  try {
    await pipeline(lines(await open(path)), process.stdout, { end: false });
  } catch (error) {
    // Whoever closes the pipe, as `head` does, has all that they wanted.
    if ((error as NodeJS.ErrnoException).code === 'EPIPE') return 0;
    return reportFailure(path, explain(error));
  }
  return printed === 0 && failed > 0 ? reportFailure(path, 'Nothing in it could be read.') : 0;
}

function reportUnread({ name, notices }: DocumentReadings): void {
  for (const notice of notices) {
    const advice = isLocked(notice) ? ` Give its password in ${PASSWORD_VARIABLE}.` : '';
    console.error(printable(`${name}: ${english.explain(notice)}${advice}`));
  }
}

async function open(path: string): Promise<File> {
  await access(path, constants.R_OK);
  const found = await stat(path);
  // A pipe cannot be read twice, so it is held in memory.
  const content = found.isFile() ? await openAsBlob(path) : await readBytes(path);
  return new File([content], basename(path), { lastModified: found.mtimeMs });
}

function explain(error: unknown): string {
  if (!(error instanceof Problem)) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    return FILE_ERRORS[code] ?? message;
  }
  const advice =
    error.notice.code === 'ambiguous_date' ? ' Add --date-order dmy or --date-order mdy.' : '';
  return english.explain(error.notice) + advice;
}

function reportFailure(path: string, reason: string): number {
  console.error(printable(`garner: ${path}: ${reason}`));
  return 1;
}
