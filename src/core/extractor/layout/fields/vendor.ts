// Chooses the seller among the names on a document.

import type { LayoutHints } from '../../model/layout.ts';
import { depthOf, neighbour } from '../sheet/geometry.ts';
import { compact, has, means, splitWords } from '../sheet/lexicon.ts';
import type { Cell, Sheet } from '../sheet/model.ts';
import type { Finding } from './finding.ts';
import { domainIn, type Identifier, ownerOf } from './identifiers.ts';
import { fullName, isSameName, keyOf, type Name } from './names.ts';
import { blockBelow, type Parties } from './parties.ts';
import { type Clue, type Suspect, suspectsOf, WEIGHTS } from './suspects.ts';
import { zonesOf } from './zones.ts';

const LETTERHEAD_CLUES: Clue[] = [
  'footer',
  'contact',
  'largest',
  'senderLine',
  'notBuyer',
  'domain',
];
const ADDRESS_CLUES: Clue[] = ['first', 'address', 'legalForm', 'registered', 'repeated'];
/** A heading, a motto or a salesperson can have all of these. */
const LOOSE_CLUES: Clue[] = ['first', 'largest', 'origin'];
/** Text that starts further down the page leaves room for a letterhead that is a picture. */
const LETTERHEAD_DEPTH = 0.1;
const SURE_SCORE = 4.5;
const SURE_LEAD = 2.5;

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

/** The only address may be the buyer's, where it stands below the title and has nothing of a letterhead. */
function mayBeBuyer(sheet: Sheet, parties: Parties, { clues }: Suspect, { cell }: Name): boolean {
  const isPlainAddress = [...clues].every((clue) => ADDRESS_CLUES.includes(clue));
  const isLow = cell.line.index > 1 || depthOf(sheet, cell) > LETTERHEAD_DEPTH;
  return isPlainAddress && !parties.hasBuyer && !sheet.isMarkup && isLow;
}

/** Whether another name has what a seller needs, and the best one lacks. */
function isOutdone(
  sheet: Sheet,
  parties: Parties,
  [best, ...others]: Suspect[],
  { cell }: Name,
): boolean {
  const shows = (suspect: Suspect | undefined, ...clues: Clue[]): boolean =>
    clues.some((clue) => suspect?.clues.has(clue));
  if (shows(best, 'labelled', 'paymentCode', 'sender')) return false;
  const rivals = others.filter((other) => !shows(other, 'buyer', 'bank', 'illegible'));
  // A name at the foot with no address may be that of the program that made the document.
  if (!shows(best, 'address', 'imprint', 'registered', 'first', 'largest', 'origin'))
    return rivals.some((other) => shows(other, 'first'));
  // One large word at the top may be a title in another language.
  if (
    !/\s/.test(cell.text) &&
    !shows(best, 'legalForm', 'domain', 'payee') &&
    rivals.some((other) => shows(other, 'legalForm') && shows(other, 'address'))
  )
    return true;
  if (parties.hasBuyer) return false;
  const addressed = rivals.filter((other) => shows(other, 'address'));
  // A label that is in no list may well say "Buyer".
  if (neighbour(sheet, cell.line, cell, -1, 1.6)?.text.endsWith(':')) return addressed.length > 0;
  return (
    !shows(best, 'contact', 'registered', 'domain', 'footer', 'senderLine', 'payee') &&
    addressed.some((other) => shows(other, 'contact', 'registered'))
  );
}

/** Where only a logo has the name, the street takes its place at the head of the address. */
function mayBeStreet({ cell, text, start, end, hasLegalForm }: Name, { clues }: Suspect): boolean {
  if (hasLegalForm || clues.has('domain') || clues.has('sender') || clues.has('paymentCode'))
    return false;
  return (
    /^\d+ /.test(text) ||
    /^\.? (?:No\W*)?\d/.test(cell.text.slice(end)) ||
    cell.terms.some(
      (term) => term.start > start && term.end === end && means(term, 'address', 'number'),
    )
  );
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
    if (domain) return { value: ownerOf(domain), doubt: 'unconfirmed' };
    // Some templates give both parties a buyer's label.
    const isTwofold =
      second?.clues.has('buyer') && !second.clues.has('legalForm') && name?.hasLegalForm;
    return name && isTwofold ? { value: name.text, span: name, doubt: 'ambiguous' } : undefined;
  }

  const lead = score - Math.max(0, second ? scoreOf(second) : 0);
  const isRepeated = best.names.some((other) => other.cell !== name.cell && other.key === name.key);
  const isConfirmed =
    isRepeated ||
    best.clues.has('paymentCode') ||
    [...domains, sentFrom ?? ''].some((domain) => compact(ownerOf(domain)) === name.key);
  let doubt: Finding<string>['doubt'];
  const isLoose =
    name.cell.line.index > 1 && [...best.clues].every((clue) => LOOSE_CLUES.includes(clue));
  if (score < SURE_SCORE || isLoose || (sheet.isScanned && !isConfirmed)) doubt = 'unconfirmed';
  else if (lead < SURE_LEAD || isOutdone(sheet, parties, suspects, name)) doubt = 'ambiguous';
  else if (mayBeBuyer(sheet, parties, best, name) || mayBeStreet(name, best)) doubt = 'unconfirmed';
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
