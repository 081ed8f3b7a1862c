/**
 * Roughly what a euro buys, in the middle of the 2020s. It never converts an amount: it only tells
 * a rate that a bank could have used from one that none could.
 */
// biome-ignore format: a table reads best in rows
const PER_EURO: Record<string, number> = {
  EUR: 1, USD: 1.12, GBP: 0.85, CHF: 0.95, CAD: 1.53, AUD: 1.7, NZD: 1.87, JPY: 165, CNY: 8,
  SEK: 11.2, NOK: 11.6, DKK: 7.46, ISK: 147, PLN: 4.3, CZK: 24.8, HUF: 395, RON: 5, BGN: 1.96,
  RSD: 117, HKD: 8.7, SGD: 1.47, TWD: 35, KRW: 1550, INR: 95, THB: 37.5, MYR: 4.9, IDR: 18_000,
  PHP: 64, VND: 28_500, ILS: 3.95, AED: 4.1, SAR: 4.2, ZAR: 20, MAD: 10.6, MXN: 21, BRL: 6.1,
  CLP: 1050, COP: 4500, PEN: 4.05, TRY: 42, UAH: 45, RUB: 95, EGP: 52, NGN: 1600, ARS: 1300,
};

/** These lose value so fast that the figure above gives only their order of size. */
const UNSTEADY = ['TRY', 'UAH', 'RUB', 'EGP', 'NGN', 'ARS'];

/** By what factor a rate may be off. */
const [USUAL, POSSIBLE, POSSIBLE_IF_UNSTEADY] = [1.1, 1.5, 10];

export type RateVerdict = 'usual' | 'possible' | 'implausible' | 'unknown';

export function judgeRate(billed: number, from: string, paid: number, to: string): RateVerdict {
  const [one, other] = [PER_EURO[from], PER_EURO[to]];
  if (!one || !other) return 'unknown';
  const ratio = Math.abs(paid / other / (billed / one));
  const factor = Math.max(ratio, 1 / ratio);
  if (factor <= USUAL) return 'usual';
  const isUnsteady = UNSTEADY.includes(from) || UNSTEADY.includes(to);
  return factor <= (isUnsteady ? POSSIBLE_IF_UNSTEADY : POSSIBLE) ? 'possible' : 'implausible';
}
