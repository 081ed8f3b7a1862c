import { isPlainObject, type Json } from '../model/json.ts';
import { problem } from '../model/notices.ts';
import { type Condition, join, type Path, type Test } from './condition.ts';

const MAX_DEPTH = 32;
const ENDS: Record<string, [end: 'lower' | 'upper', inclusive: boolean]> = {
  $gt: ['lower', false],
  $gte: ['lower', true],
  $lt: ['upper', false],
  $lte: ['upper', true],
};

/** A Mango selector with comparisons and logic. Text is compared as in `terms`, blind to case and accents. */
export function parseSelector(selector: Json, path: Path = [], depth = 0): Condition {
  if (depth > MAX_DEPTH) throw problem('bad_selector', { text: 'nesting' });
  if (!isPlainObject(selector)) return equals(path, selector);
  const inner = (given: Json, at: Path = path): Condition => parseSelector(given, at, depth + 1);
  const parts = Object.entries(selector).map(([name, value = null]): Condition => {
    if (!name.startsWith('$')) return inner(value, [...path, ...name.split('.')]);
    const each = (): Condition[] => {
      if (!Array.isArray(value)) throw problem('bad_selector', { text: name });
      return value.map((item) => inner(item));
    };
    switch (name) {
      case '$and':
        return join('all', each());
      case '$or':
      case '$in':
        return join('any', each());
      case '$nor':
      case '$nin':
        return not(join('any', each()));
      case '$eq':
        return equals(path, value);
      case '$ne':
      case '$not':
        return not(inner(value));
      case '$exists':
        return value ? field(path, { is: 'present' }) : not(field(path, { is: 'present' }));
      default:
        return comparison(path, name, value);
    }
  });
  return join('all', parts);
}

function field(path: Path, test: Test): Condition {
  return { kind: 'field', path, test };
}

function not(condition: Condition): Condition {
  return { kind: 'not', condition };
}

function equals(path: Path, value: Json): Condition {
  if (value === null) return not(field(path, { is: 'present' }));
  if (typeof value === 'object') throw problem('bad_selector', { text: path.join('.') });
  return field(
    path,
    typeof value === 'string' ? { is: 'text', text: value } : { is: 'exactly', value },
  );
}

function comparison(path: Path, operator: string, value: Json): Condition {
  const [end, inclusive] = (Object.hasOwn(ENDS, operator) && ENDS[operator]) || [];
  // Null sorts before all else, so this is how Mango says "has any value".
  if (operator === '$gt' && value === null) return field(path, { is: 'present' });
  if (end && typeof value === 'number')
    return field(path, { is: 'numbers', [end]: { value, inclusive } });
  if (end && typeof value === 'string')
    return field(path, { is: 'texts', [end]: { value, inclusive } });
  throw problem('bad_selector', { text: operator });
}
