import { fold } from '../model/text.ts';
import { type Condition, join, mapRange, type Path, type Range, type Test } from './condition.ts';
import { YEAR } from './iso-dates.ts';
import type { Literal } from './literals.ts';
import { INDEX } from './paths.ts';

export const FREE_TEXT_FIELDS: ReadonlySet<string> = new Set([
  'bio',
  'note',
  'subject',
  'text',
  'label',
  'title',
]);

/** Only a field's name tells the year 2026 from the number. */
const DATE_FIELD = /^(?:date|birthday)$|.(?:Date|At|_at)$/;

function nameOf(path: Path): string {
  return path.findLast((name) => !INDEX.test(name)) ?? '';
}

function kindAt(path: Path, { kind, text }: Literal): Literal['kind'] {
  return YEAR.test(text) && DATE_FIELD.test(nameOf(path)) ? 'date' : kind;
}

/** What `path:value` means. */
export function equality(path: Path, literal: Literal): Condition {
  const { text } = literal;
  const field = (test: Test): Condition => ({ kind: 'field', path, test });
  // Everything contains the empty text, which is not what `note:''` asks.
  const partial = FREE_TEXT_FIELDS.has(nameOf(path)) && fold(text) !== '';
  const asText = field({ is: partial ? 'containing' : 'text', text });
  switch (kindAt(path, literal)) {
    case 'null':
      return { kind: 'not', condition: field({ is: 'present' }) };
    case 'boolean':
      return field({ is: 'exactly', value: text === 'true' });
    case 'number':
      // References and postcodes look like numbers, and are stored as text.
      return join('any', [field({ is: 'exactly', value: Number(text) }), asText]);
    case 'date': {
      const end = { value: text, inclusive: true };
      return partial ? asText : field({ is: 'dates', lower: end, upper: end });
    }
    case 'text':
      return asText;
  }
}

/** What a comparison or a range means, unless its ends cannot be put in one order. */
export function comparison(path: Path, range: Range<Literal>): Condition | undefined {
  const kinds = [range.lower, range.upper].flatMap((end) => (end ? [kindAt(path, end.value)] : []));
  const field = (test: Test): Condition => ({ kind: 'field', path, test });
  const texts = mapRange(range, ({ text }) => text);
  if (kinds.every((kind) => kind === 'number')) {
    return field({ is: 'numbers', ...mapRange(texts, Number) });
  }
  if (kinds.every((kind) => kind === 'date')) return field({ is: 'dates', ...texts });
  if (kinds.every((kind) => kind === 'date' || kind === 'text')) {
    return field({ is: 'texts', ...texts });
  }
  return undefined;
}
