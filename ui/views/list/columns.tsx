import type { ComponentChildren, VNode } from 'preact';
import { linkedRecords } from '../../../src/core/client/related-records.ts';
import { isVoid } from '../../../src/core/collections/payment-links.ts';
import type { CollectionRecord } from '../../../src/core/collections/records.ts';
import type { MessageName } from '../../../src/core/model/locales.ts';
import { isPrimaryType } from '../../../src/core/model/service-types.ts';
import { needsReview } from '../../../src/core/record-types/bill-review.ts';
import { recordType } from '../../../src/core/record-types/registry.ts';
import {
  AMOUNT_COLUMN,
  DATE_COLUMN,
  titleColumn,
} from '../../../src/core/record-types/shared-fields.ts';
import { bodyOf } from '../../../src/core/search/summary.ts';
import type { SortField, View } from '../../../src/core/search/view.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { formatDate, formatDayAndTime, say } from '../../components/format.ts';
import { amountOf, detailOf, FORMATTERS, titleOf } from '../record-parts/presentation.ts';
import { loadedValue, useArchive } from '../state/live.tsx';
import { typeView } from '../types/type-view.ts';

export interface Column {
  label: MessageName;
  show(record: CollectionRecord): ComponentChildren;
  sort?: SortField;
  /** `minor` columns give way when there is little room. */
  class?: string;
}

function Linked({ record }: { record: CollectionRecord }): VNode | null {
  const linked = loadedValue(
    useArchive((archive) => linkedRecords(archive, record), [record.id, record.rev]),
  );
  const [first] =
    linked?.toSorted((a, b) => `${a.body.date}`.localeCompare(`${b.body.date}`)) ?? [];
  if (!first) return null;
  const text = record.type === 'bill' ? formatDate(`${first.body.date}`) : titleOf(first);
  return (
    <span class="linked">
      <Icon name="check" /> {text}
    </span>
  );
}

function dateOf(record: CollectionRecord): ComponentChildren {
  const [day, time] = formatDayAndTime(bodyOf(record).date as string | undefined);
  return [day, time && <span class="minor"> {time}</span>];
}

function amountCellOf(record: CollectionRecord): ComponentChildren {
  const [body, amount] = [bodyOf(record), amountOf(record)];
  if (isVoid(body)) return <s title={say('bill_void')}>{amount}</s>;
  if (!needsReview(body)) return amount;
  return (
    <span class="doubtful">
      <Icon name="review" />
      <span class="visually-hidden">{say('review_pill')} </span>
      {amount || '?'}
    </span>
  );
}

const SHARED_CELLS = {
  title: titleOf,
  detail: detailOf,
  date: dateOf,
  amount: amountCellOf,
  linked: (record) => <Linked record={record} />,
} satisfies Record<string, Column['show']>;

/** For several types together, and for a type that declares no columns. */
const MIXED: Column[] = [
  {
    ...titleColumn('field_title'),
    show: (record) => (
      <>
        <Icon name={record.type} /> {titleOf(record) || say('untitled')}
      </>
    ),
  },
  {
    label: 'field_details',
    show: (record) => <span class="muted">{detailOf(record)}</span>,
    class: 'minor',
  },
  { ...DATE_COLUMN, show: SHARED_CELLS.date },
  { ...AMOUNT_COLUMN, show: SHARED_CELLS.amount },
];

/** The first column opens the record. */
export function columnsOf(list: View['list']): Column[] {
  const declared = isPrimaryType(list) && recordType(list).columns;
  if (!declared) return MIXED;
  return declared.map(({ show, ...column }): Column => {
    const custom = typeView(list).cells?.[column.label];
    if (custom) return { ...column, show: (record) => custom(bodyOf(record)) };
    if (typeof show === 'string') return { ...column, show: SHARED_CELLS[show] };
    return { ...column, show: (record) => show?.(bodyOf(record), FORMATTERS) };
  });
}
