import type { ContentCache } from '../../engines/model/protocol.ts';
import { reserveDiskSpace } from '../archive/disk-space.ts';
import type { SearchCache } from '../archive/search-cache.ts';

/** Raise it when the engines read differently, and documents are recognised afresh. */
const ENGINES_VERSION = 1;

export function contentCache({ contents }: SearchCache): ContentCache {
  return {
    async recall(sha256) {
      const kept = await contents.get(sha256);
      // Without its password, a locked file cannot be read afresh.
      return kept?.version === ENGINES_VERSION || kept?.wasLocked ? kept.content : undefined;
    },
    async remember(sha256, content, wasLocked) {
      await reserveDiskSpace('records', JSON.stringify(content.pages).length);
      await contents.put({
        sha256,
        content,
        version: ENGINES_VERSION,
        readAt: Date.now(),
        wasLocked: wasLocked ? 1 : 0,
      });
    },
  };
}
