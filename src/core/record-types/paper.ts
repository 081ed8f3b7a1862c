import { defineRecordType, type Formatters } from './record-type.ts';
import { DATE_COLUMN, EDIT_NOTE, EDIT_TITLE, EXPORT_DATE, titleColumn } from './shared-fields.ts';

/** The kinds that this release knows, with their names. A `kind` may also be a source's own word. */
export const PAPER_KINDS = {
  payslip: 'paper_payslip',
  tax: 'paper_tax',
  contract: 'paper_contract',
  statement: 'paper_statement',
  certificate: 'paper_certificate',
  letter: 'paper_letter',
  other: 'paper_other',
} as const;

export type PaperKind = keyof typeof PAPER_KINDS;

/** Cozy's labels for contracts and statements each name a trade, which a kind does not tell. */
const QUALIFICATIONS = new Map([
  ['payslip', 'pay_sheet'],
  ['tax', 'other_tax_document'],
]);

function kindName({ kind = '' }: { kind?: string }, format: Formatters): string {
  return Object.hasOwn(PAPER_KINDS, kind) ? format.label(PAPER_KINDS[kind as PaperKind]) : kind;
}

/** A pay slip, a contract or a notice: a document that is no bill. */
export const paper = defineRecordType({
  name: 'paper',
  version: 1,
  schema: ({ z, line, day, file }) =>
    z.looseObject({
      title: line.min(1),
      date: day,
      issuer: line.optional(),
      kind: line.optional(),
      file: file.optional(),
      /** The site offers a file that has not been fetched yet. */
      filePending: z.literal(true).optional(),
    }),
  date: 'day',
  fileFields: ['file'],
  indexes: ['issuer', 'kind'],

  mergeKeys({ issuer = '', date, title }, { compact }) {
    const [from, name] = [compact(issuer), compact(title)];
    return from && name ? [`paper ${from} ${date} ${name}`] : [];
  },
  // Two letters of one day may have one title, and erasing the first must not keep out the second.
  erasureKeys: () => [],

  search: { typeWords: 'papers papiers', boosted: ['title', 'issuer'] },
  summary: (b) => ({ title: b.title, vendor: b.issuer }),
  cozy: {
    isPushed: true,
    describeFile: (b) => ({
      qualification: QUALIFICATIONS.get(b.kind ?? '') ?? 'other_administrative_document',
      issueDay: b.date,
      title: b.title,
    }),
  },

  icon: 'M8 7V3h12v14h-4M4 7h12v14H4zM7.5 12h5M7.5 16h5',
  title: (b) => b.title,
  detail: (b) => b.issuer,
  facts: (b, format) => ({
    field_issuer: b.issuer,
    field_kind: kindName(b, format),
    field_date: format.date(b.date),
  }),
  columns: [
    titleColumn('field_title'),
    { label: 'field_issuer', show: 'detail', sort: 'vendor', class: 'minor' },
    { label: 'field_kind', show: kindName, class: 'minor' },
    DATE_COLUMN,
    { label: 'field_document', class: 'minor' },
  ],
  editable: [
    { ...EDIT_TITLE, required: true },
    { name: 'issuer', label: 'field_issuer' },
    { name: 'kind', label: 'field_kind', choices: PAPER_KINDS },
    { name: 'date', label: 'field_date', kind: 'date', required: true },
    EDIT_NOTE,
  ],
  export: {
    formats: ['zip', 'csv', 'jsonl'],
    filePattern: '{vendor}/{date} {title}.pdf',
    columns: [
      EXPORT_DATE,
      { label: 'field_issuer', field: 'issuer' },
      { label: 'field_title', field: 'title' },
      { label: 'field_kind', value: kindName },
    ],
  },
});
