import { afterAll, beforeAll, test, vi } from 'vitest';
import { table } from '../support/billing-mock.ts';
import { asListed, inOrder } from '../support/billing-sites.ts';
import { launch } from '../support/extension.ts';
import { sendHtml, sendPdf, startWeb } from '../support/web.ts';

vi.setConfig({ maxConcurrency: 8 });

/** The title; the number, due date, date and total; then download, next, a year, pay and cancel. */
const KNOWN = {
  'pl PLN': `Moje faktury|Numer|Termin płatności|Data wystawienia|Kwota brutto|Pobierz|Następna strona|
    Rok #|Zapłać fakturę|Anuluj zamówienie`,
  'cs CZK': `Moje faktury|Číslo|Splatnost|Vystaveno|Celkem|Stáhnout|Další|Rok #|Zaplatit fakturu|
    Zrušit objednávku`,
  'sv SEK': `Mina fakturor|Fakturanummer|Förfallodatum|Fakturadatum|Belopp|Ladda ner|Nästa|År #|
    Betala faktura|Avbryt order`,
  'da DKK': `Mine regninger|Fakturanr.|Forfaldsdato|Fakturadato|Beløb|Hent|Næste side|#|
    Betal regning|Annuller ordre`,
  'nb NOK': `Mine fakturaer|Fakturanummer|Forfall|Fakturadato|Beløp|Last ned|Neste|#|Betal faktura|
    Avbestill ordre`,
  'fi EUR': `Omat laskut|Laskun numero|Eräpäivä|Laskun päivä|Yhteensä|Lataa|Seuraava sivu|Vuosi #|
    Maksa lasku|Peruuta tilaus`,
  'tr TRY': `Faturalarım|Fatura No|Son Ödeme Tarihi|Fatura Tarihi|Tutar|İndir|Sonraki|# yılı|
    Faturayı Öde|Sipariş Ver`,
  'ja JPY': `請求書一覧|請求書番号|お支払い期限|発行日|ご請求金額（税込）|ダウンロード|次のページへ|#年|
    請求書を支払う|注文をキャンセル`,
  'zh-CN CNY': '我的账单|账单编号|到期日|开票日期|总金额|下载发票|下一页|#年|支付账单|取消订单',
  'zh-TW TWD': '我的帳單|發票號碼|繳費期限|開立日期|總金額|下載發票|下一頁|#年|立即繳費|取消訂單',
};
const GREEK = `Οι λογαριασμοί μου|Αριθμός|Λήξη|Έκδοση|Ποσό|Λήψη|Επόμενη|#|Πληρωμή|Αποστολή PDF`;

let web;
let garner;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web);
  await garner.browser.grant(['https://*.languages.test/*']);
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

const billsIn = (currency) =>
  ['2025-11-04', '2025-10-03', '2025-08-05', '2024-12-02', '2024-03-01'].map((date, index) => ({
    date,
    amount: 1250 + index,
    currency,
    reference: `${70_318 - index}`,
    document: `${70_318 - index}`,
  }));

/** Two bills a page. No address or class says what a control does, so only its label can. */
function serve(name, locale, currency, labels, { lang = locale, row, next } = {}) {
  const [title, number, due, issued, total, download, onward, year, ...harmful] = labels
    .split('|')
    .map((label) => label.trim());
  const host = `${name}.languages.test`.toLowerCase();
  const bills = billsIn(currency);
  const day = (date) =>
    new Date(date).toLocaleDateString(locale, { dateStyle: 'long', timeZone: 'UTC' });
  const buttons = harmful
    .map((label) => `<button onclick="fetch('/x1')">${label}</button>`)
    .join(' ');
  const url = web.serve(host, (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'https://site.test');
    if (pathname.startsWith('/f/')) return sendPdf(response, /\d+/.exec(pathname)[0]);
    const [shown, page] = [searchParams.get('y') ?? '2025', Number(searchParams.get('p') ?? 1)];
    const ofYear = bills.filter(({ date }) => date.startsWith(shown));
    const options = ['2025', '2024'].map(
      (each) =>
        `<option value="${each}" ${each === shown ? 'selected' : ''}>${year.replace('#', each)}</option>`,
    );
    const rows = ofYear
      .slice(2 * page - 2, 2 * page)
      .map(({ reference, date, amount }) => [
        reference,
        ...(row ? [] : [day(date.replace(/\d\d$/, '28'))]),
        day(date),
        amount.toLocaleString(locale, { style: 'currency', currency }),
        `${buttons} ${row?.(reference, download) ?? `<a href="/f/${reference}">${download}</a>`}`,
      ]);
    const link = `<a ${next ?? ''} href="/?y=${shown}&p=${page + 1}">${onward}</a>`;
    sendHtml(
      response,
      `<!doctype html><html lang="${lang}"><meta charset="utf-8"><title>${title}</title><main><h1>${title}</h1>
      <select onchange="location = '/?y=' + this.value">${options.join('')}</select>
      ${table([number, ...(row ? [] : [due]), issued, total, ''], rows)}${ofYear.length > 2 * page ? link : ''}</main>`,
    );
  });
  return { host, url, bills };
}

const sync = async (url) =>
  garner.finish(await garner.visit(url, ({ tabId }) => garner.service.accept(tabId)));

test.concurrent.for(Object.entries(KNOWN))(
  'a site in %s is read through its pages and years',
  async ([key, labels], { expect }) => {
    const [locale, currency] = key.split(' ');
    const { host, url, bills } = serve(locale, locale, currency, labels);
    const synced = await sync(url);
    expect(synced.run).toMatchObject({ status: 'ok', said: [] });
    expect(asListed(synced, bills)).toEqual(inOrder(bills));
    expect(web.asked(host, /x1/)).toEqual([]);
  },
);

const pdfLink = (reference, label) => `<a href="/f/${reference}.pdf">${label}</a>`;

test.concurrent('a list in a language without words is read by its shape and its plain links', async ({
  expect,
}) => {
  const options = { lang: 'en', row: pdfLink, next: 'rel="next"' };
  const { host, url, bills } = serve('plain', 'el', 'EUR', GREEK, options);
  const synced = await sync(url);
  expect(synced.run).toMatchObject({ status: 'ok', said: [] });
  expect(asListed(synced, bills)).toEqual(inOrder(bills));
  expect(web.asked(host, /x1/)).toEqual([]);
});

test.concurrent('there, controls with unknown words stay unpressed, and the sync names them', async ({
  expect,
}) => {
  const row = (_, label) => `<button onclick="fetch('/x1')">${label} PDF</button>`;
  const { host, url, bills } = serve('buttons', 'el', 'EUR', GREEK, { row });
  const synced = await sync(url);
  expect(synced.run.status).toBe('incomplete');
  expect(synced.run.said.join()).toMatch(/Επόμενη/);
  expect(synced.run.said.join()).toMatch(/Λήψη PDF/);
  expect(asListed(synced, bills).map(({ date }) => date)).toEqual([
    '2024-03-01',
    '2024-12-02',
    '2025-10-03',
    '2025-11-04',
  ]);
  expect(web.asked(host, /x1|p=2/)).toEqual([]);
});
