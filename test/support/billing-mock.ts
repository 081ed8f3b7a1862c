import { sendHtml, sendPdf } from './web.ts';

let count = 0;

export const billsOf = (length) =>
  Array.from({ length }, (_, index) => ({
    date: new Date(Date.UTC(2025, 11 - index, 15)).toISOString().slice(0, 10),
    amount: 120 + index,
    currency: 'EUR',
    reference: `W-${500 - index}`,
    document: `W-${500 - index}`,
  }));

export const table = (headings, rows) =>
  `<table class="bills"><thead><tr>${headings.map((name) => `<th>${name}</th>`).join('')}</tr></thead><tbody>
  ${rows.map((cells) => `<tr>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr>`).join('')}</tbody></table>`;

/** A plain billing page on a host of its own. Set `content` to redraw it, and `fault` to answer in its place. */
export function serveBillingSite(web, length = 4) {
  const host = `water${++count}.test`;
  const site = {
    host,
    bills: billsOf(length),
    content: (bills) =>
      table(
        ['Invoice', 'Date', 'VAT', 'Total', ''],
        bills.map(({ reference, date, amount }) => [
          reference,
          date,
          `€${amount / 5}`,
          `€${amount}.00`,
          `<a href="/${reference}.pdf">PDF</a>`,
        ]),
      ),
    fault: () => false,
    asked: (pattern) => web.asked(host, pattern),
  };
  const origin = web.serve(host, (request, response) => {
    const { url } = request;
    if (site.fault(request, response) !== false) return;
    if (url.endsWith('.pdf')) return sendPdf(response, url.slice(1, -4));
    const body = url.startsWith('/bills')
      ? `<h1>Your bills</h1>${site.content(site.bills)}`
      : '<h1>Welcome</h1>';
    sendHtml(
      response,
      `<!doctype html><html lang="en-IE"><title>Your bills | Example Water</title>
      <style>body { font: 16px system-ui; margin: 24px } td, th, li > * { padding: 8px 16px; text-align: left } li { margin: 16px 0 }</style>
      <header>customer@example.test <a href="/logout">Sign out</a></header><main>${body}</main>`,
    );
  });
  return Object.assign(site, { origin, url: `${origin}bills` });
}
