import { defineRecordType } from './record-type.ts';
import { EDIT_NOTE, EDIT_TITLE } from './shared-fields.ts';

export const photo = defineRecordType({
  name: 'photo',
  version: 1,
  schema: ({ z, line, instant, file }) =>
    z.looseObject({
      title: line.optional(),
      date: instant.nullish(),
      file,
      tagged: z.array(line).optional(),
      event: line.optional(),
    }),
  date: 'instant',
  fileFields: ['file'],
  indexes: ['event'],

  search: { typeWords: 'photos', boosted: ['title'] },
  summary: (b) => ({ title: b.title }),

  icon: 'M3 5h18v14H3zM3 17l6-6 5 5 2-2 5 4M16 9h.01',
  title: (b) => b.title,
  detail: (b) => b.event,
  facts: (b, format) => ({
    field_date: format.date(b.date),
    field_event: b.event,
    field_tagged: b.tagged?.join(', '),
  }),
  editable: [EDIT_TITLE, EDIT_NOTE],
  export: { formats: ['zip', 'csv', 'jsonl'], filePattern: '{year}/{name}' },
});
