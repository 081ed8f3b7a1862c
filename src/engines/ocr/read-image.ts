import type { DocumentContent } from '../../core/extractor/model/engines.ts';
import type { TextPage } from '../../core/extractor/model/page-text.ts';
import { qrCodesIn } from '../codes/qr-codes.ts';
import { MAX_SCANNED_PAGES } from '../model/limits.ts';
import { firstAndLast, unreadPage } from '../model/page-choice.ts';
import type { ReadingContext } from '../model/reading-context.ts';
import { LUMA } from '../picture/gray-image.ts';
import { openPicture } from './picture-file.ts';
import { readPicture } from './read-picture.ts';

export async function readImage(
  bytes: Uint8Array,
  mime: string,
  { readAsset, onProgress }: ReadingContext,
): Promise<DocumentContent> {
  const file = await openPicture(bytes, mime, readAsset);
  const pages: TextPage[] = Array.from({ length: file.pageCount }, unreadPage);
  const chosen = firstAndLast([...pages.keys()], MAX_SCANNED_PAGES);
  const codes = new Set<string>();
  for (const [done, index] of chosen.entries()) {
    onProgress?.({ page: done + 1, pages: chosen.length });
    for (const picture of file.planes(index, [LUMA])) {
      pages[index] = await readPicture(picture, readAsset);
      for (const code of await qrCodesIn(picture, readAsset)) codes.add(code);
    }
  }
  const unreadPages = pages.length - chosen.length;
  return { pages, embeddedFiles: [], codes: [...codes], ...(unreadPages > 0 && { unreadPages }) };
}
