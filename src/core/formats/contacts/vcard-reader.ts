import { problem } from '../../model/notices.ts';
import { wholeFile } from '../reader/parsed-records.ts';
import type { Reader } from '../reader/reader.ts';
import { cardsOf } from './cards.ts';
import { contactItems } from './contact-items.ts';
import { linesOfFile } from './content-lines.ts';

/** Room for a title or a few comments above the first card. */
const MAX_PREAMBLE = 4096;

export const vCardReader: Reader = {
  canRead: (_, text) =>
    /^[ \t\ufeff]{0,80}begin: ?vcard[ \t]*$/im.test(text.slice(0, MAX_PREAMBLE)),

  async *read(file, { dateOrder }) {
    const cards = cardsOf(linesOfFile(await wholeFile(file)));
    if (cards.length === 0) throw problem('no_contacts', {});
    yield* contactItems(cards, dateOrder);
  },
};
