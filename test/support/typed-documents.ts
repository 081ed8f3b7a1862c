import { readdirSync, readFileSync } from 'node:fs';
import { typedPage } from './typed-page.ts';

const FOLDER = 'test/fixtures/typed-documents';

/** The documents of test/fixtures/typed-documents, whose README gives the format. */
export function typedDocuments() {
  return readdirSync(FOLDER)
    .filter((file) => file.endsWith('.txt'))
    .flatMap((file) =>
      readFileSync(`${FOLDER}/${file}`, 'utf8')
        .split(/^=== /m)
        .slice(1)
        .map((entry) => {
          const [heading, ...lines] = entry.split('\n');
          const [name, marks, vendor, date, total = '', vendorRef] = heading.split(/ *\| */);
          const [amount, currency] = total.split(' ');
          const truth = { vendor, date, amount: Math.abs(amount), currency, vendorRef };
          return { file, name, marks: marks.split(' '), truth, text: lines.join('\n') };
        }),
    );
}

export const pagesOf = (text) => text.split(/^~~~\n/m).map((page) => typedPage(page));

/** What a reading says wrongly. A number may be left out, but never be another. */
export function mistakesIn(reading, { marks, truth }) {
  const isBill = reading?.type === 'bill';
  if (marks.includes('no-bill') || marks.includes('several')) {
    if (isBill) return ['taken for one bill'];
    return marks.includes('several') ? ['lost'] : [];
  }
  if (!isBill) return ['lost'];
  const { fields } = reading;
  const isRight = {
    vendor: fields.vendor?.toLowerCase().includes(truth.vendor.toLowerCase()),
    date: fields.date === truth.date,
    amount: fields.amount === truth.amount,
    currency: fields.currency === truth.currency,
    vendorRef: !fields.vendorRef || fields.vendorRef === truth.vendorRef,
    isRefund: Boolean(fields.isRefund) === marks.includes('refund'),
  };
  return Object.keys(isRight).flatMap((field) =>
    isRight[field] ? [] : `${field} ${fields[field]}`,
  );
}
