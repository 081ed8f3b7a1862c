import { useEffect, useState } from 'preact/hooks';
import type { SearchResult } from '../../../src/core/search/sort-and-group.ts';
import type { View } from '../../../src/core/search/view.ts';
import { useHost } from './host.ts';
import { type Live, loadedValue } from './live.tsx';

/** While a sync writes, or words are being indexed, a view is worked out again this often. */
const REFRESH_INTERVAL = 400;

/**
 * The records of a view, kept up to date. While another view of the same list is being worked
 * out, the last answer stays, so that typing does not make the page flash. Nothing is asked until
 * `isEnabled`.
 */
export function useSearch(
  view: View | undefined,
  isEnabled = true,
): { live: Live<SearchResult>; isStale: boolean } {
  const key = JSON.stringify(view);
  const { archive } = useHost();
  const [changes, setChanges] = useState(0);
  useEffect(() => archive.subscribe(() => setChanges((count) => count + 1)), []);
  const [state, setState] = useState<{
    key: string;
    list: string;
    changes: number;
    live: Live<SearchResult>;
  }>();
  const isStale = state?.key !== key;
  const isBehind = state?.changes !== changes || Boolean(loadedValue(state?.live)?.pending);

  useEffect(() => {
    if (!view || !isEnabled || (!isStale && !isBehind)) return;
    let isCurrent = true;
    const settle = (live: Live<SearchResult>): void => {
      if (isCurrent) setState({ key, list: view.list, changes, live });
    };
    const search = (): Promise<void> =>
      archive.search(view).then(
        (value) => settle({ value }),
        (error: unknown) => settle({ error }),
      );
    const timer = setTimeout(search, isStale ? 0 : REFRESH_INTERVAL);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [key, state, isBehind, isEnabled]);

  return { live: state?.list === view?.list ? state?.live : undefined, isStale };
}
