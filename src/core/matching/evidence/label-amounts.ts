import { readNumber } from '../../model/amounts.ts';
import { currenciesOf } from '../../model/currencies.ts';
import { plainText } from '../../model/text.ts';

export interface LabelAmount {
  amount: number;
  /** What its sign or code may mean. Empty if it has neither. */
  currencies: string[];
}

const UNIT = String.raw`(?<![A-Za-z])[A-Za-z]{3}(?![A-Za-z])|(?<![A-Za-z])[A-Z]{0,2}\p{Sc}`;
const NUMBER = /(?<![\d.,])\d+(?:[.,']\d+| \d{3}(?=[.,]\d\d(?!\d)))*/g;
const BEFORE = new RegExp(`(${UNIT}) ?-?$`, 'u');
const AFTER = new RegExp(`^-? ?(${UNIT})`, 'u');

/** The sums that a label gives, as in "USD 20.00" or "20,00 USD". A rate is not among them. */
export function amountsIn(label: string): LabelAmount[] {
  const text = plainText(label);
  return [...text.matchAll(NUMBER)].flatMap(({ 0: digits, index }) => {
    const end = index + digits.length;
    const units = [
      BEFORE.exec(text.slice(Math.max(0, index - 6), index)),
      AFTER.exec(text.slice(end, end + 6)),
    ];
    const currencies = units.flatMap((unit) => (unit?.[1] ? currenciesOf(unit[1]) : []));
    const isSum = currencies.length > 0 ? !/[.,]\d{4,}$/.test(digits) : /[.,]\d\d$/.test(digits);
    const amount = isSum && readNumber(digits, undefined, false);
    return amount ? { amount, currencies } : [];
  });
}
