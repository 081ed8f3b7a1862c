// Chooses the seller among the names on a document.

import type { LayoutHints } from '../../model/layout.ts';
import { confidenceOf, depthOf, neighbour, overlap, wholeOf } from '../sheet/geometry.ts';
import { compact, has, splitWords } from '../sheet/lexicon.ts';
import type { Cell, Sheet } from '../sheet/model.ts';
import type { Finding } from './finding.ts';
import { domainIn, type Identifier, ownerOf } from './identifiers.ts';
import { fullName, isAddress, isSameName, keyOf, type Name, nameIn } from './names.ts';
import { blockBelow, type Parties } from './parties.ts';
import { type Zones, zonesOf } from './zones.ts';

/** What speaks for or against a name. Each counts once, however often the name is printed. */
const WEIGHTS = {
  labelled: 13,
  paymentCode: 9,
  sender: 5,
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
  bank: -5,
  illegible: -4,
  buyer: -10,
};
type Clue = keyof typeof WEIGHTS;

interface Suspect {
  names: Name[];
  clues: Set<Clue>;
}

const LETTERHEAD_CLUES: Clue[] = [
  'footer',
  'contact',
  'largest',
  'senderLine',
  'notBuyer',
  'domain',
];
const ADDRESS_CLUES: Clue[] = ['first', 'address', 'legalForm', 'registered', 'repeated'];
const SURE_SCORE = 4.5;
const SURE_LEAD = 2.5;
const MAX_NAMES = 80;

const scoreOf = ({ clues }: Suspect): number =>
  [...clues].reduce((sum, clue) => sum + WEIGHTS[clue], 0);

function matchesDomain({ key, text }: Name, domain: string): boolean {
  const words = splitWords(text).map(({ folded }) => folded);
  const parts = [ownerOf(domain), domain.split('.')[0] ?? ''].map(compact);
  return parts.some(
    (owner) =>
      owner.length >= 2 &&
      (isSameName(owner, key) ||
        owner === words[0] ||
        (key.length >= 5 && owner.includes(key)) ||
        (words.length > 1 &&
          words.slice(0, 2).every((word) => word.length > 2 && owner.includes(word))) ||
        ((words[0]?.length ?? 0) >= 5 && owner.startsWith(words[0] ?? ''))),
  );
}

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

function suspectsOf(sheet: Sheet, parties: Parties): Suspect[] {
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
  for (const block of parties.sellerBlocks) {
    const address = block.findIndex(
      ({ cell }, at) => at > 0 && isAddress(cell) && !has(cell, 'legalForm'),
    );
    const names = block.slice(0, address < 0 ? 6 : address).flatMap((span) => nameIn(span) ?? []);
    const name = names.slice(0, 2).find(({ hasLegalForm }) => hasLegalForm) ?? names[0];
    if (name) add(name, ['labelled']);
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

/** The only address may be the buyer's, where it stands below the title and has nothing of a letterhead. */
function mayBeBuyer(sheet: Sheet, parties: Parties, { clues }: Suspect, { cell }: Name): boolean {
  const isPlainAddress = [...clues].every((clue) => ADDRESS_CLUES.includes(clue));
  return isPlainAddress && !parties.hasBuyer && !sheet.isMarkup && cell.line.index > 1;
}

export function findVendor(
  sheet: Sheet,
  parties: Parties,
  identifiers: Identifier[],
  { mail, known }: LayoutHints,
): Finding<string> | undefined {
  const suspects = suspectsOf(sheet, parties);
  const domains = identifiers
    .filter(({ kind, cell }) => kind === 'domain' && parties.sides.get(cell) !== 'buyer')
    .map(({ value }) => value);
  const sentFrom = domainIn(mail?.from ?? '');
  const [senderKey, payeeKey] = [mail?.fromName, known?.vendor].map((name) => name && keyOf(name));
  for (const { names, clues } of suspects) {
    const isNamed = (key: string | undefined): boolean =>
      names.some((name) => key && isSameName(name.key, key));
    if (names.some((name) => domains.some((domain) => matchesDomain(name, domain))))
      clues.add('domain');
    if (isNamed(senderKey) || names.some((name) => sentFrom && matchesDomain(name, sentFrom)))
      clues.add('sender');
    if (isNamed(payeeKey)) clues.add('paymentCode');
    // A label outweighs a block that ran on into the seller's lines.
    if (clues.has('labelled') || clues.has('paymentCode')) clues.delete('buyer');
    if (clues.has('senderLine') || clues.has('footer') || clues.has('labelled'))
      clues.delete('window');
  }
  // Below a letterhead that is only a picture, the first address is the buyer's.
  if (
    suspects.some(
      ({ clues }) =>
        clues.has('footer') &&
        (clues.has('imprint') || clues.has('legalForm')) &&
        !clues.has('buyer'),
    )
  )
    for (const { clues } of suspects)
      if (!LETTERHEAD_CLUES.some((clue) => clues.has(clue))) clues.delete('first');
  const [best, second] = suspects.sort((a, b) => scoreOf(b) - scoreOf(a));
  const score = best ? scoreOf(best) : 0;
  if (known?.vendor && !best?.clues.has('paymentCode')) return { value: known.vendor };
  if (sheet.isMarkup && mail?.fromName && sentFrom && score < SURE_SCORE)
    return { value: mail.fromName };
  const name = best?.names.find(({ hasLegalForm }) => hasLegalForm) ?? best?.names[0];
  if (!best || !name || score <= 0) {
    const [domain] = domains;
    return domain ? { value: ownerOf(domain), doubt: 'unconfirmed' } : undefined;
  }

  const lead = score - Math.max(0, second ? scoreOf(second) : 0);
  const isRepeated = best.names.some((other) => other.cell !== name.cell && other.key === name.key);
  const isConfirmed =
    isRepeated ||
    best.clues.has('paymentCode') ||
    [...domains, sentFrom ?? ''].some((domain) => compact(ownerOf(domain)) === name.key);
  let doubt: Finding<string>['doubt'];
  if (score < SURE_SCORE || (sheet.isScanned && !isConfirmed)) doubt = 'unconfirmed';
  else if (lead < SURE_LEAD) doubt = 'ambiguous';
  else if (mayBeBuyer(sheet, parties, best, name)) doubt = 'unconfirmed';
  return { value: fullName(sheet, name), span: name, doubt };
}

/** The seller's tax id: the one in its block, or else the only one that is not the buyer's. */
export function findTaxId(
  sheet: Sheet,
  parties: Parties,
  identifiers: Identifier[],
  vendor: Cell | undefined,
): string | undefined {
  if (sheet.isScanned) return undefined;
  const { isFoot } = zonesOf(sheet);
  const block = vendor ? [vendor, ...blockBelow(sheet, vendor, 2.2)] : [];
  const buyers = new Set(
    identifiers.flatMap(({ cell, value }) =>
      parties.sides.get(cell) === 'buyer' || has(cell, 'buyer') ? value : [],
    ),
  );
  const own = identifiers.filter(
    ({ kind, cell, value }) =>
      kind === 'taxId' &&
      (parties.sides.get(cell) === 'seller' ||
        (!buyers.has(value) && (block.includes(cell) || isFoot(cell)))),
  );
  return (own.find(({ country }) => country) ?? own[0])?.value;
}
