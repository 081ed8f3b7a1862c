import { currenciesOf } from '../../model/currencies.ts';
import { monthNumber } from '../../model/month-names.ts';
import { VENDORS } from '../../vendors/directory.ts';
import { isLegalForm, isUnspaced, kindOf, spelledWords, withoutLegalForm } from './words.ts';

/** A vendor's name, taken apart. */
export interface VendorName {
  words: string[];
  /** The words that few other names have. Where there are none, it takes all to tell the name. */
  own: string[];
  /** Shared by the spellings and products of one vendor, whose bills are matched together. */
  family: string;
  /** A label that may name it has one of these among its `labelKeys`. */
  keys: string[];
  /** Its first word is known to name a company by itself, or is an acronym. */
  isBrand: boolean;
}

export interface NameMatch {
  /** Otherwise it is a likeness, which is good only for a suggestion. */
  isSure: boolean;
  /** How many telling letters were found: "UBER EATS" names Uber Eats better than Uber. */
  letters: number;
  /** No word that says anything is missing. */
  isWhole: boolean;
  /** The label's words that were taken for the name, with any other name's word on each side. */
  spelling: string;
  /** It rests on one word, and another name's word stands beside that. */
  isOneWord: boolean;
}

const KEY_LENGTH = 4;
/** A shorter piece of a name turns up in other words by chance. */
const MIN_PIECE = 5;
/** A longer one does not, whatever follows it. */
const LONG_PIECE = 8;
const CONTRACTION = /^[a-z][b-df-hj-np-tv-z]{3,}$/;

export function vendorNameOf(vendor: string): VendorName {
  const host = /^(?:www\.)?(\S{2,}?)(?:\.[a-z]{2,3})+(?= |,|$)/i;
  const spaced = vendor.replace(host, '$1').replace(/^([A-Z]{3,})(?=[a-z]{3})/, '$1 ');
  const bare = spelledWords(withoutLegalForm(spaced));
  const words = bare.length > 0 ? bare : spelledWords(vendor);
  const telling = words.filter((word) => kindOf(word) === 'own' && !/^[a-z]$/.test(word));
  const own = telling.length > 0 ? telling : words;
  const [first = ''] = own;
  const starts = [...own, words.join(''), own.join(''), ...initialsOf(words)];
  return {
    words,
    own,
    isBrand: words[0] === first && (brands().has(first) || /^[A-Z]{3,} .*[a-z]/.test(spaced)),
    family: [first, ...own.filter((word) => /^\d+$/.test(word))].join(' '),
    keys: [...new Set([...starts.filter(Boolean).map(keyOf), contractionKey(first)])],
  };
}

export function keyOf(word: string): string {
  return word.slice(0, isUnspaced(word) ? 2 : KEY_LENGTH);
}

export function labelKeys(words: string[]): string[] {
  return words.flatMap((word, index) => {
    if (isUnspaced(word)) return [...word].map((_, at) => word.slice(at, at + 2));
    const keys = [word, word.replace(/(?<=\D)\d+$/, '')];
    if (word.length < KEY_LENGTH) keys.push(words.slice(index, index + KEY_LENGTH).join(''));
    return [...keys.map(keyOf), ...(CONTRACTION.test(word) ? [contractionKey(word)] : [])];
  });
}

/** What stays the same in a label from one payment to the next. Empty if that names nobody. */
export function statementNameOf(words: string[]): string {
  const lasting = words.filter(
    (word) =>
      word.length > 1 && !/\d/.test(word) && kindOf(word) !== 'banking' && !monthNumber(word),
  );
  return lasting.some((word) => kindOf(word) !== 'filler') ? lasting.join(' ') : '';
}

/** How well a label's words name a vendor, if at all. */
export function matchName(name: VendorName, label: string[]): NameMatch | undefined {
  const { words, own } = name;
  const [first] = own;
  if (first === undefined) return undefined;
  const places = new Map(words.map((word) => [word, placeOf(word, label)]));
  const isFound = (word: string): boolean => (places.get(word) ?? -1) >= 0;
  const result = (isSure: boolean, some: string[], at: number[]): NameMatch => {
    const [start, end] = [Math.min(...at), Math.max(...at)];
    const beside = [label[start - 1], label[end + 1]].filter((word) => isOtherName(word, name));
    return {
      isSure,
      isWhole: words.every((word) => some.includes(word) || kindOf(word) === 'filler'),
      letters: some.filter((word) => own.includes(word) || kindOf(word) !== 'filler').join('')
        .length,
      spelling: [label[start]?.replace(/\d+$/, ''), ...beside].join(' '),
      isOneWord: some.length === 1 && beside.length > 0,
    };
  };
  const placesOf = (some: string[]): number[] => some.map((word) => places.get(word) ?? 0);

  if (words.every(isFound)) return result(true, words, placesOf(words));
  for (const some of own.every(isFound) ? [words] : [words, own]) {
    const at = placeRunTogether(some, label);
    if (at >= 0) return result(true, some, [at]);
  }

  const found = own.filter((word) => isFound(word) && kindOf(word) === 'own');
  if (found.length > 0)
    return result(
      isEnough(name, found, label, placesOf(found), isFound),
      words.filter(isFound),
      placesOf(found),
    );

  const contracted = label.findIndex((word) => isContractionOf(word, first));
  if (contracted >= 0) return result(name.isBrand, [first], [contracted]);
  const initials = initialsOf(words).find((it) => label.includes(it) && kindOf(it) === 'own');
  if (initials) return result(initials.length > 2, [initials], [label.indexOf(initials)]);
  const alike = label.findIndex((word) => keyOf(word) === keyOf(first) && kindOf(word) === 'own');
  return alike >= 0 ? result(false, [], [alike]) : undefined;
}

