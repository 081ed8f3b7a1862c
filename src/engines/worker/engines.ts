import type { DocumentEngines } from '../../core/extractor/model/engines.ts';
import { problem } from '../../core/model/notices.ts';
import type { ReadAsset } from '../model/assets.ts';
import { refuseIfTooLarge } from '../model/size-limit.ts';

/** The engines in the calling thread, with no time limit. Each loads when it is first needed. */
export function createEngines(readAsset: ReadAsset): DocumentEngines {
  return {
    async readPdf(bytes, { password }) {
      refuseIfTooLarge(bytes.length);
      const { readPdf } = await import('../pdf/read-pdf.ts');
      return readPdf(bytes, { readAsset, password });
    },
    async readImage() {
      throw problem('picture_damaged', {});
    },
  };
}
