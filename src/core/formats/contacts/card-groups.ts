import { addTo } from '../../model/arrays.ts';
import type { Card } from './cards.ts';
import { contactOf } from './contact-fields.ts';
import { decodedValue } from './properties.ts';

/** vCard 4.0 has `KIND` and `MEMBER`, and Apple wrote them with a prefix before that. */
function valuesOf({ properties }: Card, wanted: string): string[] {
  return properties
    .filter(({ name }) => name === wanted || name === `x-addressbookserver-${wanted}`)
    .map((property) => decodedValue(property).trim().toLowerCase());
}

/** A UID or an email address, as a group and a card may each write it. */
function bare(reference: string): string {
  return reference.replace(/^(?:urn:uuid:|mailto:)/, '');
}

export function isGroup(card: Card): boolean {
  return card.isWhole && valuesOf(card, 'kind').includes('group');
}

export interface Groups {
  /** The names of the groups that each card is in. */
  tags: Map<Card, string[]>;
  /** Groups with no member in the file, or with `count` that it lacks. */
  incomplete: { line: number; name: string; count: number }[];
}

export function groupsOf(cards: Card[]): Groups {
  const byReference = new Map<string, Card[]>();
  for (const card of cards) {
    for (const reference of [...valuesOf(card, 'uid'), ...valuesOf(card, 'email')])
      addTo(byReference, bare(reference), card);
  }
  const groups: Groups = { tags: new Map(), incomplete: [] };
  for (const group of cards.filter(isGroup)) {
    const name = contactOf(group).fullname ?? '';
    const members = valuesOf(group, 'member').map((member) => byReference.get(bare(member)) ?? []);
    if (name) for (const card of members.flat()) addTo(groups.tags, card, name);
    const count = members.filter((found) => found.length === 0).length;
    if (count > 0 || members.length === 0)
      groups.incomplete.push({ line: group.line, name, count });
  }
  return groups;
}
