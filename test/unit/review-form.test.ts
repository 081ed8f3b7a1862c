import { beforeEach, describe, expect, test } from 'vitest';
import { LOCALES } from '../../src/core/model/locales.ts';
import { setLocale } from '../../ui/components/format.ts';
import { findBills, NO_FINDINGS } from '../../ui/views/list/find-bills.ts';
import {
  draftOf,
  faultOf,
  placesOf,
  typedField,
  withCandidate,
  wrongSumOf,
} from '../../ui/views/review/bill-draft.ts';
import { questionOf } from '../../ui/views/review/field-question.ts';
import {
  decided,
  extended,
  moved,
  remaining,
  startTrail,
  undone,
} from '../../ui/views/review/review-trail.ts';

const place = { page: 0, x: 1, y: 2, width: 3, height: 4 };

beforeEach(() => setLocale('en', LOCALES.en));

describe('a bill’s fields', () => {
  test.each([
    ['amount', '12,50', 12.5, undefined],
    ['amount', '€1.234,56', 1234.56, undefined],
    ['amount', '0', 0, undefined],
    ['amount', 'twelve', undefined, 'review_fault_amount'],
    ['amount', '1.2.3', undefined, 'review_fault_amount'],
    ['amount', ' ', undefined, 'review_fault_empty'],
    ['net', '', undefined, undefined],
    ['currency', 'eur', 'EUR', undefined],
    ['currency', '€', undefined, 'review_fault_currency'],
  ])('%s typed as "%s" is %s', (name, text, value, fault) => {
    const field = typedField(name, text, draftOf({}, {}));
    expect([field.value, faultOf(name, field)]).toEqual([value, fault]);
  });

  test('a click on a total brings its currency only to a bill without one', () => {
    const paid = { kind: 'amount', text: '-£12.00', value: -12, currency: 'GBP', place };
    expect(withCandidate(draftOf({}, {}), 'amount', paid)).toMatchObject({
      amount: { text: '12.00', value: 12, place },
      currency: { value: 'GBP' },
    });
    expect(withCandidate(draftOf({ currency: 'EUR' }, {}), 'amount', paid).currency.value).toBe(
      'EUR',
    );
  });

  test('net and tax are held against the total', () => {
    const sumFor = (amount) => wrongSumOf(draftOf({ net: 0.1, tax: 0.2, amount }, {}));
    expect([sumFor(0.3), sumFor(-0.3), sumFor(3)]).toEqual([undefined, undefined, 0.3]);
  });

  test('where site and document disagree both are offered, and only the document’s has a place', () => {
    const read = draftOf({ amount: 10, currency: 'EUR' }, { amount: place });
    const doubts = [{ field: 'amount', reason: 'disagrees', other: 12 }];
    expect(questionOf('amount', read, doubts, true)).toEqual({
      why: 'The site says €10.00, its document says €12.00.',
      choices: [
        { label: 'Site: €10.00', value: 10 },
        { label: 'Document: €12.00', value: 12 },
      ],
    });
    expect(questionOf('amount', read, doubts, false).why).not.toContain('site');
    expect(placesOf(read, read, doubts)).toEqual({});
    const chosen = { ...read, amount: { value: 12, place } };
    expect(placesOf(chosen, read, doubts)).toEqual({ amount: place });
  });

  test('a day that can be read in two ways is offered in both', () => {
    const choicesFor = (date) =>
      questionOf('date', draftOf({ date }, {}), [{ field: 'date', reason: 'ambiguous' }], false)
        .choices;
    expect(choicesFor('2025-04-03').map(({ value }) => value)).toEqual([
      '2025-04-03',
      '2025-03-04',
    ]);
    expect(choicesFor('2025-04-23')).toEqual([]);
  });
});

test('a sitting skips, goes back and undoes, while the archive’s list lags behind', () => {
  const waiting = ['a', 'b', 'c'];
  let trail = startTrail();
  function after(step) {
    trail = extended(step, waiting);
    return trail.ids[trail.position];
  }
  expect(after(trail)).toBe('a');
  expect(after(moved(trail, 1))).toBe('b');
  expect(after(decided(trail, { id: 'b' }))).toBe('c');
  expect(after(moved(moved(moved(trail, -1), -1), -1))).toBe('a');
  expect(after(decided(trail, { id: 'a' }))).toBe('c');
  expect(after(moved(trail, 1))).toBeUndefined();
  expect(remaining(trail, waiting)).toEqual({ ahead: [], skipped: ['c'] });

  expect(after({ ...startTrail(), decisions: trail.decisions })).toBe('c');
  expect(after(undone(trail, 'b'))).toBe('b');
  expect(after(decided(trail, { id: 'b' }))).toBe('c');
});

test('finding bills stops after the file in hand, and goes on without trying a locked one again', async () => {
  const unread = new Set(['locked', 'one', 'two']);
  const stop = new AbortController();
  const archive = {
    unreadDocuments: async () => [...unread],
    async readDocuments([id]) {
      if (id === 'locked') return { ...NO_FINDINGS, locked: [id] };
      unread.delete(id);
      stop.abort();
      return { ...NO_FINDINGS, bills: 1 };
    },
  };
  let before = NO_FINDINGS;
  const run = (signal) => findBills(archive, { before, signal }, (now) => (before = now));
  await run(stop.signal);
  expect(before).toMatchObject({ done: 2, total: 3, bills: 1, locked: ['locked'] });
  await run(new AbortController().signal);
  expect(before).toMatchObject({ done: 3, total: 3, bills: 2, locked: ['locked'] });
});
