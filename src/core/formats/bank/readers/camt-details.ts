// What a CAMT entry's details add to its first reading: parties, charges and foreign amounts.

import { sumAmounts } from '../../../model/money.ts';
import { type Tag, tagAt, tagsAt, tagsIn, textAt, textOf } from '../../xml/xml-tree.ts';
import type { ParsedTransaction } from '../statement.ts';
import { currencyCode, readPrintedAmount } from '../statement-amounts.ts';

export const AMOUNT = { decimal: '.' } as const;
export const SHARE_PATHS: string[] = ['amt', 'amtdtls/txamt/amt', 'amtdtls/instdamt/amt'];

export function sizeAt(tag: Tag | undefined, path: string): number | undefined {
  return readPrintedAmount(textAt(tag, path) ?? '', AMOUNT)?.value;
}

export function isReversal(entry: Tag): boolean {
  return /^(?:true|1)$/i.test(textAt(entry, 'rvslind') ?? '');
}

/** The charges that a payment or an entry names, less those paid back. */
export function chargesOf(tag: Tag | undefined): number {
  return sumAmounts(
    tagsAt(tag, 'chrgs').flatMap((charges) => {
      const records = tagsAt(charges, 'rcrd');
      return (records.length > 0 ? records : [charges]).map((record) => {
        const size = sizeAt(record, 'amt') ?? sizeAt(record, 'ttlchrgsandtaxamt') ?? 0;
        return textAt(record, 'cdtdbtind') === 'CRDT' ? -size : size;
      });
    }),
  );
}

/** The amount that was ordered, if it is in another currency than the account's. */
export function originalOf(
  tags: (Tag | undefined)[],
  home?: string,
): ParsedTransaction['original'] {
  const paths = [...SHARE_PATHS.toReversed(), 'amtdtls/cntrvalamt/amt'];
  for (const tag of tags) {
    for (const path of paths) {
      const [amount, currency] = [
        sizeAt(tag, path),
        currencyCode(tagAt(tag, path)?.attributes?.ccy),
      ];
      if (amount && currency && currency !== home) return { amount, currency };
    }
  }
  return undefined;
}

/** The role of the other party, and that of the account's owner. */
function partiesOf(entry: Tag, amount: number): [string, string] {
  // A reversal keeps the parties of the payment that it undoes.
  return amount < 0 !== isReversal(entry) ? ['cdtr', 'dbtr'] : ['dbtr', 'cdtr'];
}

/** The shop or payer behind a payment service. */
export function ultimateParty(
  entry: Tag,
  detail: Tag | undefined,
  amount: number,
): string | undefined {
  const [other] = partiesOf(entry, amount);
  return textAt(tagAt(detail, 'rltdpties'), `ultmt${other}/nm`, `ultmt${other}/pty/nm`);
}

/** The texts of the first reading. */
export function describe(
  entry: Tag,
  detail: Tag | undefined,
  amount: number,
): ParsedTransaction['texts'] {
  const [other, own] = partiesOf(entry, amount);
  const nameOf = (party: string): string | undefined =>
    textAt(tagAt(detail, 'rltdpties'), `${party}/nm`, `${party}/pty/nm`, `ultmt${party}/nm`);
  const remittance = tagAt(detail, 'rmtinf');
  const free = tagsIn(remittance, 'ustrd');
  const purpose = (free.length > 0 ? free : tagsIn(remittance, 'ref', 'addtlrmtinf')).map(textOf);
  const note = textAt(detail, 'addtltxinf') ?? textAt(entry, 'addtlntryinf');
  const texts = [nameOf(other), ...(purpose.some(Boolean) ? purpose : [note])];
  return texts.some(Boolean) ? texts : [nameOf(own) ?? textAt(entry, 'bktxcd/prtry/cd')];
}
