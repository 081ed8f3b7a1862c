import { useEffect, useState } from 'preact/hooks';
import { isPrimaryType } from '../../../src/core/model/service-types.ts';
import { FILTERS, SORT_FIELDS, type View } from '../../../src/core/search/view.ts';

export const PAGES = [
  'accounts',
  'add',
  'connectors',
  'import',
  'locker',
  'storage',
  'welcome',
] as const;

export interface ListRoute {
  page: 'list';
  view: View;
  /** The record that is open. */
  id?: string;
}

/** `review` may name one bill, and `new` the file that a new bill is to have. */
export interface BillRoute {
  page: 'review' | 'new';
  id?: string;
}

export type Route = ListRoute | BillRoute | { page: (typeof PAGES)[number] } | { page: 'start' };

function parse(hash: string): Route {
  const [, name, id, query] = /^#\/(\w*)\/?(\w*)\??(.*)/.exec(hash) ?? [];
  const page = PAGES.find((candidate) => candidate === name);
  if (page) return { page };
  if (name === 'review' || name === 'new') return { page: name, id: id || undefined };
  if (!isPrimaryType(name) && name !== 'all' && name !== 'trash') return { page: 'start' };

  const parameters = new URLSearchParams(query);
  const view: View = { list: name };
  for (const filter of FILTERS)
    Object.assign(view, { [filter]: parameters.get(filter) || undefined });
  view.sort = SORT_FIELDS.flatMap((field) => [field, `-${field}` as const]).find(
    (sort) => sort === parameters.get('sort'),
  );
  return { page: 'list', view, id: id || undefined };
}

export function hrefOf(view: View, id?: string): string {
  const parameters = new URLSearchParams();
  for (const name of [...FILTERS, 'sort'] as const)
    if (view[name]) parameters.set(name, view[name]);
  return `#/${view.list}${id ? `/${id}` : ''}${parameters.size > 0 ? `?${parameters}` : ''}`;
}

/** With `replace`, Back skips this step, as it should each letter typed. */
export function go(href: string, replace = false): void {
  if (replace) location.replace(href);
  else location.hash = href;
}

/** The view lives in the address, so that Back, reload and bookmarks work. */
export function useRoute(): Route {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const update = (): void => setHash(location.hash);
    update();
    addEventListener('hashchange', update);
    return () => removeEventListener('hashchange', update);
  }, []);
  return parse(hash);
}
