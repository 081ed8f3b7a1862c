import type { Notice } from './notices.ts';
import type { CountedKind, Counts, Run } from './runs.ts';
import { PRIMARY_TYPES } from './service-types.ts';

type Params = Record<string, string | number>;

/** Turns message names and notices into one language's sentences. */
export interface Translator<Name extends string = string> {
  /** Fills `{name}` from `params`. With a `count`, `<name>_one` is used where it is singular. */
  say(name: Name, params?: Params): string;
  explain(notice: Notice): string;
  /** Such as "12 new bills, 12 PDFs". */
  result(run: Pick<Run, 'createdByKind' | 'updated' | 'removed'>): string;
}

/** Files come last, as they mostly belong to the others. A profile is named only if it is alone. */
const COUNTED: CountedKind[] = [
  ...PRIMARY_TYPES.filter((type) => type !== 'file' && type !== 'identity'),
  'pdf',
  'file',
];

export function createTranslator<Name extends string>(
  locale: string,
  lookUp: (name: string) => string | undefined,
): Translator<Name> {
  const plurals = new Intl.PluralRules(locale);
  const numbers = new Intl.NumberFormat(locale);

  function say(name: string, params: Params = {}): string {
    const singular = typeof params.count === 'number' && plurals.select(params.count) === 'one';
    const template = (singular && lookUp(`${name}_one`)) || lookUp(name) || name;
    return template.replace(/\{(\w+)\}/g, (_, key: string) => {
      const value = params[key] ?? '';
      return typeof value === 'number' ? numbers.format(value) : value;
    });
  }

  function explain({ code, params, cause }: Notice): string {
    const sentence = say(`notice_${code}`, params);
    return cause ? `${sentence} ${explain(cause)}` : sentence;
  }

  function counted(counts: Counts, kinds: CountedKind[]): string[] {
    return kinds.flatMap((kind) => {
      const count = counts[kind];
      return count ? [say(`new_${kind}`, { count })] : [];
    });
  }

  function result({
    createdByKind,
    updated,
    removed,
  }: Pick<Run, 'createdByKind' | 'updated' | 'removed'>): string {
    const main = counted(createdByKind, COUNTED);
    const parts = main.length > 0 ? main : counted(createdByKind, ['identity']);
    if (updated > 0) parts.push(say('result_updated', { count: updated }));
    if (removed) parts.push(say('result_removed', { count: removed }));
    return parts.join(', ') || say('result_nothing');
  }

  return { say, explain, result };
}
