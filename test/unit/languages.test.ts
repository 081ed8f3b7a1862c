import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { countUnknownWords } from '../../src/connectors/general/page/controls/document-words.ts';
import {
  countIn,
  isPaginationLabel,
  MORE,
  NEXT,
} from '../../src/connectors/general/page/controls/pagination-words.ts';
import { isHarmfulLabel } from '../../src/connectors/general/shared/harmful-controls.ts';
import { isLabel } from '../../src/connectors/general/shared/words.ts';
import * as registry from '../../src/core/languages/index.ts';
import { entriesOf } from '../../src/core/languages/schema/word-list.ts';
import { parseDate } from '../../src/core/model/dates.ts';
import { printedPattern, wordPattern, wordsOf } from '../../src/core/model/word-patterns.ts';

const files = import.meta.glob(['../../src/core/languages/*.ts', '!**/index.ts'], { eager: true });
const LANGUAGES = Object.entries(files).map(([path, parts]) => [basename(path, '.ts'), parts]);
const PARTS = {
  values: registry.VALUE_WORDS,
  page: registry.PAGE_WORDS,
  bank: registry.BANK_WORDS,
};

/** Every spelling that a list stands for, with nothing in the place of a star. */
function spellingsOf(list = '') {
  const expand = (entry) => {
    const inner = /\(([^(){}[\]]*)\)|\{([^(){}[\]]*)\}|\[([^\]]*)\]/.exec(entry);
    if (!inner) return [entry];
    const [whole, optional, required, letters] = inner;
    const choices = letters ? [...letters] : (required ?? `${optional}|`).split('|');
    return choices.flatMap((choice) => expand(entry.replace(whole, choice)));
  };
  return entriesOf(list).flatMap((entry) => expand(entry.replace(/\(\?<?![^)]*\)|\*/g, '')));
}

function listsOf(words) {
  return Object.entries(words).flatMap(([group, lists]) =>
    Object.entries(lists).map(([name, list]) => ({ group, name, list })),
  );
}

const SIXTEEN = 'cs da de en es fi fr it ja nl no pl pt sv tr zh'.split(' ');

test('the folder has the languages that pages are read in', () => {
  const withPages = LANGUAGES.filter(([, { page }]) => page).map(([code]) => code);
  expect(withPages).toEqual(expect.arrayContaining(SIXTEEN));
  expect(Object.keys(registry.PAGE_LANGUAGES).sort()).toEqual(withPages.sort());
});

/** Lists for a grammar or a custom that not every language has. */
const OPTIONAL = new Set(
  `rows.beforeTotals rows.totals amountLabels.ofWhich amountLabels.beforeTaxName amountLabels.toPay
  links.downloadHandlers views.submit
  links.otherVersions links.falseFriends statements.notDownloads pagination.pageBeforePrevious
  pagination.pageStems pagination.arrowStems pagination.rangeTo pagination.rangeOf
  pagination.rangeTotal pagination.beforeCount pagination.afterCount
  pagination.totalCounts views.besideAll
  views.billingTab views.afterTab views.currentClasses messages.notNone signIn.signedOut
  signIn.paths signIn.codeFields signIn.loneCodeFields account.notNames account.siteMailboxes`.split(
    /\s+/,
  ),
);

test.each(SIXTEEN)('%s has every list of page words that it needs', (code) => {
  const page = registry.PAGE_LANGUAGES[code];
  const missing = listsOf(registry.PAGE_WORDS)
    .filter(({ group, name }) => !page[group]?.[name])
    .map(({ group, name }) => `${group}.${name}`);
  expect(missing.filter((list) => !OPTIONAL.has(list))).toEqual([]);
});

