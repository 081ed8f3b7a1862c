import { instantAt } from '../model/dates.ts';
import { isPlainObject } from '../model/json.ts';
import { notice, Problem, problem } from '../model/notices.ts';
import { type DateRange, EVERYTHING, type Path } from './condition.ts';
import { compareToPeriod, isIsoDate } from './iso-dates.ts';
import type { Query, SortKey } from './query.ts';
import { Scanner, splitPath } from './scanner.ts';
import { parseTerms } from './terms.ts';

const BARE_ITEM = /[^\s,'"[\]{}]+/y;
/** As seconds this is the year 5138, and as milliseconds 1973. */
const FIRST_MILLISECONDS = 1e11;

/**
 * Reads the Locker API's parameters, and ignores any other. They must have been decoded with `+`
 * left as a plus. Throws `query_bad_parameter`, with the reason as its cause.
 */
export function parseQuery(params: Record<string, string | undefined>): Query {
  function read<Value>(name: string, parse: (text: string) => Value): Value | undefined {
    const text = params[name];
    try {
      return text === undefined ? undefined : parse(text);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      throw new Problem(notice('query_bad_parameter', { name }, error.notice));
    }
  }

  const terms = read('terms', parseTerms) ?? EVERYTHING;
  return {
    condition: terms.kind === 'count' ? terms.condition : terms,
    count: terms.kind === 'count',
    id: read('id', parseId),
    time: read('time', parseTime),
    subtypes: read('subtypes', parseSubtypes),
    sort: read('sort', parseSort) ?? [],
    offset: read('offset', parseInteger) ?? 0,
    limit: read('limit', parseInteger),
    fields: read('fields', parseFields),
  };
}

interface Item {
  text: string;
  position: number;
}

/** Items between commas. The brackets around them, and the quotes around each, are optional. */
function parseList(list: string): Item[] {
  const scanner = new Scanner(list);
  const bracketed = scanner.take('[');
  const items: Item[] = [];
  if (!scanner.atEnd && !scanner.peek(']')) {
    do {
      const { position } = scanner;
      const text = scanner.takeQuoted() ?? scanner.take(BARE_ITEM);
      if (!text) throw problem('query_expected_value', { position });
      items.push({ text, position });
    } while (scanner.take(','));
  }
  if (bracketed) scanner.close(']');
  scanner.end();
  return items;
}

function parseInteger(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw problem('query_bad_integer', { text });
  return Number(text);
}

function parseId(text: string): string {
  const scanner = new Scanner(text);
  const quoted = scanner.takeQuoted();
  const id = quoted ?? text;
  if (!id || (quoted && !scanner.atEnd)) throw problem('query_bad_id', { text });
  return id;
}

function parseSubtypes(text: string): string[] | undefined {
  const names = parseList(text).map((item) => item.text.toLowerCase());
  return names.length > 0 ? names : undefined;
}

function parseTime(text: string): DateRange | undefined {
  const [lower, upper, surplus] = parseList(text).map((item) => {
    const value = isIsoDate(item.text) ? item.text : instantOfEpoch(item.text);
    if (!value) throw problem('query_bad_time', { text });
    return { value, inclusive: true };
  });
  if (!lower) return undefined;
  if (surplus || (upper && compareToPeriod(upper.value)(lower.value) > 0)) {
    throw problem('query_bad_time', { text });
  }
  return { is: 'dates', lower, ...(upper && { upper }) };
}

function instantOfEpoch(digits: string): string | undefined {
  if (!/^\d+$/.test(digits)) return undefined;
  const count = Number(digits);
  return instantAt(count < FIRST_MILLISECONDS ? count * 1000 : count);
}

function parseSort(text: string): SortKey[] {
  const members = membersOf(text, 'query_bad_sort');
  if (!members) {
    return parseList(text).map((item) => ({
      path: splitPath(item.text.replace(/^[+-]/, ''), item.position),
      descending: item.text.startsWith('-'),
    }));
  }
  return members.map(([path, direction]) => {
    if (direction !== 1 && direction !== -1) throw problem('query_bad_sort', { text });
    return { path, descending: direction === -1 };
  });
}

function parseFields(text: string): Path[] | undefined {
  const members = membersOf(text, 'query_bad_fields');
  if (members?.some(([, wanted]) => wanted !== 1 && wanted !== true)) {
    throw problem('query_bad_fields', { text });
  }
  const paths =
    members?.map(([path]) => path) ??
    parseList(text).map((item) => splitPath(item.text, item.position));
  return paths.length > 0 ? paths : undefined;
}

/** Locker's own form is a JSON object, often in single quotes. Undefined for any other form. */
function membersOf(
  text: string,
  code: 'query_bad_sort' | 'query_bad_fields',
): [Path, unknown][] | undefined {
  if (!new Scanner(text).peek(/'?\{/y)) return undefined;
  try {
    const object: unknown = JSON.parse(text.trim().replace(/^'(.*)'$/s, '$1'));
    const members = isPlainObject(object) ? Object.entries(object) : [];
    return members.map(([name, value]) => [splitPath(name, 1), value]);
  } catch {
    throw problem(code, { text });
  }
}
