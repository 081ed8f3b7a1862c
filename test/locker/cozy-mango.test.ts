// Mango through the locker's routes and indexes, against pouchdb-find.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { localPouch } from '../support/cozy-clients.ts';
import { withEachLocker } from '../support/locker.ts';

const FIELDS = ['a', 'b', 'c.d'];
const scalar = fc.oneof(
  fc.constantFrom(null, true, false, 0, 1, 2, -3, 4.5),
  fc.constantFrom('', 'a', 'ab', 'b', 'B', 'é'),
);
const value = fc.oneof({ arbitrary: scalar, weight: 4 }, fc.array(scalar, { maxLength: 3 }));
const docs = fc.array(
  fc.record({ a: value, b: value, c: fc.record({ d: value }) }, { requiredKeys: [] }),
  { minLength: 15, maxLength: 30 },
);

const one = (name, operand) => operand.map((given) => ({ [name]: given }));
const comparison = fc.oneof(
  ...['$eq', '$gt', '$gte', '$lt', '$lte'].map((name) => one(name, scalar)),
);
const operator = fc.oneof(
  { arbitrary: comparison, weight: 5 },
  one('$eq', value),
  one('$ne', scalar),
  ...['$in', '$nin', '$all'].map((name) => one(name, fc.array(scalar, { maxLength: 3 }))),
  one('$exists', fc.boolean()),
  one('$type', fc.constantFrom('null', 'boolean', 'number', 'string', 'array', 'object')),
  one('$size', fc.nat(2)),
  one('$mod', fc.constantFrom([2, 0], [2, 1], [2, -1])),
  one('$regex', fc.constantFrom('^a', 'b$', '.')),
  one('$elemMatch', comparison),
  one('$allMatch', comparison),
);
/** One test of each of some fields. */
const tests = fc.dictionary(fc.constantFrom(...FIELDS), operator, {
  minKeys: 1,
  noNullPrototype: true,
});
const several = fc.array(tests, { minLength: 1, maxLength: 3 });
const selector = fc.oneof(
  { arbitrary: tests, weight: 3 },
  fc
    .tuple(tests, fc.oneof(one('$or', several), one('$nor', several), one('$not', tests)))
    .map(([some, more]) => ({ ...some, ...more })),
  // pouchdb-find throws on a null within `$and`.
  tests
    .filter((some) => !JSON.stringify(some).includes('null'))
    .map((some) => ({
      $and: Object.entries(some).map(([name, given]) => ({ [name]: given })),
    })),
);

const at = (doc, field) => field.split('.').reduce((held, name) => held?.[name], doc);
const isUnplain = (given) => /B|é/.test(JSON.stringify(given) ?? '');

/** Each of a selector's tests, with whether it stands under a negation. */
function testsIn(given, isNegated = false) {
  return Object.entries(given).flatMap(([name, inner]) =>
    name.startsWith('$')
      ? [inner]
          .flat()
          .flatMap((part) => testsIn(part, isNegated || name === '$nor' || name === '$not'))
      : [{ field: name, name: Object.keys(inner)[0], operand: Object.values(inner)[0], isNegated }],
  );
}

/** Where pouchdb-find departs from CouchDB's documentation, each with a case of what that says. */
const DIFFERENCES = [
  {
    // "Mango Queries", the note under "Condition Operators".
    rule: 'a condition needs its field to exist',
    applies: ({ name, isNegated }, held) =>
      held === undefined && (name === '$ne' || (isNegated && name !== '$exists')),
    example: [{ a: { $ne: 1 } }, {}, false],
  },
  {
    // "Mango Queries", the table of condition operators: the list is one of JSON values.
    rule: 'null is a value like any other in $in and $nin',
    applies: ({ name }, held) => held === null && (name === '$in' || name === '$nin'),
    example: [{ a: { $in: [null] } }, { a: null }, true],
  },
  {
    // "Views Collation", "Collation Specification".
    rule: 'texts go by the Unicode Collation Algorithm, and not by code unit',
    applies: ({ name, operand }, held) =>
      /\$[gl]t/.test(JSON.stringify([name, operand])) && isUnplain([operand, held]),
    example: [{ a: { $gt: 'a' } }, { a: 'B' }, true],
  },
];

async function pouchFinds(given, all) {
  const db = localPouch();
  await db.bulkDocs(all);
  const { docs: found } = await db.find({ selector: given, limit: 1000 });
  await db.destroy();
  return found.map(({ _id }) => _id);
}

