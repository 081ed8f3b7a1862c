import { pipeline } from 'node:stream/promises';
import { readFileAndDocuments } from '../core/extractor/records/read-import.ts';
import { type DocumentReadings, isLocked } from '../core/extractor/records/reading-records.ts';
import { inEntry } from '../core/formats/containers/read-entries.ts';
import type { Input } from '../core/formats/reader/input.ts';
import type { ReadOptions } from '../core/formats/reader/reader.ts';
import { IMPORT_SOURCE, recordId } from '../core/model/ids.ts';
import { english } from '../core/model/locales.ts';
import { type Notice, type NoticeCode, Problem } from '../core/model/notices.ts';
import { nodeReader } from '../engines/node/reader.ts';
import { openInput } from './open-input.ts';
import { printable } from './output.ts';
import { askPassword, givenPassword, PASSWORD_VARIABLE } from './pdf-password.ts';

/** Rows that were understood, and are no transaction, and mail that was deleted. */
const HARMLESS_SKIPS: NoticeCode[] = [
  'not_booked',
  'moves_no_money',
  'taken_for_balance',
  'mail_deleted',
  'taken_for_total',
  'taken_for_sum_of_all',
  'balance_unmoved',
  'corrected_later',
  'deletes_another',
  'repeats_another',
];

const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'There is no such file.',
  ENOTDIR: 'There is no such file.',
  EACCES: 'You do not have permission to read it.',
};

/** `garner read`. Gives the exit code. */
export async function read(
  path: string,
  options: Pick<ReadOptions, 'dateOrder' | 'turnSigns'>,
): Promise<number> {
  let [printed, failed] = [0, 0];
  async function* lines(file: Input): AsyncGenerator<string> {
    const reading = { reader: nodeReader(), password: givenPassword(), askPassword };
    for await (const item of readFileAndDocuments(file, { ...options, ...reading })) {
      if ('skipped' in item) {
        if (!HARMLESS_SKIPS.includes(rootCause(item.skipped).code)) failed++;
        console.error(printable(advised(item.skipped)));
        continue;
      }
      for (const { type, key, body } of item.records) {
        printed++;
        const id = recordId(IMPORT_SOURCE, type, key);
        yield `${JSON.stringify({ id, type: `${type}/import`, body })}\n`;
      }
      for (const record of item.readings?.records ?? []) yield `${JSON.stringify(record)}\n`;
      if (item.readings) reportUnread(item.readings, item.entry);
      for (const check of item.checks ?? []) reportCheck(check, item.entry);
    }
  }

  try {
    await pipeline(lines(await openInput(path)), process.stdout, { end: false });
  } catch (error) {
    // Whoever closes the pipe, as `head` does, has all that they wanted.
    if ((error as NodeJS.ErrnoException).code === 'EPIPE') return 0;
    return reportFailure(path, explain(error));
  }
  return printed === 0 && failed > 0 ? reportFailure(path, 'Nothing in it could be read.') : 0;
}

function reportCheck(check: Notice, entry?: string): void {
  const advice =
    check.code === 'signs_unclear' ? ' If they are the wrong way round, add --turn-signs.' : '';
  console.error(printable(english.explain(entry ? inEntry(entry, check) : check) + advice));
}

function reportUnread({ name, notices }: DocumentReadings, entry = name): void {
  for (const notice of notices) {
    const advice = isLocked(notice) ? ` Give its password in ${PASSWORD_VARIABLE}.` : '';
    console.error(printable(`${entry}: ${english.explain(notice)}${advice}`));
  }
}

function explain(error: unknown): string {
  if (!(error instanceof Problem)) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    return FILE_ERRORS[code] ?? message;
  }
  return advised(error.notice);
}

function advised(notice: Notice): string {
  const advice =
    rootCause(notice).code === 'ambiguous_date' ? ' Add --date-order dmy or --date-order mdy.' : '';
  return english.explain(notice) + advice;
}

function rootCause(notice: Notice): Notice {
  return notice.cause ? rootCause(notice.cause) : notice;
}

function reportFailure(path: string, reason: string): number {
  console.error(printable(`garner: ${path}: ${reason}`));
  return 1;
}
