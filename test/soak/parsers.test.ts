// Damaged input ends in a result or in a refusal that names its cause, and never in a crash.

import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { filesInArchive } from '../../src/core/formats/bundles/files.ts';
import { parseAmount } from '../../src/core/model/amounts.ts';
import { parseDate } from '../../src/core/model/dates.ts';
import { Problem } from '../../src/core/model/notices.ts';
import { parseSelector } from '../../src/core/query/mango.ts';
import { compile } from '../../src/core/query/matcher.ts';
import { parseQuery } from '../../src/core/query/parameters.ts';
import { runQuery } from '../../src/core/query/run-query.ts';
import { filesOf, tarOf, zipOf } from '../support/bundle-archives.ts';
import { ROOT } from '../support/folders.ts';
import { filesUnder } from '../support/packages.ts';
import { read } from '../support/reading.ts';
import { describeNeeding } from '../support/skipping.ts';
import { mangled, mangledText, RUNS } from './mangling.ts';
import { FILES } from './seeds.ts';

// `npm run soak` gives each of these 10,000 inputs.
vi.setConfig({ testTimeout: 900_000 });

/** Some of the inputs must get through, or only the first check of each parser would be tried. */
async function fuzz(inputs, parse) {
  let accepted = 0;
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await parse(input);
      accepted++;
    } catch (error) {
      if (!(error instanceof Problem) || error.notice.code === 'unexpected') throw error;
    }
  });
  await fc.assert(property, { numRuns: RUNS });
  expect(accepted).toBeGreaterThan(0);
}

async function readWhole(bytes) {
  const { records, skipped } = await read(bytes, { dateOrder: 'dmy' });
  expect(skipped.flat()).not.toContain('unexpected');
  const bodies = records.map(({ body }) => body);
  expect(JSON.parse(JSON.stringify(bodies))).toEqual(bodies);
}

const RECORD = {
  id: 'a',
  type: 'bill/shop',
  sources: ['bill/shop'],
  timestamp: '2025-03-01T09:30:00.000Z',
  body: { vendor: 'Volt', amount: 42.5, date: '2025-03-01', tag: ['a'], items: [{ name: 'b' }] },
};

test('terms', () =>
  fuzz(
    mangledText([
      "[vendor:'Volt' AND (amount:10+ OR amount:5-.), date:2025-01-01.-.2025-03-31]",
      '[items.name!="a b", isRefund:true, COUNT(tag):1+.]',
    ]),
    (terms) => runQuery(parseQuery({ terms }), [RECORD]),
  ));

test('sort, fields and paging', () =>
  fuzz(
    fc.tuple(
      fc.constantFrom('sort', 'fields', 'limit', 'offset', 'subtypes', 'id', 'time'),
      mangledText(['[-date,items.name]', '{"date":-1}', '12', '1741856400+']),
    ),
    ([name, value]) => runQuery(parseQuery({ [name]: value }), [RECORD, RECORD]),
  ));

test('selectors', () => {
  const operators =
    '$and $or $nor $not $eq $ne $gt $lte $in $nin $all $size $mod $regex $type $exists $elemMatch $allMatch $keyMapMatch';
  const name = fc.constantFrom(
    ...operators.split(' '),
    'vendor',
    'items',
    'items.0.name',
    'tag',
    '',
    '__proto__',
    'a\\.b',
  );
  const { selector } = fc.letrec((again) => ({
    selector: fc.dictionary(name, again('value'), { maxKeys: 2 }),
    value: fc.oneof(
      { maxDepth: 5 },
      fc.oneof(fc.jsonValue({ maxDepth: 1 }), mangledText(['^(a+)+[b-z]{2,}\\d$'])),
      again('selector'),
      fc.array(again('value'), { maxLength: 2 }),
    ),
  }));
  return fuzz(selector, (given) =>
    compile(parseSelector(JSON.parse(JSON.stringify(given))))(RECORD),
  );
});

test('amounts', () =>
  fuzz(
    mangledText(['1 234,56 €', '-$1,234.56', "CHF 1'234.–", '(12.00) USD', '12,5 CR', '¥1,200']),
    (text) => {
      const money = parseAmount(text);
      if (money) expect(Number.isFinite(money.amount)).toBe(true);
    },
  ));

test('dates', () =>
  fuzz(
    mangledText([
      '13/03/2025',
      'March 3rd, 2025',
      '1er févr. 2025',
      '2025-03-01T23:30:00+01:00',
      '3. März 25',
    ]),
    (text) => {
      const day = parseDate(text);
      expect(new Date(day).toISOString().slice(0, 10)).toBe(day);
    },
  ));

test.each(Object.keys(FILES))('a file: %s', async (kind) => {
  expect((await read(FILES[kind])).records).not.toEqual([]);
  await fuzz(mangled([FILES[kind]]), readWhole);
});

test('a konnector’s archive', async () => {
  const files = filesOf({ manifest: '{"slug":"shop"}', code: 'void 0;' });
  await fuzz(mangled([await zipOf(files), await tarOf(files)]), (bytes) =>
    filesInArchive(new Blob([bytes])),
  );
});

const SAMPLES = join(ROOT, '../shared/samples');
const SETS = [
  'bank2ynab',
  'csv2ofx',
  'ez-vcard',
  'genkgo-camt',
  'mime4j-mbox',
  'netscape-bookmarks',
  'ofxparse',
  'qif',
];

describeNeeding(
  statSync(SAMPLES, { throwIfNoEntry: false }) ? undefined : 'there are no public samples',
  'public samples',
  () =>
    test('real files of every kind', () => {
      const all = SETS.flatMap((set) =>
        filesUnder(join(SAMPLES, set)).map((path) => readFileSync(join(SAMPLES, set, path))),
      );
      return fuzz(mangled(all.filter(({ length }) => length < 20_000)), readWhole);
    }),
  { requiredInCi: false },
);
