import { wrap } from 'comlink';
import { useEffect, useState } from 'preact/hooks';
import { Problem } from '../../../src/core/model/notices.ts';
import type { View } from '../../../src/core/search/view.ts';
import { readSetting } from '../../../src/extension/archive/database.ts';
import { openSearchCache } from '../../../src/extension/archive/search-cache.ts';
import type { Answered } from '../../../src/extension/search/search-engine.ts';
import type { Answer } from '../../../src/extension/search/search-worker.ts';
import { type Live, loadedValue, useLive } from './live.tsx';

/** While a sync writes, or words are being indexed, a view is worked out again this often. */
const REFRESH_EVERY = 400;

let running: { worker: Worker; ask(view: View): Promise<Answer> } | undefined;

export async function find(view: View): Promise<Answered> {
  if (!running) {
    const worker = new Worker(
      new URL('../../../src/extension/search/search-worker.ts', import.meta.url),
      { type: 'module' },
    );
    running = { worker, ask: wrap<(view: View) => Promise<Answer>>(worker) };
  }
  const answer = await running.ask(view);
  if ('failure' in answer) throw new Problem(answer.failure);
  return answer;
}

/** Throws away all that search has worked out. The next view starts again from the archive. */
export async function resetSearch(): Promise<void> {
  running?.worker.terminate();
  running = undefined;
  await openSearchCache().delete();
}

/**
 * The records of a view, kept up to date. While another view of the same list is being worked
 * out, the last answer stays, so that typing does not make the page flash. Nothing is asked until
 * `mayAsk`.
 */
export function useSearch(
  view: View | undefined,
  mayAsk = true,
): { live: Live<Answered>; isStale: boolean } {
  const key = JSON.stringify(view);
  const head = loadedValue(useLive(async (db) => (await readSetting(db, 'head'))?.seq ?? 0, []));
  const [state, setState] = useState<{
    key: string;
    list: string;
    head?: number;
    live: Live<Answered>;
  }>();
  const isStale = state?.key !== key;
  const isBehind = state?.head !== head || Boolean(loadedValue(state?.live)?.pending);

  useEffect(() => {
    if (!view || !mayAsk || head === undefined || (!isStale && !isBehind)) return;
    let isWanted = true;
    const settle = (live: Live<Answered>): void => {
      if (isWanted) setState({ key, list: view.list, head, live });
    };
    const ask = (): Promise<void> =>
      find(view).then(
        (value) => settle({ value }),
        (error: unknown) => settle({ error }),
      );
    const timer = setTimeout(ask, isStale ? 0 : REFRESH_EVERY);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [key, state, isBehind, mayAsk, head === undefined]);

  return { live: state?.list === view?.list ? state?.live : undefined, isStale };
}
