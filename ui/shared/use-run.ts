import { useEffect, useState } from 'preact/hooks';
import type { Run } from '../../src/core/model/runs.ts';
import { background } from './background.ts';

/** A run changes with every record; a page need not be drawn as often. */
const REDRAW_INTERVAL = 100;

/** Follows a run until it ends. */
export function useRun(id: string | undefined): { run?: Run; error?: unknown } {
  const [state, setState] = useState<{ run?: Run; error?: unknown }>({});
  useEffect(() => {
    setState({});
    if (id === undefined) return;
    let isMounted = true;
    const follow = async (): Promise<void> => {
      for (let version: number | undefined; isMounted; ) {
        const latest = await background.watchRun(id, version);
        if (isMounted) setState({ run: latest.run });
        if (latest.run.status !== 'running') return;
        version = latest.version;
        await new Promise((resolve) => setTimeout(resolve, REDRAW_INTERVAL));
      }
    };
    follow().catch((error: unknown) => isMounted && setState({ error }));
    return () => {
      isMounted = false;
    };
  }, [id]);
  return state;
}
