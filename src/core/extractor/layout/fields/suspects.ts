// The names on a document that may be the seller's, each with its clues.

import { beside, confidenceOf, depthOf, neighbour, overlap, wholeOf } from '../sheet/geometry.ts';
import { labelOf } from '../sheet/labels.ts';
import { has } from '../sheet/lexicon.ts';
import type { Cell, Sheet } from '../sheet/model.ts';
import { moneyIn } from '../sums/entries.ts';
import { isAddress, isSameName, type Name, nameIn } from './names.ts';
import { blockBelow, type Parties } from './parties.ts';
import { type Zones, zonesOf } from './zones.ts';

/** What speaks for or against a name. Each counts once, however often the name is printed. */
export const WEIGHTS = {
  labelled: 13,
  paymentCode: 9,
  sender: 5,
  /** It has a seller's label that a salesperson may have too, and nothing of a firm. */
  origin: 5,
  domain: 4,
  payee: 4,
  footer: 3,
  first: 3,
  tillHead: 2.5,
  senderLine: 2.5,
  largest: 2,
  legalForm: 2,
  notBuyer: 2,
  address: 1.5,
  contact: 1.5,
  imprint: 1.5,
  registered: 1,
  repeated: 0.5,
  window: -2,
  priced: -4,
  bank: -5,
  illegible: -4,
  buyer: -10,
};
export type Clue = keyof typeof WEIGHTS;

export interface Suspect {
  names: Name[];
  clues: Set<Clue>;
}

const MAX_NAMES = 80;

/** The clues in where a name stands, and in what stands below it. */
function cluesOfPlace(
  sheet: Sheet,
  name: Name,
  zones: Zones,
  parties: Parties,
  top: Name | undefined,
): Clue[] {
  const { cell } = name;
  const clues: Clue[] = [];
  const isInHead = cell.line.index < zones.bodyStart;
  const block = blockBelow(sheet, cell, 2.2).filter(
    (other) => parties.sides.get(other) !== 'buyer',
  );
  const above = neighbour(sheet, cell.line, cell, -1, 1);
  const isWithin =
    above !== undefined &&
    (isAddress(above)
      ? above.height >= 0.9 * cell.height
      : nameIn(wholeOf(above)) !== undefined &&
        above.height >= 0.95 * cell.height &&
        !name.hasLegalForm);
  const hasAddress = name.hasInlineAddress || (!isWithin && block.slice(0, 3).some(isAddress));
  const hasContact =
    (hasAddress || (isInHead && !isWithin && name.hasLegalForm)) &&
    [cell, ...block].some(({ text }) =>
      /@|www\.|\+\d\d|\d{3}[ .)-]+\d{3}[ .-]\d{3}|\b(?:tel|phone|fax)/i.test(text),
    );
  if (hasAddress) clues.push('address');
  if (hasContact) clues.push('contact');
  if (!isWithin && [cell, ...block].some((other) => has(other, 'taxId'))) clues.push('registered');
  if (hasAddress && parties.hasBuyer && isInHead) clues.push('notBuyer');
  const page = sheet.pages[0];
  const isTill =
    page !== undefined &&
    (page.height > 1.6 * page.width || sheet.typeSize > page.width / 40) &&
    !sheet.isMarkup;
  if (zones.isFoot(cell) && (name.hasLegalForm || (hasAddress && !isTill))) {
    clues.push('footer');
    if (
      (name.hasInlineAddress || name.hasLegalForm) &&
      cell.line.cells.some((other) => has(other, 'taxId', 'bank'))
    )
      clues.push('imprint');
  }
  if (!isInHead) return clues;

  if ((isTill || sheet.isScanned) && name.hasLegalForm && cell.line.index < 4)
    clues.push('tillHead');
  if (name.hasInlineAddress && !isWithin) clues.push('senderLine');
  const isLetter = !sheet.isMarkup && !isTill;
  const isInWindow = isLetter && depthOf(sheet, cell) > 0.125;
  const isLevel =
    top &&
    (top === name ||
      (overlap(cell, top.cell) < 0 && !isWithin && cell.y - top.cell.y < 3.5 * cell.height));
  if (isLevel && !(isInWindow && hasAddress && !hasContact && !parties.hasBuyer))
    clues.push('first');
  if (isInWindow && hasAddress && !hasContact && !name.hasInlineAddress && !parties.hasBuyer)
    clues.push('window');
  return clues;
}

