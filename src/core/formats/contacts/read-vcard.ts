import type { Body } from '../../model/data-maps.ts';
import { problem } from '../../model/notices.ts';
import { cardsOf } from './cards.ts';
import { contactOf, withoutAppleYear } from './contact-fields.ts';
import { linesOfText, physicalLines } from './content-lines.ts';

/** Cuts a vCard file into its cards, so that one bad card does not lose the rest. */
export function splitVCards(text: string): string[] {
  const lines = physicalLines(text);
  return cardsOf(linesOfText(text)).map(({ line }, index, cards) =>
    lines
      .slice(line - 1, (cards[index + 1]?.line ?? Number.POSITIVE_INFINITY) - 1)
      .join('\r\n')
      .trim(),
  );
}

/** Reads one vCard 2.1, 3.0 or 4.0 into Cozy's contact fields. */
export function readVCard(text: string): Body<'contact'> {
  const [card] = cardsOf(linesOfText(text));
  if (!card?.isWhole) throw problem('unreadable', { what: 'vCard' });
  return withoutAppleYear(contactOf(card));
}
