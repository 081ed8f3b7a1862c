import type { DocumentContent, DocumentEngines } from '../../core/extractor/model/engines.ts';
import { sha256Of } from '../../core/model/digest.ts';
import { isProblem } from '../../core/model/notices.ts';
import type { ReadingContext } from '../model/reading-context.ts';
import { refuseIfTooLarge } from '../model/size-limit.ts';

const keyOf = (bytes: Uint8Array): Promise<string> => sha256Of(new Uint8Array(bytes));

/** The engines in the calling thread, with no time limit. Each loads when it is first needed. */
export function createEngines(context: ReadingContext): DocumentEngines {
  const { cache } = context;
  const recall = async (bytes: Uint8Array): Promise<DocumentContent | undefined> =>
    cache?.recall(await keyOf(bytes));
  return {
    async readPdf(bytes, { password }) {
      refuseIfTooLarge(bytes.length);
      const { readPdf } = await import('../pdf/read-pdf.ts');
      let wasScanned = false;
      const read = (secret?: string): Promise<DocumentContent> =>
        readPdf(bytes, {
          readAsset: context.readAsset,
          password: secret,
          recall: () => recall(bytes),
          onProgress(progress) {
            wasScanned = true;
            context.onProgress?.(progress);
          },
        });
      try {
        const content = await read();
        if (wasScanned) await cache?.remember(await keyOf(bytes), content, false);
        return content;
      } catch (error) {
        if (!isProblem(error, 'password_needed')) throw error;
        const content = password ? await read(password) : await recall(bytes);
        if (!content) throw error;
        if (password) await cache?.remember(await keyOf(bytes), content, true);
        return content;
      }
    },

    async readImage(bytes, mime) {
      refuseIfTooLarge(bytes.length);
      const known = await recall(bytes);
      if (known) return known;
      const { readImage } = await import('../ocr/read-image.ts');
      const content = await readImage(bytes, mime, context);
      await cache?.remember(await keyOf(bytes), content, false);
      return content;
    },
  };
}
