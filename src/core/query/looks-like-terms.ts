import { DATA_MAPS } from '../model/data-maps.ts';
import { FREE_TEXT_FIELDS } from './term-conditions.ts';
import { FIELD } from './terms.ts';

const KNOWN_FIELDS: ReadonlySet<string> = new Set([
  ...FREE_TEXT_FIELDS,
  ...Object.values(DATA_MAPS).flatMap(({ schema }) => Object.keys(schema.shape)),
]);

const COUNTING = /^[\s[]*COUNT\(/;
// A name that starts with a digit is far more often a time of day or a score.
const FIRST_TERM = new RegExp(
  `^(?<opening>[\\s[(]*)(?<quote>['"]?)(?!\\d)(?<name>${FIELD.source})\\k<quote>\\s*(?::|(?=!=))`,
  'u',
);
const VALUE = /^\s*(?:['"]|!=|(?:true|false|null|-?\d[\d.:TZ+-]*)(?:$|[\s,)\]!]))/;
const COMPARED_NUMBER = /^\s*-?\d[\d.-]*[+-]\.?(?:$|[\s,)\]])/;

/**
 * Whether a search is meant as terms, well formed or not. Only the start is judged, so that a
 * mistake further on gets its message instead of an empty search for words.
 */
export function looksLikeTerms(text: string): boolean {
  if (COUNTING.test(text)) return true;
  const match = FIRST_TERM.exec(text);
  if (!match) return false;
  const { opening = '', name = '' } = match.groups ?? {};
  const rest = text.slice(match[0].length);
  const known = KNOWN_FIELDS.has(name.split('.', 1)[0] ?? '');
  // Prose has a space after its colon, as in `re: "lunch"`, so that takes a second sign.
  if (/^\s/.test(rest)) {
    return COMPARED_NUMBER.test(rest) || ((known || opening.includes('[')) && VALUE.test(rest));
  }
  return known ? !rest.startsWith('/') : VALUE.test(rest);
}
