import { defineRecordType } from './record-type.ts';
import { DATE_COLUMN, EDIT_NOTE, EDIT_TITLE, EXPORT_DATE, titleColumn } from './shared-fields.ts';

/** A bookmark. */
export const link = defineRecordType({
  name: 'link',
  version: 1,
  schema: ({ z, line, url, instant }) =>
    z.looseObject({
      url,
      title: line.optional(),
      tag: z.array(line).optional(),
      date: instant.nullish(),
    }),
  date: 'instant',
  indexes: ['url'],

  mergeKeys: (b, normalise) => [`link ${normalise.url(b.url)}`],

  search: { typeWords: 'links bookmarks liens', boosted: ['title'] },
  summary: (b) => ({ title: b.title }),

  icon: 'M10 14l4-4M11 7l2-2a4 4 0 0 1 6 6l-2 2M13 17l-2 2a4 4 0 0 1-6-6l2-2',
  title: (b) => b.title || b.url,
  detail: (b) => b.url,
  facts: (b, format) => ({ field_date: format.date(b.date) }),
  columns: [
    titleColumn('field_title'),
    { label: 'field_url', show: 'detail', class: 'minor' },
    DATE_COLUMN,
  ],
  editable: [EDIT_TITLE, { name: 'url', label: 'field_url', required: true }, EDIT_NOTE],
  export: {
    formats: ['csv', 'jsonl'],
    columns: [
      EXPORT_DATE,
      { label: 'field_title', field: 'title' },
      { label: 'field_url', field: 'url' },
    ],
  },
});