describe.each(LANGUAGES)('%s', (_, parts) => {
  test('each of its parts is registered', () => {
    const unregistered = Object.entries(parts).filter(([part, words]) =>
      listsOf(words).some(({ group, name, list }) => !PARTS[part]?.[group][name]?.includes(list)),
    );
    expect(unregistered.map(([part]) => part)).toEqual([]);
  });

  test('its brackets are closed, and no comma is missing at the end of a line', () => {
    const isWellFormed = (entry) =>
      !entry.includes('\n') && spellingsOf(entry).every((text) => !/[(){}[\]|]/.test(text));
    const entries = Object.values(parts)
      .flatMap(listsOf)
      .flatMap(({ list }) => entriesOf(list));
    expect(entries.filter((entry) => !isWellFormed(entry))).toEqual([]);
  });

  test('its square brackets hold only letters that fold to one', () => {
    const lists = listsOf(parts.page ?? {}).map(({ list }) => list);
    expect(lists.join().match(/\[[^\]]*[æœß\u3000-\u9fff][^\]]*\]/g)).toBeNull();
  });
});

describe.each(LANGUAGES.filter(([, { values }]) => values?.months))('%s', (_, { values }) => {
  test('each further spelling of a month is read as that month', () => {
    for (const [month, names] of Object.entries(values.months)) {
      const day = new Date(`14 ${month} 2025 UTC`).toISOString().slice(0, 10);
      for (const name of entriesOf(names)) expect(parseDate(`14 ${name} 2025`), name).toBe(day);
    }
  });
});

describe.each(LANGUAGES.filter(([, { page }]) => page))('%s', (_, { page }) => {
  const isRefused = (label) => isHarmfulLabel(wordsOf(label));

  test.each(Object.keys(registry.PAGE_WORDS.harmful))('has words for %s, all refused', (name) => {
    const spellings = spellingsOf(page.harmful?.[name]);
    const [order] = spellingsOf(page.bills?.orders ?? 'order');
    const labels = spellings.map((text) => (name === 'newBeforeOrder' ? `${text} ${order}` : text));
    expect(labels).not.toEqual([]);
    expect(labels.filter((label) => !isRefused(label))).toEqual([]);
  });

  test('no language refuses its words for a bill, a download or the next page', () => {
    const { bills, links, pagination } = page;
    const lists = [bills?.invoices, links?.download, links?.view, pagination?.next];
    expect(lists.flatMap((list) => spellingsOf(list)).filter(isRefused)).toEqual([]);
  });
});

describe('an entry of a list', () => {
  test.each([
    ['invoice(s)', ['Invoice', 'INVOICES'], ['invoiced']],
    ['(re|nach)kaufen', ['kaufen', 'Nachkaufen'], ['verkaufen']],
    ['pay {now|online}', ['Pay now', 'payOnline'], ['pay']],
    ['pagad[ao]', ['Pagada', 'pagado'], ['pagad']],
    ['télécharg*', ['Télécharger', 'TELECHARGEMENT'], ['télécharger tout']],
    ["avis d'échéance, schließen", ['Avis d’échéance', 'Schliessen'], ['avis']],
    ['out(???)', ['out', 'outeur'], ['outer']],
    ['sign in to …', ['Sign in to your account'], ['Sign in to']],
    ['cancel(?!led)*', ['Cancel', 'Cancellation'], ['Cancelled']],
    ['zapłać, køb, næste', ['ZAPŁAĆ', 'zaplac', 'Køb', 'NÆSTE', 'naeste'], ['zapłacono']],
    ['ayrıntı*, indir', ['AYRINTILAR', 'Ayrıntıları', 'İndir'], ['indirim']],
    ['請求書(を表示)', ['請求書', '請求書を表示', '【請求書】'], ['請求']],
    ['カート', ['カート', 'ｶｰﾄ'], ['カード']],
    ['', [], ['', 'anything']],
  ])('"%s"', (list, matched, unmatched) => {
    const pattern = new RegExp(`^${wordPattern(list)}$`);
    expect([...matched, ...unmatched].filter((text) => pattern.test(wordsOf(text)))).toEqual(
      matched,
    );
  });

  test('as printed, keeps its accents and punctuation', () => {
    const pattern = new RegExp(`^${printedPattern('até, nr(.), t/m')}$`, 'u');
    const texts = ['até', 'ate', 'nr.', 'nr', 'nrs', 't/m', 't m'];
    expect(texts.filter((text) => pattern.test(text))).toEqual(['até', 'nr.', 'nr', 't/m']);
  });
});

