import { defineRecordType } from './record-type.ts';
import { DATE_COLUMN, EDIT_NOTE, EXPORT_DATE, titleColumn } from './shared-fields.ts';

/** A mail or a post. */
export const message = defineRecordType({
  name: 'message',
  version: 1,
  schema: ({ z, line, text, instant, file }) =>
    z.looseObject({
      subject: line,
      from: line.optional(),
      fromName: line.optional(),
      to: z.array(line),
      cc: z.array(line).optional(),
      date: instant.nullable(),
      text,
      messageId: line.optional(),
      tag: z.array(line).optional(),
      attachments: z
        .array(z.looseObject({ name: line, mime: line, size: z.int().nonnegative(), file }))
        .optional(),
      /** The message exactly as the server holds it. */
      original: file.optional(),
    }),
  date: 'instant',
  fileFields: ['original', 'attachments.file'],
  indexes: ['from', 'messageId'],

  mergeKeys({ messageId, date, subject }) {
    if (!messageId) return [];
    // Some mailers give every message one id, so the date or the subject has to agree too.
    const bySubject = `message ${messageId} ${subject.slice(0, 80)}`;
    return date ? [`message ${messageId} ${Date.parse(date)}`, bySubject] : [bySubject];
  },

  search: {
    typeWords: 'mails messages courriels',
    boosted: ['subject', 'fromName'],
    skipped: ['messageId'],
  },
  summary: (b) => ({ title: b.subject, vendor: b.fromName ?? b.from }),

  icon: 'M3 6h18v12H3zM3 7l9 6 9-6',
  isAlwaysListed: true,
  title: (b) => b.subject,
  detail: (b) => b.fromName ?? b.from,
  facts: (b, format) => ({
    field_from: b.fromName ? `${b.fromName} <${b.from ?? ''}>` : b.from,
    field_to: b.to.join(', '),
    field_cc: b.cc?.join(', '),
    field_date: format.date(b.date),
  }),
  columns: [
    titleColumn('field_subject'),
    { label: 'field_from', show: 'detail', sort: 'vendor', class: 'minor' },
    DATE_COLUMN,
  ],
  editable: [EDIT_NOTE],
  export: {
    formats: ['mbox', 'zip', 'csv', 'jsonl'],
    filePattern: '{date} {title}/{name}',
    columns: [
      EXPORT_DATE,
      { label: 'field_from', field: 'from' },
      { label: 'field_name', field: 'fromName' },
      { label: 'field_to', field: 'to' },
      { label: 'field_subject', field: 'subject' },
      { label: 'mail_content', field: 'text' },
      { label: 'attachments', field: 'attachments.name' },
    ],
  },
});
