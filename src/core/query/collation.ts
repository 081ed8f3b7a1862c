// CouchDB's order of JSON values, as keys of plain ASCII: comparing two keys by code unit, as any
// database index does, compares their values.

import type { Json, JsonObject } from '../model/json.ts';
import type { Path } from './condition.ts';
import { valueAt } from './paths.ts';

/** Lower than all else in a key, so that a text or a list comes before those that go on from it. */
const END = '!';
/** Higher than the start of any key. */
export const BEYOND = '~';

/** The Unicode Collation Algorithm's order of ASCII, in which U+0080 stands for all other symbols. */
const ASCII = '\t\n\r _-,;:!?.\'"()[]{}@*/\\&#%`^+<=>|~$\u00800123456789abcdefghijklmnopqrstuvwxyz';
const WEIGHTS = new Map(
  [...ASCII].map((character, at) => [character, String.fromCharCode(0x24 + at)]),
);
const OTHER_SYMBOL = WEIGHTS.get('\u0080');
WEIGHTS.delete('\u0080');
/** Its order of accents. The stroke of ø and ł is among them. */
const ACCENTS =
  '\u0301\u0300\u0306\u0302\u030c\u030a\u0308\u030b\u0303\u0307\u0338\u0327\u0328\u0304\u0335';
const EXPANSIONS: Record<string, string> = {
  ß: 's\u036fs',
  æ: 'a\u036fe',
  œ: 'o\u036fe',
  ø: 'o\u0338',
  ł: 'l\u0335',
  đ: 'd\u0335',
};

const SYMBOL = /[\p{P}\p{S}\p{Z}\p{Cc}\p{Cf}]/u;

/** Queries end a range of texts with U+FFF0 or U+FFFF, so those come after everything. */
function codeOf(character: string): string {
  const code = character.codePointAt(0) as number;
  return (code >= 0xfff0 && code <= 0xffff ? code + 0x110000 : code).toString(36).padStart(4, '0');
}

/** Letters first, then their accents, then their case, with small letters before capitals. */
function textKey(text: string): string {
  let [letters, accents, cases] = ['', '', ''];
  for (const written of text.normalize('NFD')) {
    const lower = written.toLowerCase();
    const small = lower.toUpperCase() === written || written === 'ẞ' ? lower : written;
    for (const character of EXPANSIONS[small] ?? small) {
      const weight = WEIGHTS.get(character);
      if (!weight && /[\u0300-\u036f]/.test(character)) {
        const known = ACCENTS.indexOf(character);
        accents += known < 0 ? `~${codeOf(character)}` : String.fromCharCode(0x24 + known);
        continue;
      }
      letters += weight ?? (SYMBOL.test(character) ? OTHER_SYMBOL : '~') + codeOf(character);
      accents += '#';
      cases += small === written ? '#' : '$';
    }
  }
  return [letters, trimmed(accents), trimmed(cases), ''].join(END);
}

function trimmed(weights: string): string {
  let end = weights.length;
  while (weights[end - 1] === '#') end--;
  return weights.slice(0, end);
}

const double = new DataView(new ArrayBuffer(8));

function numberKey(number: number): string {
  double.setFloat64(0, number === 0 ? 0 : number);
  const bits = double.getBigUint64(0);
  const ordered = number < 0 ? BigInt.asUintN(64, ~bits) : bits | (1n << 63n);
  return ordered.toString(16).padStart(16, '0');
}

/** No value, null, false, true, numbers, texts, lists, objects. No key is the start of another. */
export function collationKey(value: Json | undefined): string {
  if (value === undefined) return '0';
  if (value === null) return '1';
  if (typeof value === 'boolean') return value ? '3' : '2';
  if (typeof value === 'number') return `4${numberKey(value)}`;
  if (typeof value === 'string') return `5${textKey(value)}`;
  if (Array.isArray(value)) return `6${value.map(collationKey).join('')}${END}`;
  const names = Object.keys(value).sort();
  return `7${names.map((name) => collationKey(name) + collationKey(value[name])).join('')}${END}`;
}

/** The keys of several fields, one after another. */
export function sortKey(document: JsonObject, paths: readonly Path[]): string {
  return paths.map((path) => collationKey(valueAt(document, path))).join('');
}
