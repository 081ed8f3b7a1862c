// Tax ids, IBANs and domains, which say who wrote a document and where.

import { COUNTRIES } from '../../../languages/documents/countries.ts';
import { beside } from '../sheet/geometry.ts';
import { has, means } from '../sheet/lexicon.ts';
import type { Cell, Sheet } from '../sheet/model.ts';

export interface Identifier {
  kind: 'taxId' | 'iban' | 'domain';
  value: string;
  country?: string;
  cell: Cell;
}

const IBAN = /(?<![A-Z\d])([A-Z]{2})\d\d(?: ?[A-Z\d]{4}){2,7}(?: ?[A-Z\d]{1,3}(?![a-z]))?/g;
const VAT_ID =
  /(?<![A-Za-z\d-])(?:(CH)E[ -]?\d{3}\.?\d{3}\.?\d{3}|(AT) ?U\d{8}|([A-Z]{2}) ?[A-Z]?(?:\d[ .]?){6,11}\d(?:B\d\d|[A-Z]{1,2}\b)?)(?!\d)/;
const REGISTER_NUMBER =
  /^[^\p{L}\d]{0,4}(?:\p{L}{2,3}\.?[ :]+)?([A-Z]{0,4}\d[\dA-Z./-]*(?: \d[\d./-]*)*)/u;
const DOMAIN =
  /(@|www\.|https?:\/\/(?:www\.)?)?\b((?:[a-z\d][a-z\d-]{0,40}\.){1,4}[a-z]{2,10})\b(?!@|\.?[\w.-]*@)/gi;
const MAX_IDENTIFIERS = 200;

/** Anyone can have an address at these, so they name no party. */
const SHARED_DOMAIN =
  /^(?:gmail|googlemail|yahoo|hotmail|outlook|live|icloud|aol|gmx|web|t-online|orange|wanadoo|free|libero|seznam|wp|proton|protonmail|qq|163|facebook|twitter|instagram|linkedin|youtube)$/;

/** The part of a domain that its owner chose: `acme` for `mail.acme.co.uk`. */
export function ownerOf(domain: string): string {
  const labels = domain.split('.').slice(0, -1);
  if (labels.length > 1 && /^(?:com?|org|net|gov|or|ne|ac)$/.test(labels.at(-1) ?? ''))
    labels.pop();
  return labels.at(-1) ?? '';
}

export function domainIn(text: string): string | undefined {
  for (const [, prefix, name = ''] of text.matchAll(DOMAIN)) {
    const domain = name.toLowerCase();
    if ((prefix || /\.(?:com|net|org|io)$/.test(domain)) && !SHARED_DOMAIN.test(ownerOf(domain)))
      return domain;
  }
  return undefined;
}

function taxIdIn(cell: Cell): Omit<Identifier, 'cell'> | undefined {
  const previous = beside(cell, -1);
  const term = cell.terms.findLast((each) => means(each, 'taxId', 'tax'));
  const label =
    term ??
    previous?.terms.findLast((each) => means(each, 'taxId') && each.end + 6 > previous.text.length);
  if (!label) return undefined;
  const vat = VAT_ID.exec(cell.text);
  const country = vat?.[1] ?? vat?.[2] ?? vat?.[3];
  if (vat && country && country in COUNTRIES)
    return { kind: 'taxId', value: vat[0].replace(/[ .-]/g, ''), country };
  const number =
    means(label, 'taxId') && REGISTER_NUMBER.exec(cell.text.slice(term?.end ?? 0))?.[1];
  const value = number ? number.replace(/[^A-Z\d]/g, '') : '';
  return value.length >= 7 ? { kind: 'taxId', value } : undefined;
}

export function findIdentifiers(sheet: Sheet): Identifier[] {
  const found: Identifier[] = [];
  for (const cell of sheet.cells) {
    const { text } = cell;
    // The credit of the program that made a document says nothing of its parties.
    if (
      text.length < 7 ||
      (has(cell, 'boilerplate') && /\bby\b/i.test(text)) ||
      found.length >= MAX_IDENTIFIERS
    )
      continue;
    const domain = /[a-z\d]\.[a-z]{2}/i.test(text) ? domainIn(text) : undefined;
    if (domain) {
      const ending = domain.slice(domain.lastIndexOf('.') + 1).toUpperCase();
      // Colombia's ending is sold to companies everywhere.
      const country = ending === 'UK' ? 'GB' : ending === 'CO' ? undefined : ending;
      found.push({ kind: 'domain', value: domain, country, cell });
    }
    if (!/\d{3}/.test(text)) continue;
    for (const [iban, country] of text.matchAll(IBAN)) {
      const value = iban.replaceAll(' ', '');
      if (value.length >= 15 && /\d{7}/.test(value))
        found.push({ kind: 'iban', value, country, cell });
    }
    const taxId = taxIdIn(cell);
    if (taxId) found.push({ ...taxId, cell });
  }
  return found;
}