withEachLocker((locker) => {
  let doctypes = 0;
  async function filled(person, all) {
    const base = `/data/org.example.n${doctypes++}`;
    expect((await person.post(`${base}/_bulk_docs`, { docs: all })).status).toBe(201);
    const ask = async (route, body) => {
      const reply = await person.post(`${base}/${route}`, body);
      expect(reply.status, reply.text).toBe(200);
      return reply.body;
    };
    /** In pages of four, by bookmark. */
    async function find(query, bookmark) {
      const page = await ask('_find', { ...query, limit: 4, bookmark });
      return [
        ...page.docs.map(({ _id }) => _id),
        ...(page.next ? await find(query, page.bookmark) : []),
      ];
    }
    return { ask, find };
  }
  const named = (bodies) =>
    bodies.map((body, index) => ({ _id: `${index}`.padStart(2, '0'), ...body }));

  test.each(DIFFERENCES)(
    'unlike pouchdb-find, $rule',
    async ({ example: [given, doc, isMatch] }) => {
      const { find } = await filled(await locker.person(), named([doc]));
      const theirs = await pouchFinds(given, named([doc]));
      expect([(await find({ selector: given })).length, theirs.length]).toEqual(
        isMatch ? [1, 0] : [0, 1],
      );
    },
  );

  test('on random documents and selectors, there is no other difference', async () => {
    const person = await locker.person();
    const counts = { compared: 0, matched: 0, all: 0 };
    const index = fc.shuffledSubarray(FIELDS, { minLength: 1 });
    await fc.assert(
      fc.asyncProperty(
        docs.map(named),
        index,
        fc.array(selector, { minLength: 25, maxLength: 25 }),
        async (all, fields, selectors) => {
          const { ask, find } = await filled(person, all);
          await ask('_index', { index: { fields } });
          for (const given of selectors) {
            const comparable = all.filter(
              (doc) =>
                !testsIn(given).some((one) =>
                  DIFFERENCES.some(({ applies }) => applies(one, at(doc, one.field))),
                ),
            );
            const ours = (await find({ selector: given })).filter((id) =>
              comparable.some(({ _id }) => _id === id),
            );
            expect(ours.sort(), JSON.stringify(given)).toEqual(await pouchFinds(given, comparable));
            counts.all += all.length;
            counts.compared += comparable.length;
            counts.matched += ours.length;
          }
        },
      ),
      { numRuns: Number(process.env.GARNER_RUNS ?? 12), endOnFailure: true },
    );
    expect(counts.compared).toBeGreaterThan(counts.all / 2);
    expect(counts.matched).toBeGreaterThan(counts.compared / 20);
  });

  test('a sort gives pouchdb-find’s order, with an index or without, and after changes', async () => {
    const person = await locker.person();
    const plain = docs.map((bodies) =>
      named(JSON.parse(JSON.stringify(bodies).replace(/B|é/g, 'c'))),
    );
    const sort = fc.shuffledSubarray(['a', 'b'], { minLength: 1 });
    await fc.assert(
      fc.asyncProperty(
        plain,
        sort,
        fc.constantFrom('asc', 'desc'),
        async (all, fields, direction) => {
          const query = {
            selector: Object.fromEntries(fields.map((field) => [field, { $gte: false }])),
            sort: fields.map((field) => ({ [field]: direction })),
          };
          const db = localPouch();
          await db.bulkDocs(all);
          await db.createIndex({ index: { fields } });
          const theirs = (await db.find({ ...query, limit: 1000 })).docs.map(({ _id }) => _id);

          expect(await (await filled(person, all)).find(query)).toEqual(theirs);
          const { ask, find } = await filled(
            person,
            all.map(({ _id }) => ({ _id, a: 1, b: 1 })),
          );
          const { id } = await ask('_index', { index: { fields } });
          const { rows } = await ask('_all_docs', {});
          const changed = all.map((doc, index) => ({ ...doc, _rev: rows[index].value.rev }));
          await person.post(`/data/org.example.n${doctypes - 1}/_bulk_docs`, { docs: changed });
          expect([(await ask('_explain', query)).index.ddoc, await find(query)]).toEqual([
            id,
            theirs,
          ]);
        },
      ),
      { numRuns: 6, endOnFailure: true },
    );
  });
});