/** What has a bare price beside it was bought. */
function isPrice(cell: Cell | undefined): boolean {
  return (
    cell !== undefined && moneyIn(cell).length > 0 && labelOf(wholeOf(cell)).words.length === 0
  );
}

export function suspectsOf(sheet: Sheet, parties: Parties): Suspect[] {
  const zones = zonesOf(sheet);
  const suspects: Suspect[] = [];
  const add = (name: Name, clues: Clue[]): void => {
    const known = suspects.find(({ names }) => names.some(({ key }) => isSameName(key, name.key)));
    const suspect = known ?? { names: [], clues: new Set() };
    if (!known) suspects.push(suspect);
    else if (known.names.some(({ cell }) => cell !== name.cell)) clues.push('repeated');
    suspect.names.push(name);
    if (name.hasLegalForm) clues.push('legalForm');
    for (const clue of clues) suspect.clues.add(clue);
  };
  for (const { label, block } of parties.sellerBlocks) {
    const address = block.findIndex(
      ({ cell }, at) => at > 0 && isAddress(cell) && !has(cell, 'legalForm'),
    );
    const names = block
      .slice(0, address < 0 ? 6 : address)
      .flatMap((span) => nameIn(span) ?? [])
      .filter(({ text, hasLegalForm }) => hasLegalForm || !/^\d+ /.test(text));
    const name = names.slice(0, 2).find(({ hasLegalForm }) => hasLegalForm) ?? names[0];
    const isFirm =
      name?.hasLegalForm ||
      name?.hasInlineAddress ||
      address > 0 ||
      block.some(({ cell }) => has(cell, 'taxId'));
    if (name) add(name, [isFirm || !has(label, 'origin') ? 'labelled' : 'origin']);
  }

  const names = sheet.cells
    .filter(
      (cell) =>
        cell.line.index < zones.bodyStart ||
        has(cell, 'legalForm', 'payee') ||
        cell.text.includes('©') ||
        (zones.isFoot(cell) && (cell.line.page === 0 || cell.line.page === sheet.pages.length - 1)),
    )
    .slice(0, 4 * MAX_NAMES)
    .flatMap((cell) => nameIn(wholeOf(cell)) ?? [])
    .slice(0, MAX_NAMES);
  const isLegible = (name: Name): boolean =>
    confidenceOf(name) > 0.5 || name.hasLegalForm || /\p{Lu}{4,} \p{Lu}{4,}/u.test(name.text);
  const heads = names.filter(
    (name) =>
      name.cell.line.index < zones.bodyStart &&
      parties.sides.get(name.cell) !== 'buyer' &&
      isLegible(name),
  );
  const tallest = Math.max(1.15 * sheet.typeSize, ...heads.map(({ cell }) => cell.height));
  for (const name of names) {
    const { cell } = name;
    if (parties.sides.get(cell) === 'buyer' && !name.isPayee) {
      add(name, isAddress(cell) && !name.hasLegalForm ? [] : ['buyer']);
      continue;
    }
    const clues = cluesOfPlace(sheet, name, zones, parties, heads[0]);
    if (name.isPayee) clues.push('payee');
    if (heads.includes(name) && cell.height >= tallest) clues.push('largest');
    if (!name.hasLegalForm && isPrice(beside(cell, 1))) clues.push('priced');
    if (!isLegible(name)) clues.push('illegible');
    if (
      cell.terms.some((term) => term.meanings.has('bank') && term.start < name.end) &&
      !name.isPayee
    )
      clues.push('bank');
    add(name, clues);
  }
  return suspects;
}
