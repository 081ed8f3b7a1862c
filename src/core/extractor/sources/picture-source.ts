import { imageKind } from '../../formats/files/image-kind.ts';
import { readPages } from './read-pages.ts';
import type { Source } from './source.ts';

/** A scan or a photo. */
export const pictureSource: Source = {
  canRead: (bytes) => imageKind(bytes) !== undefined,

  async read({ bytes }, { engines, hints }) {
    const content = await engines.readImage(bytes, imageKind(bytes)?.mime ?? '');
    return { readings: readPages(content, hints), pages: content.pages, notices: [] };
  },
};