/** Whether the part of a name that a label has, at these places, leaves no doubt. */
function isEnough(
  name: VendorName,
  found: string[],
  label: string[],
  at: number[],
  isFound: (word: string) => boolean,
): boolean {
  const [first = ''] = name.own;
  const [before, after] = [label[Math.min(...at) - 1], label[Math.max(...at) + 1]];
  const missing = name.words.filter((word) => !isFound(word));
  const isOtherTrade = (word = ''): boolean => isOtherName(word, name) && kindOf(word) === 'trades';
  const lacksTrade = missing.some((word) => kindOf(word) === 'trades');
  // "BÄCKEREI MÜLLER" is not Müller Bau.
  if (lacksTrade && [before, after].some(isOtherTrade)) return false;
  if (found.length > 1) return found.length === name.own.length || isFound(first);
  if (!isFound(first) || missing.some((word) => /^\d+$/.test(word))) return false;
  if ((name.isBrand && !lacksTrade) || missing.every((word) => kindOf(word) === 'filler'))
    return true;
  // One word may be a town, as in "TESCO LEEDS", or start another name, as in "JAN NOWAK".
  const around = [...label.slice(0, Math.min(...at)), after];
  return first.length > 2 && !around.some((word) => isOtherName(word, name));
}

function isOtherName(word: string | undefined, { words }: VendorName): boolean {
  return (
    word !== undefined &&
    /^\D{3,}$/.test(word) &&
    ['own', 'trades'].includes(kindOf(word)) &&
    !words.some((known) => known.startsWith(word) || isContractionOf(word, known)) &&
    !isLegalForm(word) &&
    !(word.length === 3 && currenciesOf(word.toUpperCase()).length > 0)
  );
}

/** Banks cut words short, and glue numbers to them. */
function placeOf(word: string, label: string[]): number {
  if (isUnspaced(word) && word.length > 1 && label.join('').includes(word))
    return Math.max(
      0,
      label.findIndex((other) => other.includes(word)),
    );
  return label.findIndex((other, at) => {
    if (other.startsWith(word))
      return (
        other === word || (/\D$/.test(word) && word.length > 2 && isTail(other.slice(word.length)))
      );
    if (isUnspaced(other)) return other.length >= KEY_LENGTH && word.startsWith(other);
    if (other.length < MIN_PIECE || !word.startsWith(other) || kindOf(other) !== 'own')
      return false;
    // "MICRO CENTER" was not cut from Microsoft.
    return other.length >= LONG_PIECE || !/^\D{3,}$/.test(label[at + 1] ?? '');
  });
}

/** Whether what is glued to a name leaves it that name. */
function isTail(rest: string): boolean {
  const letters = rest.replace(/\d.*/, '');
  return (
    letters === '' || (letters.length > 2 && (kindOf(letters) !== 'own' || isLegalForm(letters)))
  );
}

/** Where a label has the name with other spaces, or cut short after more than its first word. */
function placeRunTogether(words: string[], label: string[]): number {
  const name = words.join('');
  const enough = Math.max((words[0]?.length ?? 0) + 3, LONG_PIECE);
  return label.findIndex((_, start) => {
    let joined = '';
    for (let index = start; index < label.length; index++) {
      const longer = joined + label[index];
      if (longer.startsWith(name)) {
        const rest = longer.slice(name.length);
        if (/\d$/.test(name)) return rest === '';
        return isTail(rest) || name.length >= LONG_PIECE - (rest.length === 2 ? 1 : 0);
      }
      if (!name.startsWith(longer)) break;
      joined = longer;
    }
    if (joined.length < enough || /\d$/.test(joined)) return false;
    return !words.some((__, count) => words.slice(0, count).join('') === joined);
  });
}

function contractionKey(word: string): string {
  return `${word[0]}…${word.at(-1)}`;
}

/** As "AMZN" is of "Amazon", and "MSFT" of "Microsoft". */
function isContractionOf(short: string, word: string): boolean {
  if (contractionKey(short) !== contractionKey(word) || !CONTRACTION.test(short)) return false;
  let at = 0;
  for (const letter of word) if (letter === short[at]) at++;
  return at === short.length;
}

/** With and without the little words, as "EDF" has and "SNCF" has not. */
function initialsOf(words: string[]): string[] {
  if (words.length < 2 || words.some(isUnspaced)) return [];
  return [words, words.filter((word) => word.length > 3), words.slice(0, 3)]
    .map((some) => some.map((word) => word[0]).join(''))
    .filter((initials) => initials.length > 1);
}

let knownBrands: Set<string> | undefined;

/** The words that are a whole name or a domain in the vendor directory. */
function brands(): Set<string> {
  knownBrands ??= new Set(
    VENDORS.flatMap(({ name, domains }) => [
      name,
      ...domains.map((it) => /([^.]+)(?:\.com?)?\.[^.]+$/.exec(it)?.[1] ?? ''),
    ])
      .map((name) => spelledWords(name).join(' '))
      .filter((name) => kindOf(name) === 'own'),
  );
  return knownBrands;
}
