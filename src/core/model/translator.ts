import type { Notice } from './notices.ts';

type Params = Record<string, string | number>;

/** Turns message names and notices into one language's sentences. */
export interface Translator<Name extends string = string> {
  /** Fills `{name}` from `params`. With a `count`, `<name>_one` is used where it is singular. */
  say(name: Name, params?: Params): string;
  explain(notice: Notice): string;
}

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

  return { say, explain };
}
