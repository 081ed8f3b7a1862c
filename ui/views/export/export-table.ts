import type { ArchiveClient } from '../../../src/core/client/archive-client.ts';
import { linkedRecords } from '../../../src/core/client/related-records.ts';
import type { CollectionRecord } from '../../../src/core/collections/records.ts';
import { isPlainObject, type Json, type JsonObject } from '../../../src/core/model/json.ts';
import type { MessageName } from '../../../src/core/model/locales.ts';
import { isPrimaryType } from '../../../src/core/model/service-types.ts';
import { knownFields } from '../../../src/core/record-types/bill-review.ts';
import type { ExportColumn } from '../../../src/core/record-types/record-type.ts';
import { recordType } from '../../../src/core/record-types/registry.ts';
import {
  EXPORT_AMOUNT,
  EXPORT_DATE,
  EXPORT_REVIEW,
} from '../../../src/core/record-types/shared-fields.ts';
import { summarise } from '../../../src/core/search/summary.ts';
import type { View } from '../../../src/core/search/view.ts';
import { say } from '../../components/format.ts';
import { detailOf, FORMATTERS, titleOf } from '../record-parts/presentation.ts';

export type Cell = string | number | null | undefined;
export type TableColumn = [
  label: MessageName,
  read: (record: CollectionRecord, archive: ArchiveClient) => Cell | Promise<Cell>,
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

type Read = TableColumn[1];

function linked(read: (other: CollectionRecord) => Cell): Read {
  return async (record, archive) =>
    (await linkedRecords(archive, record)).map(read).sort().join(', ');
}

const SHARED_VALUES = {
  title: titleOf,
  // An instant as the person's own clock showed it, in a form that spreadsheets take for a date.
  date: ({ body }) =>
    `${body.date}`.length > 10
      ? new Date(`${body.date}`).toLocaleString('sv')
      : cellOf(knownFields(body).date),
  amount: (record) => summarise(record)?.amount,
  'linked dates': linked(({ body }) => cellOf(body.date)),
  'linked titles': linked(titleOf),
} satisfies Record<string, Read>;

function tableColumn(column: ExportColumn<JsonObject>): TableColumn {
  if ('field' in column) {
    const [name = '', inner] = column.field.split('.');
    return [column.label, ({ body }) => cellOf(knownFields(body)[name], inner)];
  }
  const { label, value } = column;
  if (typeof value === 'string') return [label, SHARED_VALUES[value]];
  return [label, ({ body }) => cellOf(value(body, FORMATTERS))];
}

/** For several types together, and for a type that declares no columns. */
const MIXED: TableColumn[] = [
  ['field_kind', ({ type }) => say(`type_${type}`)],
  tableColumn(EXPORT_DATE),
  ['field_title', titleOf],
  ['field_details', detailOf],
  ...EXPORT_AMOUNT.map(tableColumn),
];

const TAGS_AND_NOTE = [
  tableColumn({ label: 'field_tags', field: 'tag' }),
  tableColumn({ label: 'field_note', field: 'note' }),
];

/** `files` is the column of a ZIP's index that names each record's files. */
export function tableOf(list: View['list'], files?: TableColumn): TableColumn[] {
  const { columns, laterColumns = [] } = isPrimaryType(list)
    ? recordType(list).export
    : { columns: undefined, laterColumns: [EXPORT_REVIEW] };
  return [
    ...(columns ? columns.map(tableColumn) : MIXED),
    ...TAGS_AND_NOTE,
    ...(files ? [files] : []),
    ...laterColumns.map(tableColumn),
  ];
}
