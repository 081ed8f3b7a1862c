import type { ComponentChildren, VNode } from 'preact';
import { linkedRecords } from '../../../src/core/client/related-records.ts';
import { isVoid } from '../../../src/core/collections/payment-links.ts';
import type { Composed } from '../../../src/core/collections/records.ts';
import type { Body } from '../../../src/core/model/data-maps.ts';
import type { MessageName } from '../../../src/core/model/locales.ts';
import type { PrimaryType } from '../../../src/core/model/service-types.ts';
import { bodyOf } from '../../../src/core/search/summary.ts';
import type { SortField, View } from '../../../src/core/search/view.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import {
  formatDate,
  formatDayAndTime,
  formatKind,
  formatSize,
  say,
} from '../../components/format.ts';
import { loadedValue, useArchive } from '../state/live.tsx';
import { amountOf, detailOf, titleOf } from '../types/presentation.ts';

export interface Column {
  label: MessageName;
  show(record: Composed): ComponentChildren;
  sort?: SortField;
  /** `minor` columns give way when there is little room. */
  class?: string;
}

/** Bodies were checked against their data map when they were saved. */
function of<Type extends PrimaryType>(
  show: (body: Body<Type>) => ComponentChildren,
): Column['show'] {
  return (record) => show(bodyOf(record) as Body<Type>);
}

function Linked({ record }: { record: Composed }): VNode | null {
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

function documentState({ invoice, invoicePending }: Body<'bill'>): ComponentChildren {
  if (invoicePending) return <span class="pill incomplete">{say('document_pending')}</span>;
  return (
    invoice && (
      <span class="muted">
        <Icon name="file" /> {say('document_saved')}
      </span>
    )
  );
}

function subjectOf({
  subject,
  text,
  from,
  fromName,
  attachments = [],
}: Body<'message'>): ComponentChildren {
  return (
    <>
      {attachments.length > 0 && (
        <span class="muted">
          <Icon name="clip" />
          <span class="visually-hidden">{say('attachments')}</span>{' '}
        </span>
      )}
      <span class="sender">{fromName ?? from} · </span>
      <span>{subject || say('untitled')}</span> <span class="snippet">{text.slice(0, 120)}</span>
    </>
  );
}

const date: Column = {
  label: 'field_date',
  show: of<'link'>((b) => {
    const [day, time] = formatDayAndTime(b.date);
    return [day, time && <span class="minor"> {time}</span>];
  }),
  sort: 'date',
  class: 'date',
};
const title = (label: MessageName): Column => ({
  label,
  show: titleOf,
  sort: 'title',
  class: 'wide',
});
const amount: Column = {
  label: 'field_amount',
  sort: 'amount',
  class: 'number',
  show: (record) =>
    isVoid(bodyOf(record)) ? <s title={say('bill_void')}>{amountOf(record)}</s> : amountOf(record),
};
const linked = (label: MessageName): Column => ({
  label,
  show: (record) => <Linked record={record} />,
  class: 'minor',
});

const MIXED: Column[] = [
  {
    ...title('field_title'),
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
  date,
  amount,
];

const COLUMNS: Partial<Record<View['list'], Column[]>> = {
  bill: [
    { label: 'field_vendor', show: of<'bill'>((b) => b.vendor), sort: 'vendor' },
    {
      label: 'field_reference',
      show: of<'bill'>((b) => b.vendorRef ?? b.title),
      sort: 'reference',
      class: 'minor',
    },
    date,
    { label: 'field_document', show: of<'bill'>(documentState), class: 'minor' },
    linked('field_paid'),
    amount,
  ],
  transaction: [
    title('field_label'),
    date,
    { ...linked('field_bill'), class: 'minor roomy' },
    amount,
  ],
  message: [
    { ...title('field_subject'), show: of<'message'>(subjectOf) },
    {
      label: 'field_from',
      show: of<'message'>((b) => b.fromName ?? b.from),
      sort: 'vendor',
      class: 'minor',
    },
    date,
  ],
  file: [
    title('field_name'),
    { label: 'field_kind', show: of<'file'>((b) => formatKind(b.mime)), class: 'minor' },
    { label: 'field_size', show: of<'file'>((b) => formatSize(b.size)), class: 'number' },
  ],
  link: [title('field_title'), { label: 'field_url', show: detailOf, class: 'minor' }, date],
  identity: [title('field_name'), { label: 'field_account', show: detailOf }],
};

/** The first column opens the record. */
export function columnsOf(list: View['list']): Column[] {
  return COLUMNS[list] ?? MIXED;
}
