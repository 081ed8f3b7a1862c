import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readLayout } from '../../src/core/extractor/layout/read-layout.ts';
import { MUTATIONS } from '../support/page-mutations.ts';
import { mistakesIn, pagesOf, typedDocuments } from '../support/typed-documents.ts';
import { typedPage } from '../support/typed-page.ts';

const documents = typedDocuments();
const isDoubted = (reading) => reading?.doubts?.length > 0;
const isClear = ({ marks }) => !marks.includes('review') && !marks.includes('several');

test.each(documents)('$name', (document) => {
  const reading = readLayout(pagesOf(document.text));
  if (isClear(document)) expect(reading?.doubts ?? []).toEqual([]);
  if (!isDoubted(reading)) expect(mistakesIn(reading, document)).toEqual([]);
});

/** Without the run that printed a value, the page is another document, which may say otherwise. */
function fieldsGone(whole, pages) {
  const left = new Set(pages.flatMap(({ runs }) => runs));
  const removed = whole.flatMap(({ runs }) => runs).filter((run) => !left.has(run));
  const count = (all) => all.flatMap(({ runs }) => runs).length;
  if (count(pages) === count(whole)) return [];
  return Object.entries(readLayout(whole).places).flatMap(([field, { x, y }]) =>
    removed.some((run) => run.y === y && run.x <= x && x < run.x + run.width) ? field : [],
  );
}

test.each(Object.keys(MUTATIONS))('a bill %s is the same or is doubted', (name) => {
  const bills = documents.filter((each) => isClear(each) && !each.marks.includes('no-bill'));
  const damaged = fc.property(fc.constantFrom(...bills), fc.nat(999), (document, seed) => {
    const whole = pagesOf(document.text);
    const pages = MUTATIONS[name](whole, seed);
    const reading = readLayout(pages);
    if (reading?.type !== 'bill' || isDoubted(reading)) return;
    const gone = fieldsGone(whole, pages);
    const mistakes = mistakesIn(reading, document);
    expect(mistakes.filter((mistake) => !gone.includes(mistake.split(' ')[0]))).toEqual([]);
  });
  fc.assert(damaged, { seed: 16, numRuns: 200 });
});

test.each([
  ['From', 'Bill to'],
  ['Verkäufer', 'Käufer'],
  ['Sprzedawca', 'Nabywca'],
  ['Emisor', 'Cliente'],
])('"%s" is the vendor on either side of "%s"', (seller, buyer) => {
  const blocks = [
    [seller, 'Alder Tools Ltd', '4 Mill Road'],
    [buyer, 'Birch Design Ltd', '9 High Street'],
  ];
  for (const [left, right] of [blocks, blocks.toReversed()]) {
    const rows = left.map((text, row) => text.padEnd(40) + right[row]).join('\n');
    const bill = readLayout(pagesOf(`^Invoice 17\n\n${rows}\n\nTotal    £5.00`));
    expect(bill.fields.vendor).toBe('Alder Tools Ltd');
  }
});

test('cents in small, raised type are cents', () => {
  const [page] = pagesOf('Total due   $35');
  const { x, y, width } = page.runs[1];
  page.runs.push({ text: '99', x: x + width, y, width: 7, height: 6 });
  expect(readLayout([page]).fields.amount).toBe(35.99);
});

test('what was bought is not the vendor of a mail', () => {
  const page = typedPage(
    'Order no: 100448\n\nNordic Food      £29.00\n2 Notebooks      £13.00\nTotal            £42.00',
    'markup',
  );
  const mail = {
    from: 'shop@bookcorner.example',
    fromName: 'Book Corner',
    subject: 'Your receipt',
  };
  expect(readLayout([page], { mail }).fields.vendor).toBe('Book Corner');
});

test('a watermark that voids a bill sends it to review', () => {
  const [page] = pagesOf(documents[0].text);
  const asides = [{ text: 'VOID', x: 100, y: 300, width: 200, height: 200 }];
  expect(readLayout([{ ...page, asides }]).doubts).toEqual([
    { field: 'kind', reason: 'unconfirmed' },
  ]);
});
