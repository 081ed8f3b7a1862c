import { defineRecordType } from './record-type.ts';
import { EDIT_NOTE } from './shared-fields.ts';

interface Named {
  fullname?: string;
  name?: { givenName?: string; familyName?: string };
}

/** A program that stores a contact may give only the parts of its name. */
export function contactName({ fullname, name }: Named): string | undefined {
  return fullname ?? ([name?.givenName, name?.familyName].filter(Boolean).join(' ') || undefined);
}

function lines(values: (string | undefined)[] | undefined): string | undefined {
  return values?.filter(Boolean).join('\n');
}

export const contact = defineRecordType({
  name: 'contact',
  version: 1,
  schema: ({ z, line, text }) => {
    const labelled = { type: line.optional(), label: line.optional() };
    return z.looseObject({
      fullname: line.optional(),
      name: z.looseObject({ givenName: line.optional(), familyName: line.optional() }).optional(),
      email: z.array(z.looseObject({ address: line, ...labelled })).optional(),
      phone: z.array(z.looseObject({ number: line, ...labelled })).optional(),
      address: z
        .array(z.looseObject({ formattedAddress: line.optional(), ...labelled }))
        .optional(),
      company: line.optional(),
      jobTitle: line.optional(),
      birthday: line.optional(),
      note: text.optional(),
    });
  },
  indexes: ['fullname', 'company'],

  mergeKeys: ({ email = [], phone = [] }, { phoneEndings }) => [
    ...email
      .map(({ address }) => address.trim().toLowerCase())
      .filter((address) => /.@./.test(address))
      .map((address) => `email ${address}`),
    ...phoneEndings(phone.map(({ number }) => number)).map((ending) => `phone ${ending}`),
  ],
  erasureKeys(b, mergeKeys) {
    const letters = (contactName(b) ?? b.company ?? '').normalize('NFD').replace(/\p{M}/gu, '');
    const name = (letters.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).sort().join(' ');
    // Only a card with nothing better is known by its name, and only to another such card.
    if (mergeKeys.length === 0) return name ? [`contact ${name} ${b.birthday} ${b.company}`] : [];
    // Someone who shares an erased contact's number may well be someone else.
    return mergeKeys.map((key) => (key.startsWith('phone ') ? `${key} ${name}` : key));
  },

  search: { typeWords: 'contacts', boosted: ['fullname', 'name'], skipped: ['type'] },
  summary: (b) => ({ title: contactName(b) }),
  cozy: {
    doctype: 'io.cozy.contacts',
    isPushed: true,
    pushedFields(b) {
      const [fullname, address] = [contactName(b), b.email?.[0]?.address];
      const sortedBy = [b.name?.familyName, b.name?.givenName].join('') || fullname;
      return {
        displayName: fullname ?? address ?? b.company ?? b.phone?.[0]?.number,
        ...b,
        fullname,
        indexes: { byFamilyNameGivenNameEmailCozyUrl: [sortedBy, address].join('').toLowerCase() },
      };
    },
  },

  icon: 'M9 11a3.5 3.5 0 1 0 0-7 3.5 3.5 0 0 0 0 7zM3 20c0-8 12-8 12 0M16 5c3 1 3 5 0 6M18 14c2 1 3 3 3 6',
  isAlwaysListed: true,
  title: (b) => contactName(b) ?? b.company ?? b.email?.[0]?.address ?? b.phone?.[0]?.number,
  detail: (b) => b.email?.[0]?.address,
  facts: (b, format) => ({
    field_email: lines(b.email?.map(({ address }) => address)),
    field_phone: lines(b.phone?.map(({ number }) => number)),
    field_address: lines(b.address?.map(({ formattedAddress }) => formattedAddress)),
    field_company: b.company,
    field_job: b.jobTitle,
    field_birthday: b.birthday && format.birthday(b.birthday),
  }),
  editable: [
    { name: 'fullname', label: 'field_name' },
    { name: 'email', label: 'field_email', lines: 'address' },
    { name: 'phone', label: 'field_phone', lines: 'number' },
    { name: 'address', label: 'field_address', lines: 'formattedAddress' },
    { name: 'company', label: 'field_company' },
    { name: 'jobTitle', label: 'field_job' },
    EDIT_NOTE,
  ],
  export: {
    formats: ['vcf', 'csv', 'jsonl'],
    columns: [
      { label: 'field_name', value: 'title' },
      { label: 'field_email', field: 'email.address' },
      { label: 'field_phone', field: 'phone.number' },
      { label: 'field_address', field: 'address.formattedAddress' },
      { label: 'field_company', field: 'company' },
      { label: 'field_job', field: 'jobTitle' },
      { label: 'field_birthday', field: 'birthday' },
    ],
  },
});
