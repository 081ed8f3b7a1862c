import { defineRecordType } from './record-type.ts';
import { titleColumn } from './shared-fields.ts';

/** A file's name and description. Its bytes are stored apart, by their SHA-256. */
export const file = defineRecordType({
  name: 'file',
  version: 1,
  schema: ({ z, line, sha256 }) =>
    z.looseObject({
      name: line.min(1),
      mime: line,
      size: z.int().nonnegative(),
      sha256,
      metadata: z.looseObject({}).optional(),
    }),
  indexes: ['name', 'sha256'],

  search: { boosted: ['name'], skipped: ['sha256', 'size', 'mime'] },
  summary: (b) => ({ title: b.name }),
  cozy: {
    doctype: 'io.cozy.files',
    isPushed: true,
    fromCozy(fields) {
      const { name, restore_name, mime, size, sha256, metadata, tags = fields.tag } = fields;
      const tag = Array.isArray(tags) && tags.length > 0 ? tags : undefined;
      return { name: restore_name ?? name, mime, size: Number(size), sha256, metadata, tag };
    },
  },

  icon: 'M6 3h8l5 5v13H6zM14 3v5h5',
  isAlwaysListed: true,
  title: (b) => b.name,
  detail: (b, format) => format.size(b.size),
  facts: (b, format) => ({ field_kind: `${format.kind(b.mime)} (${b.mime})` }),
  columns: [
    titleColumn('field_name'),
    { label: 'field_kind', show: (b, format) => format.kind(b.mime), class: 'minor' },
    { label: 'field_size', show: 'detail', class: 'number' },
  ],
  editable: [{ name: 'name', label: 'field_name', kind: 'file name', required: true }],
  export: {
    formats: ['zip', 'csv', 'jsonl'],
    columns: [
      { label: 'field_name', field: 'name' },
      { label: 'field_kind', field: 'mime' },
      { label: 'field_size', field: 'size' },
    ],
  },
});
