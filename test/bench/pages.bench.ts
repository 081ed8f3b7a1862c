import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { BUILT } from '../support/extension.ts';
import { billOf } from './bills.js';
import { inFreshBrowser } from './fresh-browser.ts';
import { median, ratios, report } from './report.ts';

test('the popup’s script', () =>
  inFreshBrowser(async (_, { context, browser }) => {
    const page = await context.newPage();
    const paths = new Set();
    page.on('request', (request) => paths.add(new URL(request.url()).pathname));
    await page.goto(browser.pageUrl('popup.html'));
    await page.getByRole('button').or(page.getByRole('link')).first().waitFor();
    const scripts = [...paths].filter((path) => path.endsWith('.js'));
    expect(scripts.join()).toContain('popup');
    const bytes = scripts.reduce(
      (sum, path) => sum + gzipSync(readFileSync(join(BUILT, path))).length,
      0,
    );
    report(
      'the popup’s script, compressed',
      bytes / 1000,
      { atMost: 50, unit: ' kB' },
      `${scripts.length} files`,
    );
  }));

test('searching 100,000 bills', () =>
  inFreshBrowser(async (page) => {
    await page.evaluate('bench.garner(100000)');
    await page.evaluate('bench.settle()');
    const references = Array.from({ length: 30 }, (_, at) =>
      billOf(1000 + at * 3001).vendorRef.slice(4),
    )
      .filter(({ length }) => length === 6)
      .slice(0, 9);
    const kinds = {
      'one rare word': references.map((digits) => [digits]),
      'a rare word and two that every bill has': references.map((digits) => [
        'monthly',
        'statement',
        digits,
      ]),
    };
    const all = await page.evaluate(
      (queries) => bench.searches(queries),
      Object.values(kinds).flat(),
    );
    for (const { index, archive, memory } of all)
      expect([index.found, archive.found, memory.found]).toEqual([1, 1, 1]);
    for (const kind of Object.keys(kinds)) {
      const rounds = all.splice(0, references.length);
      const times = (way) => rounds.map((round) => round[way].took);
      for (const [way, name] of [
        ['archive', 'the archive'],
        ['memory', 'texts held in memory'],
      ]) {
        report(
          `a search for ${kind}, faster than a scan of ${name} by`,
          ratios(times(way), times('index')),
          { atLeast: 10 },
          `${median(times('index')).toFixed(1)} ms against ${median(times(way)).toFixed(1)} ms`,
        );
      }
    }
  }));
