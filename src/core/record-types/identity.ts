import { contact } from './contact.ts';
import { defineRecordType } from './record-type.ts';
import { EDIT_NOTE, titleColumn } from './shared-fields.ts';

/** The person's own name and address, as one site has them. The pages call it a profile. */
export const identity = defineRecordType({
  name: 'identity',
  version: 1,
  schema: (fields) =>
    fields.z.looseObject({ identifier: fields.line.min(1), contact: contact.schema(fields) }),
  indexes: ['identifier'],

  search: {},
  summary: () => ({}),
  cozy: {
    doctype: 'io.cozy.identities',
    isPushed: true,
    pushedFields: (b) => ({ source: 'connector', ...b }),
  },

  icon: 'M3 5h18v14H3zM9 12a2 2 0 1 0 0-4 2 2 0 0 0 0 4zM6 16c1-2 5-2 6 0M15 10h3M15 14h3',
  title: (b) => contact.title(b.contact) ?? b.identifier,
  detail: (b) => b.identifier,
  facts: (b, format) => contact.facts(b.contact, format),
  columns: [titleColumn('field_name'), { label: 'field_account', show: 'detail' }],
  editable: [EDIT_NOTE],
  export: { formats: ['csv', 'jsonl'] },
});
