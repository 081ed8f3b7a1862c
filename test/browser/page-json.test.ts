// The general connector on pages that are drawn from JSON.

import { afterAll, beforeAll, expect, test } from 'vitest';
import { launch } from '../support/extension.ts';
import { BILLS, serveHiddenList } from '../support/hidden-lists.ts';
import { startWeb } from '../support/web.ts';

let web;
let garner;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web);
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

/** `api` gives the JSON for the query of a request to `/api`. */
async function sync(name, content, api) {
  const site = serveHiddenList(web, name, `<ul id="list"></ul><div id="end"></div>${content}`);
  site.fault = ({ url }, response) => {
    if (!url.startsWith('/api')) return false;
    const json = api(new URL(url, site.url).searchParams);
    response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(json));
  };
  return garner.visit(site.url, async (tab) => {
    await tab.page.waitForSelector('.bill');
    return garner.sync(tab);
  });
}

test.concurrent('a reply that has more, on a page that offers no more, leaves the sync incomplete', async () => {
  const { run, bodies } = await sync(
    'has-more',
    `<script>fetch('/api').then((it) => it.json()).then(({ data }) => list.innerHTML = data.map(row).join(''))</script>`,
    () => ({ data: BILLS.slice(0, 10), meta: { total: 30 } }),
  );
  expect(run.status).toBe('incomplete');
  expect(bodies('bill')).toHaveLength(10);
});

test.concurrent('embedded JSON with more bills than are drawn gives the count', async () => {
  const json = JSON.stringify({ props: { pageProps: { bills: BILLS } } });
  const { run } = await sync(
    'embedded',
    `<script id="__NEXT_DATA__" type="application/json">${json}</script><script>more(5)</script>`,
  );
  expect(run).toMatchObject({
    status: 'incomplete',
    problems: [{ params: { found: 5, expected: 30 } }],
  });
});

test.concurrent('replies give what the rows leave out, and their drafts and empty last page are no shortfall', async () => {
  const items = BILLS.slice(0, 20).map(({ number, date, total }, index) => ({
    number,
    issued_at: date,
    total_cents: total * 100 + 50,
    currency: 'chf',
    status: index % 7 === 6 ? 'draft' : 'paid',
    pdf_url: index === 1 ? '/cancel/1.pdf' : `/${number}.pdf`,
  }));
  const { run, bodies, fileOf } = await sync(
    'left-out',
    `<script>
      const month = (day) => new Date(day).toLocaleDateString('en', { month: 'long', year: 'numeric' });
      const draw = ({ number, issued_at }) => '<li class="bill"><b>Invoice ' + number + '</b><span>' + month(issued_at) + '</span></li>';
      let page = 0;
      function next() {
        const request = Object.assign(new XMLHttpRequest(), { responseType: 'json' });
        request.onload = () => list.insertAdjacentHTML('beforeend', request.response.data.filter((it) => it.status === 'paid').map(draw).join(''));
        request.open('GET', '/api?page=' + page++);
        request.send();
      }
      whenSeen(end, next);
    </script>`,
    (query) => {
      const data = items.slice(query.get('page') * 10).slice(0, 10);
      return { data, has_more: data.length === 10 };
    },
  );
  expect(run).toMatchObject({ status: 'ok', said: [] });
  const saved = bodies('bill').sort((a, b) => b.date.localeCompare(a.date));
  expect(saved).toMatchObject(
    items
      .filter(({ status }) => status === 'paid')
      .map((it) => ({ date: it.issued_at, amount: it.total_cents / 100, currency: 'CHF' })),
  );
  expect(saved.filter(({ invoice }) => !fileOf(invoice))).toMatchObject([{ vendorRef: 'W-499' }]);
  expect(web.asked('left-out.test', /cancel/)).toEqual([]);
});
