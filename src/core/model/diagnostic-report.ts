// A report on a run that a person can share: what happened, and nothing of whom or what it was about.

import type { Notice } from './notices.ts';
import type { Recipe } from './recipes.ts';
import type { Run } from './runs.ts';

export interface Setting {
  garner: string;
  browser: string;
  connectorVersion?: number;
  recipe?: Recipe;
  /** A site's name can be personal, as that of a family's own server is. */
  namesSite: boolean;
}

/** Texts of which only the form is kept, which is what a parser stumbles over. */
const BY_FORM = new Set(['text']);
/** What a connector calls a part of a page: a selector, or a few plain words. */
const CODE_WORDS =
  /^(?:[.#[][\w\s.#,:()[\]="^*>-]+|[a-z]+[.#[][\w.#[\]="^*-]+|account (?:name|page)|next page|JSON|vCard)$/;

function formOf(text: string): string {
  return text.slice(0, 40).replace(/\p{L}/gu, 'a').replace(/\p{N}/gu, '9');
}

function printed({ code, params, cause }: Notice): string {
  const shown = Object.entries(params).flatMap(([name, value]) => {
    if (typeof value === 'number') return `${name}=${value}`;
    if (name === 'what' && CODE_WORDS.test(value)) return `what="${value.replace(/\d/g, '9')}"`;
    return BY_FORM.has(name) && code !== 'note' ? `${name}="${formOf(value)}"` : [];
  });
  return [code, ...shown, ...(cause ? [`<- ${printed(cause)}`] : [])].join(' ');
}

export function diagnosticReport(
  run: Run,
  { garner, browser, connectorVersion, recipe, namesSite }: Setting,
): string {
  const started = Date.parse(run.startedAt);
  const at = (time: string): string => `${((Date.parse(time) - started) / 1000).toFixed(1)} s`;
  // An id or a class may have a customer's number in it.
  const lists = recipe?.lists.map((list) => JSON.stringify(list).replace(/\d{3,}/g, formOf));
  return [
    `Garner ${garner} in ${browser}`,
    `Connector: ${run.connector}, version ${connectorVersion ?? 'unknown'}`,
    ...(namesSite ? [`Site: ${run.site}`] : []),
    `Result: ${run.status}, ${run.full ? 'full' : 'quick'} sync, after ${at(run.endedAt ?? run.startedAt)}`,
    `Items: ${run.done} dealt with of ${run.expected ?? 'unknown'}; ${run.created} created, ${run.updated} updated`,
    ...(lists ? ['', 'Recipe:', ...lists] : []),
    '',
    'Problems:',
    ...run.problems.map(printed),
    '',
    'Log:',
    ...run.log.map(({ time, level, notice }) => `${at(time)} ${level} ${printed(notice)}`),
  ].join('\n');
}
