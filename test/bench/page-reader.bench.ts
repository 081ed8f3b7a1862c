import { afterAll, beforeAll, expect, test } from 'vitest';
import { bill, changingSite, listOf } from '../support/changing-site.ts';
import { launch } from '../support/extension.ts';
import { sendHtml, startWeb } from '../support/web.ts';
import { ratios, report, seconds } from './report.ts';

const ROUNDS = 3;

let web;
let garner;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web, { isolation: true });
  await garner.browser.grant(['https://*.test/*']);
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

const billsOf = (length) =>
  Array.from({ length }, (_, index) => {
    const day = new Date(Date.UTC(2025, 5, 30 - index)).toISOString().slice(0, 10);
    return bill(day, 100 + index, `W-${90_000 - index}`);
  });

/** Reports how much longer `measure` takes on a page of ten times the size. */
async function compare(what, size, measure) {
  const [small, large] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    small.push(await measure(size / 10));
    large.push(await measure(size));
  }
  const detail = `${seconds(large)} against ${seconds(small)}`;
  report(`${what}, against a tenth of that`, ratios(large, small), { atMost: 12 }, detail);
}

/** The time from a click on the icon to the preview. */
function timePreview(body, count) {
  const url = web.serve('preview.test', (_, response) =>
    sendHtml(response, `<!doctype html><html lang="en-IE"><h1>Your bills</h1>${body}`),
  );
  return garner.visit(url, async ({ tabId }) => {
    const start = performance.now();
    const { general } = await garner.service.inspect(tabId);
    expect(general.preview.count).toBe(count);
    return performance.now() - start;
  });
}

test('a large page: six bills beside 50,000 links', () =>
  compare('A sync of six bills beside 50,000 links', 50_000, async (length) => {
    const links = Array.from({ length }, (_, n) => `<li><a href="/p/${n}">Product ${n}</a></li>`);
    const site = changingSite(web, garner, () => `${listOf(billsOf(6))}<ul>${links.join('')}</ul>`);
    const start = performance.now();
    expect(await site.click()).toMatchObject({ status: 'ok', createdByKind: { bill: 6, pdf: 6 } });
    return performance.now() - start;
  }));

test('a large page: 5,000 rows', () =>
  compare('The preview of 5,000 rows', 5000, (length) =>
    timePreview(listOf(billsOf(length)), length),
  ));

test('a large page: rows nested 400 deep', () =>
  compare('The preview of 100 rows nested 400 deep', 400, (depth) => {
    const cards = billsOf(100).map(
      ({ date, amount, reference }) =>
        `${'<div><i></i>'.repeat(depth)}<p>Invoice ${reference}</p><p>${date}</p><p>€${amount}.00</p>${'</div>'.repeat(depth)}`,
    );
    return timePreview(cards.join(''), 100);
  }));
