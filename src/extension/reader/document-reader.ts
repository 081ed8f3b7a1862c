import type { DocumentReader, DrawOptions } from '../../core/extractor/document-reader.ts';
import { withKeepAlive } from '../platform/keep-alive.ts';
import { offscreenReader } from './offscreen-reader.ts';

const inPage = (): Promise<typeof import('./page-reader.ts')> => import('./page-reader.ts');

/** For any page and for the service worker. Nothing is loaded or started before the first call. */
export const documentReader: DocumentReader & {
  /** A picture of one page of a PDF or a picture. Only a page can ask for it. */
  drawPage(bytes: Blob, options: DrawOptions): Promise<Blob>;
} = {
  extract: (file, options) =>
    withKeepAlive(async () =>
      (typeof Worker === 'undefined' ? offscreenReader : await inPage()).extract(file, options),
    ),
  drawPage: async (bytes, options) => (await inPage()).drawPage(bytes, options),
};
