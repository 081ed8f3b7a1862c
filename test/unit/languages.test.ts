import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { isHarmfulLabel } from '../../src/connectors/general/shared/harmful-controls.ts';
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

test('the folder has the languages that pages are read in', () => {
  const withPages = LANGUAGES.filter(([, { page }]) => page).map(([code]) => code);
  expect(withPages).toEqual(expect.arrayContaining(['de', 'en', 'es', 'fr', 'it', 'nl', 'pt']));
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
});

describe.each(LANGUAGES.filter(([, { values }]) => values?.months))('%s', (_, { values }) => {
  test('each name of a month is read as that month', () => {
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
