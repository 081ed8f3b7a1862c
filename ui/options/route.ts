import { useEffect, useState } from 'preact/hooks';
import { isPrimaryType, type PrimaryType } from '../../src/model/service-types.ts';

export interface RecordsRoute {
  view: 'records';
  type: PrimaryType;
  page: number;
  id?: string;
}

export type Route = RecordsRoute | { view: 'accounts' } | { view: 'welcome' } | { view: 'start' };

function parse(hash: string): Route {
  const [path = '', query] = hash.split('?');
  const [, name, id] = path.split('/');
  if (name === 'accounts' || name === 'welcome') return { view: name };
  if (!isPrimaryType(name)) return { view: 'start' };
  const page = Number.parseInt(new URLSearchParams(query).get('page') ?? '', 10);
  return { view: 'records', type: name, page: page > 0 ? page : 1, id: id || undefined };
}

export function recordsHref(type: PrimaryType, page = 1, id?: string): string {
  return `#/${type}${id ? `/${id}` : ''}${page > 1 ? `?page=${page}` : ''}`;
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
