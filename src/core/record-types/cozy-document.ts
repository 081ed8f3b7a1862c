import { defineRecordType } from './record-type.ts';

export const DOCTYPE = /^[a-z\d_]+(?:\.[a-z\d_]+)+$/;
/** With a hash of any client's making. */
export const COZY_REV = /^[1-9]\d{0,8}-[\w-]{1,64}$/;
/** No database's text column takes a NUL or half a character. */
export const COZY_ID = /^(?:_design\/|(?!_))[^\0\p{Cs}]{1,256}$/u;

/**
 * One revision of a document that a Cozy client wrote to a locker. It is logged and synced as the
 * other types are, but never listed.
 */
export const cozyDocument = defineRecordType({
  name: 'document',
  version: 1,
  schema: ({ z, recordId }) =>
    z.object({
      doctype: z.string().max(100).regex(DOCTYPE),
      id: z.string().regex(COZY_ID),
      /** This revision, then its ancestors as far as the first that was known. */
      revs: z.array(z.string().regex(COZY_REV)).min(1),
      deleted: z.literal(true).optional(),
      fields: z.looseObject({}),
      /** The collection record that stands for it in Garner. */
      record: recordId.optional(),
    }),
  indexes: ['doctype'],

  search: {},
  summary: (b) => ({ title: b.id }),

  icon: 'M6 3h12v18H6zM9 8h6M9 12h6',
  title: (b) => b.id,
  detail: (b) => b.doctype,
  facts: () => ({}),
  editable: [],
  export: { formats: [] },
});
