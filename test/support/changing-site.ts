import { table } from './billing-mock.ts';
import { asListed, inOrder } from './billing-sites.ts';
import { sendHtml, sendPdf } from './web.ts';

let count = 0;

/** A bill in the form that `asListed` gives. Its document is named for its date. */
export const bill = (date, amount, reference = null) => ({
  date,
  amount,
  currency: 'EUR',
  reference,
  document: date,
});

export const link = ({ document }) => (document ? `<a href="/${document}.pdf">PDF</a>` : '');

const CELLS = {
  Invoice: ({ reference }) => reference ?? 'Pending',
  Reference: ({ reference }) => reference,
  Date: ({ date, printed }) => printed ?? date,
  'Due date': ({ date }) => date.replace(/\d\d$/, '28'),
  Total: ({ amount }) => `€${amount}.00`,
  'Amount due': ({ amount, owing }) => `€${owing ?? amount}.00`,
  Status: ({ status }) => status,
};

export const listOf = (bills, columns = ['Invoice', 'Date', 'Total'], last = link) =>
  table(
    [...columns, ''],
    bills.map((each) => [...columns.map((name) => CELLS[name](each)), last(each)]),
  );

/**
 * A site that a test changes between syncs. `page` draws its content for an address, and
 * `answers` has a handler for each path that is answered otherwise.
 */
export function changingSite(web, garner, page, options = {}) {
  const host = `site${++count}.acme.test`;
  const site = { page, answers: {}, lang: 'en-IE', who: 'ann@example.test', ...options };
  const origin = web.serve(host, (request, response) => {
    const url = new URL(request.url, 'https://site.test');
    if (site.answers[url.pathname]) return site.answers[url.pathname](response, url);
    if (url.pathname === '/favicon.ico') return response.writeHead(404).end();
    if (url.pathname.endsWith('.pdf')) return sendPdf(response, url.pathname.slice(1, -4));
    const header = site.who && `<header>${site.who} <a href="/logout">Sign out</a></header>`;
    sendHtml(
      response,
      `<!doctype html><html lang="${site.lang}"><title>Bills | Acme</title>${header}<main><h1>Your bills</h1>${site.page(url)}</main>`,
    );
  });

  let source;
  async function finish(id) {
    const synced = await garner.finish(id);
    source = synced.run.source ?? source;
    const causes = synced.run.problems.map(({ code, cause }) => cause?.code ?? code);
    return { ...synced, ...synced.run, causes };
  }

  return Object.assign(site, {
    asked: (pattern) => web.asked(host, pattern),
    /** What a click on the icon starts, with any question answered yes. */
    async click() {
      const accept = ({ tabId }) => garner.service.accept(tabId);
      return finish(await garner.visit(`${origin}bills`, accept));
    },
    sync: async () => finish(await garner.service.syncAccount(source, { signInTimeout: 0 })),
  });
}

/** What a sync left in the archive, beside what it should have. */
export const compared = (synced, bills) => [
  { status: synced.status, said: synced.said, bills: asListed(synced, bills) },
  { status: 'ok', said: [], bills: inOrder(bills) },
];
