import type { VNode } from 'preact';
import { needsReview } from '../../../src/core/record-types/bill-review.ts';
import { say } from '../../components/format.ts';
import { loadedValue, useArchive } from '../../views/state/live.tsx';

/** Those of some imported bills that have not been settled since. Undefined until that is known. */
export function useStillToReview(ids: string[]): Set<string> | undefined {
  const live = useArchive(
    async (archive) => {
      const records = await archive.getMany([...new Set(ids)]);
      return new Set(records.filter(({ body }) => needsReview(body)).map(({ id }) => id));
    },
    [ids],
  );
  return loadedValue(live);
}

export function ReviewLink({ waiting }: { waiting: Set<string> | undefined }): VNode | null {
  if (!waiting?.size) return null;
  return (
    <p class="alert to-review">
      {say('review_left', { count: waiting.size })}
      <a class="button" href="#/review">
        {say('review_now')}
      </a>
    </p>
  );
}
