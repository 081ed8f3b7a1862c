import type { ContentLine } from './content-lines.ts';
import { isBase64, type Property, parseProperty } from './properties.ts';

export interface Card {
  line: number;
  properties: Property[];
  /** False where the file or the next card came before its END. */
  isWhole: boolean;
  /** Lines that are no property and belong to none. */
  strayLines: number[];
}

const BINARY = ['photo', 'logo', 'sound', 'key'];
const MULTI_LINE = ['note', 'label', 'adr'];

/** The cards of a file. Text around them is passed over, and an agent's card is not listed. */
export function cardsOf(lines: ContentLine[]): Card[] {
  const cards: Card[] = [];
  let open: Card[] = [];
  for (const { line, text } of lines) {
    const card = open.at(-1);
    const last = card?.properties.at(-1);
    const property = parseProperty(text);
    // Some files lack the line end between two cards.
    const [, ends, begins] =
      /^(end: ?vcard)?\s*(begin: ?vcard)?$/i.exec(text.trimEnd().slice(0, 40)) ?? [];

    if (card && ends) {
      card.isWhole = true;
      open.pop();
      nameAgent(open.at(-1), card);
    }
    if (begins || (property?.name === 'agent' && /^begin:vcard$/i.test(property.raw.trim()))) {
      if (property?.name === 'agent') card?.properties.push({ ...property, raw: '' });
      const holder = open.at(-1)?.properties.at(-1);
      const next: Card = { line, properties: [], isWhole: false, strayLines: [] };
      if (holder?.name !== 'agent' || holder.raw.trim()) open = [];
      if (open.push(next) === 1) cards.push(next);
    } else if (!card || ends) continue;
    else if (property) card.properties.push(property);
    // Careless programs break a note or a picture into lines without folding them.
    else if (last && MULTI_LINE.includes(last.name)) last.raw += `\n${text}`;
    else if (!last || !(isBase64(last) || BINARY.includes(last.name))) card.strayLines.push(line);
  }
  return cards;
}

/** Puts the name on a nested card in the place of the empty AGENT that introduced it. */
function nameAgent(outer: Card | undefined, { properties }: Card): void {
  const named = (wanted: string): Property | undefined =>
    properties.find(({ name }) => name === wanted);
  const name = named('fn') ?? named('n');
  if (outer && name) outer.properties.splice(-1, 1, { ...name, name: 'agent', group: undefined });
}
