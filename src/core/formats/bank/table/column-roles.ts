import { problem } from '../../../model/notices.ts';
import type { ColumnMapping } from '../../reader/reader.ts';
import * as words from '../statement-words.ts';
import { type Column, columnsOf, ranked } from './columns.ts';
import { type MoneyColumns, moneyColumns } from './money-columns.ts';
import { ColumnsUnclear, type Table } from './tables.ts';

/** What each column of a table is for. */
export interface ColumnRoles extends MoneyColumns {
  columns: Column[];
  date: Column;
  labels: Column[];
  /** For a row whose labels are all empty. */
  spareLabels: Column[];
  flag?: Column;
  currency?: Column;
  account?: Column;
  id?: Column;
  statuses: Column[];
}

/** Throws `ColumnsUnclear`, or the reason why the table is not a statement. */
export function findColumnRoles(table: Table, mapping: ColumnMapping | undefined): ColumnRoles {
  const columns = columnsOf(table);
  const named = (pattern: RegExp): Column | undefined =>
    columns.find(({ heading }) => pattern.test(heading));
  if (!mapping && named(words.ORDER) && named(words.GOODS) && !named(words.BALANCE)) {
    throw problem('orders_not_transactions', {});
  }
  const date = mapping ? columns[mapping.date] : dateColumn(columns);
  const others = columns.filter((column) => column !== date);
  const money = mapping ? mappedMoney(columns, mapping) : moneyColumns(others);
  const main = money?.amount ?? money?.debit ?? money?.credit;
  if (!date || !main) {
    const hasFigures = others.some(
      ({ content, heading }) => content === 'figures' && !words.BALANCE.test(heading),
    );
    const couldBe = mapping || (date ? hasFigures : main && main.heading !== '');
    throw couldBe ? new ColumnsUnclear(table) : problem('not_transactions', {});
  }

  const [account] = ranked(others, ({ heading, index }) => {
    const leads = words.EITHER_ACCOUNT.test(heading) && index < Math.min(date.index, main.index);
    return leads ? 0.5 : words.rankOf(heading, words.ACCOUNTS);
  });
  const flag = others.find(
    ({ content, heading, cells }) =>
      (content === 'flags' && !words.NOT_A_FLAG.test(heading)) ||
      words.EVIDENCE.direction.test(heading) ||
      // Lone dashes look like an empty column.
      (content === 'nothing' && words.SIGN.test(heading) && cells.includes('-')),
  );
  // Among many kinds of transaction, only some may tell a direction.
  const kinds = others.find(
    ({ heading, cells }) =>
      words.KIND.test(heading) &&
      !words.NOT_A_FLAG.test(heading) &&
      cells.some((cell) => words.SPENDING.test(words.normalizeCell(cell))),
  );
  const [currency] = ranked(others, ({ content, heading, index }) => {
    if (content !== 'currencies' || words.SIDE_FIGURE.test(heading)) return -1;
    // A currency follows its amount more often than it leads it.
    const distance = Math.abs(index - main.index - 0.25);
    return words.CURRENCY.test(heading) ? distance : columns.length + distance;
  });
  // The only description of a short statement may well read "ATM" and "Deposit".
  const describing = others.filter(({ heading }) => words.rankOf(heading, words.LABELS) >= 0);
  const flagDescribes = describing.length === 1 && describing[0] === flag;
  const taken = [
    account,
    flagDescribes ? undefined : flag,
    currency,
    ...Object.values(money ?? {}),
  ];
  const free = others.filter((column) => !taken.includes(column));
  return {
    ...money,
    ...labelColumns(free),
    ...(mapping && { labels: mapping.label.flatMap((index) => columns[index] ?? []) }),
    columns,
    date,
    flag: flag ?? kinds,
    currency,
    account,
    id: idColumn(others),
    statuses: columns.filter(({ heading }) => words.STATUS.test(heading)),
  };
}

function mappedMoney(columns: Column[], { amount, debit, credit }: ColumnMapping): MoneyColumns {
  const at = (index = -1): Column | undefined => columns[index];
  return at(amount) ? { amount: at(amount) } : { debit: at(debit), credit: at(credit) };
}

/** The day of booking, which is the one that OFX and CAMT give, and the value date last. */
function dateColumn(columns: Column[]): Column | undefined {
  const isFull = ({ cells }: Column): boolean => cells.filter(Boolean).length >= cells.length / 2;
  const dated = columns.filter((column) => column.content === 'dates' && isFull(column));
  const [best] = ranked(dated, ({ heading, index }) => {
    if (words.OTHER_DATE.test(heading)) return 5;
    if (words.VALUE_DATE.test(heading)) return 4;
    if (words.BOOKING_DATE.test(heading)) return 0;
    if (words.DATE.test(heading)) return heading.length <= 'datum'.length ? 1 : 2;
    return 3 + index / columns.length;
  });
  return best ?? columns.find(({ heading }) => words.DATE.test(heading));
}

/** A bare `id` that counts the rows is another in each export. */
function idColumn(columns: Column[]): Column | undefined {
  return columns.find(
    ({ heading, cells }) =>
      words.ID.test(heading) && (heading !== 'id' || cells.some((cell) => cell.length > 6)),
  );
}

/** Headings choose where they can, so that two exports of one account give the same labels. */
function labelColumns(columns: Column[]): Pick<ColumnRoles, 'labels' | 'spareLabels'> {
  const usable = columns.filter(
    ({ heading, content }) => content !== 'dates' && !words.NOT_A_LABEL.test(heading),
  );
  const labels = ranked(usable, ({ heading }) => words.rankOf(heading, words.LABELS));
  const texts = usable.filter((column) => column.content === 'text' && !labels.includes(column));
  const spareLabels = ranked(texts, ({ heading }) => (words.KIND.test(heading) ? 0 : 1));
  return labels.length > 0 ? { labels, spareLabels } : { labels: spareLabels, spareLabels: [] };
}
