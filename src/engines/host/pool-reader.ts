import type { DocumentReader } from '../../core/extractor/document-reader.ts';
import type { ExtractorApi } from '../model/protocol.ts';
import { refuseIfTooLarge } from '../model/size-limit.ts';
import { failedExtraction } from './failed-extraction.ts';
import type { WorkerPool } from './worker-pool.ts';

export function poolReader(pool: Pick<WorkerPool<ExtractorApi>, 'run'>): DocumentReader {
  return {
    async extract({ bytes, name }, { signal, onProgress, ...settings } = {}) {
      try {
        refuseIfTooLarge(bytes instanceof Blob ? bytes.size : bytes.length);
        return await pool.run((worker) => worker.extract({ bytes, name }, settings), {
          signal,
          onProgress,
        });
      } catch (error) {
        signal?.throwIfAborted();
        return failedExtraction(error);
      }
    },
  };
}
