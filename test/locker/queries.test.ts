import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unpackQueryable } from '../../src/core/collections/packed-record.ts';
import { parseQuery } from '../../src/core/query/parameters.ts';
import { countMatches, runQuery } from '../../src/core/query/run-query.ts';
import { withEachLocker } from '../support/locker.ts';
import { runsFor } from '../support/skipping.ts';

const pick = (...values) => fc.constantFrom(...values);
const NAMES = ['Volt', 'VOLT', 'vólt', 'Aqua', '7', '2025', 'true'];
const DAYS = ['2024-12-31', '2025-01-01', '2025-01-31', '2025-02-01', '2025-02-28', '2025-03-01'];
const instant = fc
  .tuple(pick(...DAYS), pick('T00:00:00', 'T23:59:59'), pick('Z', '+14:00', '-12:00'))
  .map((parts) => parts.join(''));

const BODIES = {
  bill: fc.record({
    vendor: pick(...NAMES),
    date: pick(...DAYS),
    amount: pick(null, -1, 0, 7, 7.5, 2025),
    title: pick(...NAMES, undefined),
  }),
  message: fc.record({
    from: pick(...NAMES, undefined),
    date: fc.option(instant),
    subject: pick(...NAMES),
    to: fc.constant([]),
    text: pick(''),
  }),
};

const period = fc.oneof(pick(...DAYS, '2024', '2025', '2025-01', '2025-02'), instant);
const value = fc.oneof(pick(...NAMES, 'null', '0', '7.5', '-1', "'7'"), period);
const operator = pick('', '', '+', '+.', '-', '-.', '!=');
const term = fc
  .oneof(
    fc.tuple(pick('vendor:', 'from:', 'amount:', 'date:', 'title:'), value, operator),
    fc.tuple(pick('date:'), period, operator),
    fc.tuple(pick('amount:'), pick('0', '7', '7.5'), operator),
    fc.tuple(pick('vendor:', 'from:'), pick(...NAMES)),
  )
  .map((parts) => parts.join(''));
const terms = fc.array(
  fc.array(term, { minLength: 1, maxLength: 2 }).map((any) => `(${any.join(' OR ')})`),
  { maxLength: 2 },
);
const parameters = fc.record(
  {
    terms: terms.map((all) => `[${all}]`),
    sort: pick(
      'date',
      '-date',
      'amount',
      '-amount,vendor',
      '-date,-subject',
      'vendor',
      'from,date',
    ),
    subtypes: pick('one', 'two'),
    time: pick('[2020-01-01]', '[2020-01-01,2021-01-01]'),
    offset: pick('1', '40'),
    limit: pick('25', '60', '1000'),
  },
  { requiredKeys: ['terms', 'limit'] },
);

withEachLocker((locker) => {
  test.each(Object.keys(BODIES))(
    'every query on %ss gives, page after page, what a plain scan gives',
    async (type) => {
      const person = await locker.person();
      for (const source of ['one', 'two']) {
        const bodies = fc.sample(BODIES[type], { numRuns: 75, seed: source.charCodeAt(0) });
        await person.emit(
          `${type}/${source}`,
          bodies.map((body, id) => ({ ...body, id })),
        );
        await person.emit(`${type}/${source}`, { id: 3 }, 'delete');
      }
      const { db, id } = await person.tenant();
      const all = (
        await db
          .selectFrom('records')
          .selectAll()
          .where('instance', '=', id)
          .where('list', '=', type)
          .execute()
      ).map(unpackQueryable);
      expect(all).toHaveLength(148);

      const ask = (asked) => `/get${type}?${new URLSearchParams(asked)}`;
      const property = fc.asyncProperty(parameters, async (asked) => {
        let query;
        try {
          query = parseQuery(asked);
        } catch {
          fc.pre(false);
        }
        const expected = runQuery({ ...query, limit: undefined }, all).map((record) => record.id);
        expect((await person.pages(ask(asked))).flat().map((record) => record.id)).toEqual(
          expected,
        );
        const counting = { ...asked, terms: `[COUNT(${asked.terms.slice(1, -1)})]` };
        expect(await person.read(ask(counting))).toEqual({ count: countMatches(query, all) });
      });
      await fc.assert(property, { numRuns: runsFor(250) });
    },
  );
});
