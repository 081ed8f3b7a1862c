import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sumAmounts } from '../../src/core/model/money.ts';
import { read, refusal } from '../support/reading.ts';
import { SAMPLES, whyNoSamples } from '../support/requirements.js';
import { describeNeeding } from '../support/skipping.ts';

const SETS = ['bank2ynab', 'csv2ofx/test', 'csv2ofx/converted', 'ofxparse', 'qif', 'genkgo-camt'];

const REFUSED = [
  [/amazon\.csv/, 'orders_not_transactions'],
  [/account_listing|bank_small|signon_success|v2\.wrong/, 'no_statement'],
  [/signon_fail/, 'bank_sign_on_failed'],
  [/error_message/, 'bank_error'],
];
const AMBIGUOUS = /20180226_|payoneer\.csv|quicken_non_|qif\/splits/;

/** Count and sum of each table, and of the files whose signs are not as printed. */
const TOTALS = [
  [/20180226_/, 1, -5],
  [/bunq/, 7, -23.82],
  [/CSV_A_/, 3, -1037.49],
  [/MS_JANE/, 10, -285.8],
  [/TH_20180101/, 9, -2599.99],
  [/TH_20180521/, 1, -111.11],
  [/TransactionHistory/, 8, -173.28],
  [/Umsaetze/, 1, -17.22],
  [/W80844/, 2, 940],
  [/dba33/, 1, -7.8],
  [/export_KBC/, 3, 2.73],
  [/kta_ei/, 11, -6152.22],
  [/statement_1/, 1, -20.59],
  [/test_BOI/, 27, -419.61],
  [/CD_flag/, 70, -4441.16],
  [/bank2ynab\/test_/, 73, -4580.7],
  [/umsatz-/, 1, -5],
  [/(capitalone|n26-fr|case7)\.csv/, 2, 0],
  [/test\/(creditunion|default)/, 8, 465_000],
  [/test\/mint/, 4, -3000],
  [/payoneer\.csv/, 2, 20],
  [/pcmastercard\.csv/, 2, -50.31],
  [/test\/schwab/, 4, -215.27],
  [/test\/stripe/, 5, 112.5],
  [/xero\.csv/, 13, 0],
  [/default_w_splits\.ofx/, 8, -465_000],
  [/quicken_investment/, 1, -100],
];

/** The amounts in a tagged file, found without its reader. */
function printedAmounts(text) {
  const entries = /<Ntry>.*?<Amt[^>]*>([\d.]+).*?<CdtDbtInd>(\w+)/gs;
  const tagged = /(?:<TRNAMT>|<TOTAL>|^T)([-+]?\d[\d,.]*)/gm;
  return [
    ...text.replace(/<INV401KBAL>.*/s, '').matchAll(text.includes('<Ntry>') ? entries : tagged),
  ].map(
    ([, figure, direction]) => Number(figure.replaceAll(',', '')) * (direction === 'DBIT' ? -1 : 1),
  );
}

describeNeeding(
  whyNoSamples(),
  'statements from real banks',
  () => {
    const paths = (whyNoSamples() ? [] : SETS).flatMap((set) =>
      readdirSync(join(SAMPLES, set))
        .filter((name) => !/^(LICENSE|SOURCE)/.test(name))
        .map((name) => `${set}/${name}`),
    );

    test.each(paths)('%s', async (path) => {
      const bytes = readFileSync(join(SAMPLES, path));
      const cause = REFUSED.find(([pattern]) => pattern.test(path))?.[1];
      expect(await refusal(bytes)).toBe(
        cause ?? (AMBIGUOUS.test(path) ? 'ambiguous_date' : 'not refused'),
      );
      if (cause) return;

      const { keys, sum } = await read(bytes, { dateOrder: 'mdy' });
      const printed = printedAmounts(bytes.toString('latin1'));
      const totals = TOTALS.find(([pattern]) => pattern.test(path))?.slice(1);
      expect([new Set(keys).size, sum]).toEqual(totals ?? [printed.length, sumAmounts(printed)]);
    });
  },
  { requiredInCi: false },
);
