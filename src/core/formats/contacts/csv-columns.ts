import { CONTACT_LANGUAGES } from '../../languages/contacts/index.ts';
import { BANK_WORDS } from '../../languages/index.ts';
import type { ContactWords } from '../../languages/schema/contact-words.ts';
import { wordFinder } from '../../model/word-finder.ts';
import { wordPattern, wordsOf } from '../../model/word-patterns.ts';

type Field = keyof ContactWords['fields'];
type Part = Exclude<keyof ContactWords['parts'], 'home' | 'work'>;
export type Role = Field | Part | 'label' | 'formatted' | 'event' | 'relation' | 'messenger';

export interface ContactColumn {
  index: number;
  /** Undefined where the heading is not understood. */
  role?: Role;
  /** The columns of one address, or of a value and its label, have the same. */
  group: string;
  place?: 'home' | 'work';
}

/** In the order in which to look: "Mobile Phone" is no plain phone, nor "Country/Region" a region. */
// biome-ignore format: a list of words reads best in rows
const PARTS: Part[] = [
  'email', 'url', 'fax', 'mobile', 'phone', 'pobox', 'postcode', 'country', 'region', 'city', 'street',
];

/** Google numbers its lists, as in "Phone 2 - Label", in English whatever the account's language. */
const NUMBERED = /^((e ?mail|phone|address|website|event|relation|im) \d+) (.+)$/;
const NUMBERED_VALUES: Record<string, Role> = {
  email: 'email',
  phone: 'phone',
  website: 'url',
  event: 'event',
  relation: 'relation',
  im: 'messenger',
};

const MIN_KNOWN_SHARE = 0.5;
/** A sheet has no more. */
const MAX_COLUMNS = 16_384;

type Classifier = (heading: string) => Omit<ContactColumn, 'index'>;
let classifiers: Classifier[] | undefined;

/** A translation leaves some headings in English, so that is tried after it. */
function classifierOf(...languages: ContactWords[]): Classifier {
  const fields = languages.flatMap((words) =>
    Object.entries(words.fields).map(
      ([field, list]) => [field as Field, new RegExp(`^${wordPattern(list)}$`)] as const,
    ),
  );
  const finder = (part: keyof ContactWords['parts']): ((text: string) => boolean) =>
    wordFinder(...languages.map(({ parts }) => parts[part]));
  const parts = PARTS.map((part) => [part, finder(part)] as const);
  const [isHome, isWork] = [finder('home'), finder('work')];
  const partIn = (text: string): Part | undefined => parts.find(([, has]) => has(text))?.[0];

  return (heading) => {
    const words = wordsOf(heading);
    const [, group, list = '', rest = ''] = NUMBERED.exec(words) ?? [];
    if (group && /^(?:type|label)$/.test(rest)) return { role: 'label', group };
    if (group && rest === 'value') return { role: NUMBERED_VALUES[list.replace(' ', '')], group };
    if (group && list === 'address')
      return { role: rest === 'formatted' ? rest : partIn(rest), group };
    const place = isHome(heading) ? 'home' : isWork(heading) ? 'work' : undefined;
    const role = fields.find(([, whole]) => whole.test(words))?.[0] ?? partIn(heading);
    return { role, place, group: place ?? '' };
  };
}

/** What each column holds, in the language that explains the most headings. */
export function contactColumns(headings: string[]): ContactColumn[] {
  const [english] = CONTACT_LANGUAGES;
  classifiers ??= CONTACT_LANGUAGES.map((words) => classifierOf(...new Set([words, english])));
  const readings = classifiers.map((classify) =>
    headings.map(
      (heading, index): ContactColumn => ({ index, ...classify(heading.slice(0, 100)) }),
    ),
  );
  // Or else "Referred By" would be a town, as "by" is in Danish.
  const isEnglish = ['givenName', 'familyName'].every((wanted) =>
    readings[0]?.some(({ role }) => role === wanted),
  );
  const columns = readings
    .slice(0, isEnglish ? 1 : undefined)
    .reduce((best, one) => (known(one) > known(best) ? one : best));
  // The French Outlook has "Titre" twice: before the name, and for the job.
  const [, second] = columns.filter(({ role }) => role === 'namePrefix');
  if (second) second.role = 'jobTitle';
  return columns;
}

function known(columns: ContactColumn[]): number {
  return columns.filter(({ role }) => role).length;
}

const namesAmount = wordFinder(BANK_WORDS.money.amount, BANK_WORDS.money.balance);

/** A payment service's statement has names, addresses and phones too, but among other columns. */
export function isAddressBook(cells: string[]): boolean {
  const headings = cells.filter(Boolean);
  if (headings.length < 2 || headings.length > MAX_COLUMNS) return false;
  // A row of values has dates and sums, and is not worth building 16 languages' patterns for.
  if (headings.some((heading) => /\d\d\d|\d[.,/]\d/.test(heading) || namesAmount(heading)))
    return false;
  const columns = contactColumns(headings);
  const has = (...roles: Role[]): boolean =>
    columns.some(({ role }) => role && roles.includes(role));
  return (
    has('fullname', 'givenName', 'familyName') &&
    (has('email', 'phone', 'mobile') || (has('givenName') && has('familyName'))) &&
    known(columns) > headings.length * MIN_KNOWN_SHARE
  );
}
