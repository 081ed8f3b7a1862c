import { inEntry } from '../../formats/containers/read-entries.ts';
import { beginsAsZip, zipEntries } from '../../formats/containers/zip-entries.ts';
import { startOf } from '../../formats/reader/input.ts';
import { wholeFile } from '../../formats/reader/parsed-records.ts';
import { type Notice, notice, noticeOf } from '../../model/notices.ts';
import type { Extraction } from '../model/extraction.ts';
import { FILE, fromInside, type Source } from '../sources/source.ts';
import { isDocument } from './attachments.ts';

const MAX_FILES = 100;

/** The invoices in a ZIP that is attached to a mail. An import opens any other ZIP itself. */
export const zipSource: Source = {
  canRead: beginsAsZip,

  async read(zip, { readInner }) {
    const entries = (await zipEntries(new File([new Uint8Array(zip.bytes)], zip.name))) ?? [];
    const readings: Extraction['readings'] = [];
    const notices: Notice[] = [];
    for (const entry of entries.slice(0, MAX_FILES)) {
      const name = entry.name.slice(entry.name.lastIndexOf('/') + 1);
      try {
        if (!isDocument({ name, bytes: await startOf(entry) })) continue;
        const inner = { name, bytes: await wholeFile(await entry.open()) };
        const found = fromInside(inner, await readInner(inner));
        readings.push(...found.readings);
        notices.push(...found.notices.map((one) => inEntry(entry.name, one.notice)));
      } catch (error) {
        notices.push(inEntry(entry.name, noticeOf(error)));
      }
    }
    if (entries.length > MAX_FILES)
      notices.push(notice('mail_parts_unread', { count: entries.length - MAX_FILES }));
    return { readings, pages: [], notices: notices.map((one) => ({ part: FILE, notice: one })) };
  },
};
