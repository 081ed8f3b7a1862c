import type { ArchiveClient } from '../../../src/core/client/archive-client.ts';
import { linkedRecords } from '../../../src/core/client/related-records.ts';
import type { Composed } from '../../../src/core/collections/records.ts';
import type { Body } from '../../../src/core/model/data-maps.ts';
import { isPlainObject, type Json } from '../../../src/core/model/json.ts';
import type { MessageName } from '../../../src/core/model/locales.ts';
import { summarise } from '../../../src/core/search/summary.ts';
import type { View } from '../../../src/core/search/view.ts';
import { say } from '../../components/format.ts';
import { detailOf, titleOf } from '../types/presentation.ts';

export type Cell = string | number | null | undefined;
export type TableColumn = [
  label: MessageName,
  read: (record: Composed, archive: ArchiveClient) => Cell | Promise<Cell>,
];

/** A spreadsheet holds no more in one cell. */
const MAX_CELL = 32_000;

function cellOf(value: Json | undefined, inner?: string): Cell {
  if (Array.isArray(value))
    return value
      .map((item) => cellOf(item, inner))
      .filter(Boolean)
      .join(', ');
  if (isPlainObject(value)) return inner && cellOf(value[inner]);
  return typeof value === 'number' ? value : `${value ?? ''}`.slice(0, MAX_CELL);
}

function field(label: MessageName, name: string, inner?: string): TableColumn {
  return [label, ({ body }) => cellOf(body[name], inner)];
}

/** An instant as the person's own clock showed it, in a form that spreadsheets take for a date. */
const date: TableColumn = [
  'field_date',
  ({ body }) =>
    `${body.date}`.length > 10 ? new Date(`${body.date}`).toLocaleString('sv') : cellOf(body.date),
];
const money: TableColumn[] = [
  ['field_amount', (record) => summarise(record)?.amount],
  field('field_currency', 'currency'),
];
/** Names often have commas of their own. */
const items: TableColumn = [
  'field_items',
  ({ body }) =>
    cellOf(
      (body as Body<'bill'>).items
        ?.map(({ name, quantity }) => (quantity && quantity !== 1 ? `${quantity} × ${name}` : name))
        .join(' | '),
    ),
];
const own: TableColumn[] = [field('field_tags', 'tag'), field('field_note', 'note')];

function linked(label: MessageName, read: (other: Composed) => Cell): TableColumn {
  return [
    label,
    async (record, archive) => (await linkedRecords(archive, record)).map(read).sort().join(', '),
  ];
}

const COLUMNS: Partial<Record<View['list'], TableColumn[]>> = {
  bill: [
    date,
    field('field_vendor', 'vendor'),
    field('field_reference', 'vendorRef'),
    field('field_title', 'title'),
    ...money,
    field('field_refunded', 'refunded'),
    field('field_status', 'status'),
    linked('field_paid', ({ body }) => cellOf(body.date)),
    items,
    ...own,
  ],
  transaction: [
    date,
    field('field_label', 'label'),
    ...money,
    field('field_account', 'account'),
    linked('field_bill', titleOf),
    ...own,
  ],
  message: [
    date,
    field('field_from', 'from'),
    field('field_name', 'fromName'),
    field('field_to', 'to'),
    field('field_subject', 'subject'),
    field('mail_content', 'text'),
    field('attachments', 'attachments', 'name'),
    ...own,
  ],
  contact: [
    ['field_name', titleOf],
    field('field_email', 'email', 'address'),
    field('field_phone', 'phone', 'number'),
    field('field_address', 'address', 'formattedAddress'),
    field('field_company', 'company'),
    field('field_job', 'jobTitle'),
    field('field_birthday', 'birthday'),
    ...own,
  ],
  link: [date, field('field_title', 'title'), field('field_url', 'url'), ...own],
  file: [
    field('field_name', 'name'),
    field('field_kind', 'mime'),
    field('field_size', 'size'),
    ...own,
  ],
};

const MIXED: TableColumn[] = [
  ['field_kind', ({ type }) => say(`type_${type}`)],
  date,
  ['field_title', titleOf],
  ['field_details', detailOf],
  ...money,
  ...own,
];

export function tableOf(list: View['list']): TableColumn[] {
  return COLUMNS[list] ?? MIXED;
}
