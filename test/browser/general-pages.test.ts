import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, test, vi } from 'vitest';
import { launch } from '../support/extension.ts';
import { sendHtml, startWeb } from '../support/web.ts';

vi.setConfig({ maxConcurrency: 8 });

const fixture = (name) =>
  readFileSync(new URL(`../fixtures/billing-pages/${name}`, import.meta.url), 'utf8');
const EXPECTED = JSON.parse(fixture('expected.json'));

let web;
let garner;

const hostOf = (name) => name.replace(/html$/, 'test');

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web);
  await garner.browser.grant(Object.keys(EXPECTED).map((name) => `https://${hostOf(name)}/*`));
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

for (const [name, bills] of Object.entries(EXPECTED)) {
  test.concurrent(`${name} gives its bills`, async ({ expect }) => {
    const url = web.serve(hostOf(name), (_, response) => sendHtml(response, fixture(name)));
    const { run, bodies } = await garner.finish(
      await garner.visit(url, ({ tabId }) => garner.service.accept(tabId)),
    );
    expect(run).toMatchObject({ connector: 'general', status: 'ok', said: [] });
    const saved = bodies('bill').map(({ date, amount, currency, vendorRef, isRefund }) => ({
      date,
      amount,
      currency,
      number: vendorRef ?? null,
      isRefund,
    }));
    expect(saved.sort((a, b) => b.date.localeCompare(a.date))).toEqual(bills);
  });
}
