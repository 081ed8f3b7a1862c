import type { WordList } from './word-list.ts';

/** The headings of an address book's table, as Outlook and Thunderbird translate them. */
export interface ContactWords {
  /** Each is a whole heading. */
  fields: Record<
    | 'fullname'
    | 'namePrefix'
    | 'givenName'
    | 'additionalName'
    | 'familyName'
    | 'nameSuffix'
    | 'nickname'
    | 'company'
    | 'department'
    | 'jobTitle'
    | 'birthday'
    | 'anniversary'
    | 'spouse'
    | 'note'
    | 'tags'
    /** Filled in by the program for everyone, such as a priority of "Normal". */
    | 'unused',
    WordList
  >;
  /** Each is part of a heading, beside a place or a number, as in "Business Phone 2". */
  parts: Record<
    | 'email'
    | 'url'
    | 'fax'
    | 'mobile'
    | 'phone'
    | 'pobox'
    | 'postcode'
    | 'country'
    | 'region'
    | 'city'
    | 'street'
    | 'home'
    | 'work',
    WordList
  >;
}
