import { detectDateOrder } from '../../model/dates.ts';
import { notice, problem } from '../../model/notices.ts';
import { beginsAsTable, readTable } from '../reader/csv-table.ts';
import type { Reader } from '../reader/reader.ts';
import { contactItems } from './contact-items.ts';
import { cardOfRow, DATES } from './csv-cards.ts';
import { contactColumns, isAddressBook } from './csv-columns.ts';

/** The address books of Google, Outlook and Thunderbird, and any table with headings like theirs. */
export const contactsCsvReader: Reader = {
  canRead: (_, text) => beginsAsTable(text, isAddressBook),

  async *read(file, { dateOrder }) {
    const { headings, rows, skipped } = await readTable(file, isAddressBook);
    if (rows.length + skipped.length === 0) throw problem('no_contacts', {});
    const columns = contactColumns(headings);
    const unread = columns
      .filter(({ role, index }) => !role && rows.some(({ cells }) => cells[index]))
      .map(({ index }) => headings[index] || `${index + 1}`);
    if (unread.length > 0) skipped.push(notice('columns_left_out', { names: unread.join(', ') }));
    for (const one of skipped) yield { skipped: one };

    const dates = columns
      .filter(({ role }) => DATES.includes(role))
      .flatMap(({ index }) => rows.map(({ cells }) => cells[index] ?? ''));
    const cards = rows.map((row) => cardOfRow(row, columns));
    yield* contactItems(cards, detectDateOrder(dates) ?? dateOrder);
  },
};
