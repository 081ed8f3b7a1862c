import { statementLines } from '../statement-text.ts';
import type { TableFormat } from '../table/table-reader.ts';
import { readRows } from './csv-rows.ts';

/** It accepts any text with a separator, so it goes last. */
export const csv: TableFormat = {
  canRead(_, text) {
    const controls = text.match(/[^\P{Cc}\t\n\r]/gu)?.length ?? 0;
    const isStructured = /^\s*(?:<[a-z!?][^>]*>\s*(?![\s,;|])|\{|\[\s*[[{]|%PDF|:20:)/i.test(text);
    return controls <= 2 + text.length / 100 && !isStructured && /[,;\t|，]/.test(text);
  },

  async sheets(file) {
    const lines = await statementLines(file);
    return [{ rows: readRows(lines), openLine: lines.at(-1)?.trim() || undefined }];
  },
};
