import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { listOf } from '../support/changing-site.ts';
import { launch } from '../support/extension.ts';
import { fakePdf, sendHtml, startWeb } from '../support/web.ts';
import { ratios, report, seconds } from './report.ts';

const [BILLS, PAGE_SIZE, LATENCY, BYTES, ROUNDS] = [1000, 25, 50, 50_000, 3];

test('a second sync of an unchanged site with 1,000 bills', async () => {
  const web = await startWeb();
  onTestFinished(web.close);
  const bills = Array.from({ length: BILLS }, (_, index) => ({
    date: new Date(Date.UTC(2025, 11, 31 - index)).toISOString().slice(0, 10),
    amount: 10 + (index % 300),
    reference: `W-${9000 - index}`,
    document: `W-${9000 - index}`,
  }));
  const padding = Buffer.from(`%PDF-1.4\n% ${randomBytes(BYTES / 2).toString('hex')}\n`);
  const url = web.serve('bench.test', async ({ url }, response) => {
    await sleep(LATENCY);
    if (url.endsWith('.pdf')) return response.end(Buffer.concat([padding, fakePdf(url)]));
    const page = Number(/page=(\d+)/.exec(url)?.[1] ?? 1);
    const next = page * PAGE_SIZE < BILLS ? `<a href="?page=${page + 1}">Next</a>` : '';
    const rows = listOf(bills.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE));
    // The script keeps Garner from taking the page for one that cannot change.
    sendHtml(response, `<html lang="en-IE"><h1>Invoices</h1>${rows}${next}<script></script>`);
  });
  const timeOf = ({ startedAt, endedAt }) => Date.parse(endedAt) - Date.parse(startedAt);

  const [firsts, repeats] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    const garner = await launch(web, { isolation: true });
    const first = await garner.waitForRun(await garner.start(await garner.open(url)));
    expect(first).toMatchObject({ status: 'ok', createdByKind: { bill: BILLS, pdf: BILLS } });
    web.forget();
    const second = await garner.waitForRun(await garner.service.syncAccount(first.source));
    expect(second).toMatchObject({ status: 'ok', created: 0, coverage: { bills: BILLS } });
    expect(web.asked('bench.test', /pdf/)).toEqual([]);
    await garner.close();
    firsts.push(timeOf(first));
    repeats.push(timeOf(second));
  }
  report(
    'a second sync of 1,000 bills, as a part of the first',
    ratios(repeats, firsts),
    { atMost: 0.2 },
    `${seconds(repeats)} against ${seconds(firsts)}`,
  );
});
