import { useEffect, useReducer } from 'preact/hooks';
import type { ImportQueue } from './import-queue.ts';

/** A thousand files change many times a second, and the page need not be drawn as often. */
const pauseFor = (files: number): number => Math.min(100 + files, 500);

/** Draws again as the queue changes. */
export function useImportQueue(queue: ImportQueue): void {
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  useEffect(() => {
    let pause: ReturnType<typeof setTimeout> | undefined;
    let isOutdated = false;
    function refresh(): void {
      isOutdated = pause !== undefined;
      if (isOutdated) return;
      redraw(undefined);
      pause = setTimeout(() => {
        pause = undefined;
        if (isOutdated) refresh();
      }, pauseFor(queue.items.length));
    }
    const unsubscribe = queue.subscribe(refresh);
    refresh();
    return () => {
      unsubscribe();
      clearTimeout(pause);
    };
  }, [queue]);
}
