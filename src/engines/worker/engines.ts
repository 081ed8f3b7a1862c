import type { DocumentEngines } from '../../core/extractor/model/engines.ts';
import type { ReadingContext } from '../model/reading-context.ts';
import { refuseIfTooLarge } from '../model/size-limit.ts';

/** The engines in the calling thread, with no time limit. Each loads when it is first needed. */
export function createEngines(context: ReadingContext): DocumentEngines {
  return {
    async readPdf(bytes, { password }) {
      refuseIfTooLarge(bytes.length);
      const { readPdf } = await import('../pdf/read-pdf.ts');
      return readPdf(bytes, { ...context, password });
    },
    async readImage(bytes, mime) {
      refuseIfTooLarge(bytes.length);
      const { readImage } = await import('../ocr/read-image.ts');
      return readImage(bytes, mime, context);
    },
  };
}
