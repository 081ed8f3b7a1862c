// Columns and editable fields that several record types have.

import { needsReview } from './bill-review.ts';
import type { EditableField, ExportColumn, ListColumn } from './record-type.ts';

type Column = ListColumn<unknown>;

export function titleColumn(label: Column['label']): Column {
  return { label, show: 'title', sort: 'title', class: 'wide' };
}

export const DATE_COLUMN: Column = {
  label: 'field_date',
  show: 'date',
  sort: 'date',
  class: 'date',
};

export const AMOUNT_COLUMN: Column = {
  label: 'field_amount',
  show: 'amount',
  sort: 'amount',
  class: 'number',
};

export const EDIT_NOTE: EditableField = { name: 'note', label: 'field_note', kind: 'long' };
export const EDIT_TITLE: EditableField = { name: 'title', label: 'field_title' };
export const EDIT_DAY_AND_AMOUNT: EditableField[] = [
  { name: 'date', label: 'field_date', kind: 'date', required: true },
  { name: 'amount', label: 'field_amount', kind: 'number' },
  { name: 'currency', label: 'field_currency', kind: 'currency' },
];

export const EXPORT_DATE: ExportColumn<unknown> = { label: 'field_date', value: 'date' };
export const EXPORT_REVIEW: ExportColumn<Record<string, unknown>> = {
  label: 'field_review',
  value: (body, format) => (needsReview(body) ? format.label('field_review') : undefined),
};
export const EXPORT_AMOUNT: ExportColumn<unknown>[] = [
  { label: 'field_amount', value: 'amount' },
  { label: 'field_currency', field: 'currency' },
];