describe('labels of controls', () => {
  const labelsOf = (text) => text.split('|').map((label) => label.trim());

  test.each(
    labelsOf(`Zapłać teraz|Opłać fakturę|Kupuję i płacę|Złóż zamówienie|Ponów zamówienie|Rezygnuj|
      Wyślij fakturę|Zaplatit kartou|Zrušit objednávku|K pokladně|Poslat e-mailem|Odhlásit se|
      Betala nu|Köp igen|Säg upp|Ta bort|E-posta faktura|E-postfaktura|
      Sähköpostilasku|Zaktualizuj kartę|Betal nu|Afgiv ordre|Opsig abonnement|
      Luk konto|Log ud|Betal nå|Si opp|Kjøp på nytt|Logg ut|Maksa nyt|Lataa saldoa|Lisää koriin|
      Lisää|Tee tilaus|Peru tilaus|Kirjaudu ulos|Şimdi Öde|ÖDE|Sipariş Ver|Siparişi İptal Et|
      Faturayı E-Posta ile gönder|Hesabı Sil|今すぐ支払う|お支払い|購入|再度購入|注文をキャンセル|
      領収書を再発行する|請求書をメールする|支払済にする|解約手続きへ|立即付款|去支付|取消订单|删除订单|
      申请开票|再次购买|确认收货|確認|關閉訂單|立即繳費|以電子郵件寄送發票`),
  )('"%s" is refused', (label) => expect(isHarmfulLabel(wordsOf(label))).toBe(true));

  test.each(
    labelsOf(`Pobierz fakturę|Szczegóły zamówienia|Stáhnout daňový doklad|Detail objednávky|
      Ladda ner PDF|Visa fakturan|Mina köp|Hent PDF|Se faktura|Last ned kvittering|Lataa lasku|
      Tilauksen tiedot|Faturayı İndir|Sipariş Ayrıntıları|PDFダウンロード|請求書を表示|
      注文詳細を見る|ご利用明細を確認する|購入履歴|下载电子发票|查看订单详情|檢視發票|下載 PDF`),
  )('"%s" is known to be harmless', (label) => {
    expect(isHarmfulLabel(wordsOf(label))).toBe(false);
    expect(countUnknownWords(wordsOf(label))).toBe(0);
  });

  test.each(
    labelsOf(`Następna strona|Pokaż więcej|Načíst další|Visa fler|Næste side|Last inn flere|
      Näytä lisää|Daha fazla göster|Sonraki sayfa|次の20件|もっと見る|下一页|加载更多|下一頁`),
  )('"%s" leads to more rows', (label) => {
    const name = wordsOf(label);
    expect([isHarmfulLabel(name), isPaginationLabel(name)]).toEqual([false, true]);
    expect(NEXT.test(name) || MORE.test(name)).toBe(true);
  });

  test.each(
    labelsOf('Ode dne|Zapłacono|Zrušeno|İptal edildi|お支払い済み|カード明細|待付款|Place'),
  )('"%s" only looks like a harmful word', (label) =>
    expect(isHarmfulLabel(wordsOf(label))).toBe(false),
  );

  test.each(labelsOf('目次|次回|下一步|Lue lisää|Läs mer|了解更多'))(
    '"%s" is no pager',
    (label) => {
      const name = wordsOf(label);
      expect((NEXT.test(name) || MORE.test(name)) && isPaginationLabel(name)).toBe(false);
    },
  );

  test.each([
    ['beløb', 'Beløb'],
    ['こ請求金額', 'ご請求金額'],
    ['금액'.normalize('NFKD'), '금액'],
  ])('a recipe that remembers "%s" still knows "%s"', (label, printed) =>
    expect(isLabel(wordsOf(printed), label)).toBe(true),
  );
});

test.each([
  '全42件',
  '42件中 1-10件を表示',
  '第1页 共 42 条',
  '共42筆',
  '42 kayıttan 1 - 10 arası',
  'Masz 42 faktury',
])('"%s" counts 42 bills', (line) => expect(countIn(line)).toBe('42'));
