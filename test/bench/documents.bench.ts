import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { nodeReader } from '../../src/engines/node/reader.ts';
import { ROOT } from '../support/folders.ts';
import { drop } from '../support/household.ts';
import { plainInvoice } from '../support/mixed-documents.ts';
import { inFreshBrowser, ROUNDS } from './fresh-browser.ts';
import { median, ratios, report } from './report.ts';

const PUBLIC = join(ROOT, '../shared/documents/invoices');

const invoices = (count) =>
  Promise.all(
    Array.from({ length: count }, (_, at) =>
      plainInvoice(`Vendor ${at % 40} Ltd`, `N-${1000 + at}`, '15 January 2025', 50 + at),
    ),
  );

/** The same pdf.js, in a thread too, which gives each page's text and does nothing else. */
const BARE = `
  const { parentPort } = require('node:worker_threads');
  const loading = import('pdfjs-dist/legacy/build/pdf.mjs');
  const folder = 'node_modules/pdfjs-dist';
  const files = { cMapUrl: folder + '/cmaps/', standardFontDataUrl: folder + '/standard_fonts/' };
  parentPort.on('message', async (bytes) => {
    const task = (await loading).getDocument({ data: new Uint8Array(bytes), verbosity: 0, ...files });
    const pdf = await task.promise;
    let text = '';
    for (let number = 1; number <= pdf.numPages; number++)
      for (const { str } of (await (await pdf.getPage(number)).getTextContent()).items) text += str;
    await task.destroy();
    parentPort.postMessage(text);
  });`;

async function compare(what, files) {
  const reader = nodeReader(pathToFileURL(join(ROOT, 'dist/cli/reader-worker.js')));
  const worker = new Worker(BARE, { eval: true });
  const ways = {
    async bare(bytes) {
      worker.postMessage(bytes);
      expect(await new Promise((resolve) => worker.once('message', resolve))).not.toBe('');
    },
    async garner(bytes) {
      expect((await reader.extract({ bytes, name: 'invoice.pdf' })).pages[0].origin).toBe('pdf');
    },
  };
  const times = { bare: [], garner: [] };
  // The first round loads and compiles, and is not counted.
  for (let round = 0; round <= ROUNDS; round++) {
    const took = { bare: 0, garner: 0 };
    for (const bytes of files) {
      for (const [way, read] of Object.entries(ways)) {
        const start = performance.now();
        await read(bytes);
        took[way] += performance.now() - start;
      }
    }
    for (const way of round > 0 ? Object.keys(ways) : []) times[way].push(took[way] / files.length);
  }
  await worker.terminate();
  const each = (way) => `${median(times[way]).toFixed(1)} ms`;
  report(
    `reading ${what}, against pdf.js’s bare text`,
    ratios(times.garner, times.bare),
    { atMost: 1.5 },
    `${each('garner')} against ${each('bare')} each`,
  );
}

test('reading text documents', async () => {
  await compare('50 invoices of one short page', await invoices(50));
  if (!existsSync(PUBLIC)) return console.log(`skipped: ${PUBLIC} is absent`);
  const names = readdirSync(PUBLIC, { recursive: true }).filter((name) => name.endsWith('.pdf'));
  await compare(
    `${names.length} public invoices`,
    names.map((name) => readFileSync(join(PUBLIC, name))),
  );
});

/** Workers live in their page's process, and only the system sees their memory. */
async function residentMegabytes(cdp) {
  const { processInfo } = await cdp.send('SystemInfo.getProcessInfo');
  const sizes = processInfo
    .filter(({ type }) => type === 'renderer')
    .map(({ id }) =>
      Number(/RssAnon:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))[1]),
    );
  return Math.max(...sizes) / 1000;
}

test('dropping 1,000 text documents', () =>
  inFreshBrowser(async (_, garner) => {
    const files = Object.fromEntries(
      (await invoices(1000)).map((bytes, at) => [`${at}.pdf`, bytes]),
    );
    const cdp = await garner.context.browser().newBrowserCDPSession();
    const page = await garner.options('#/import');
    await drop(page, files);
    await page.evaluate(() => {
      globalThis.delays = [];
      let last = performance.now();
      setInterval(() => {
        delays.push(performance.now() - last - 20);
        last = performance.now();
      }, 20);
    });
    const start = performance.now();
    const memory = [];
    for (let done = 0; done < 1000; ) {
      const progress = await page.evaluate(async () => {
        await new Promise((resolve) => setTimeout(resolve, 200));
        return document.querySelector('main progress[max="1000"]')?.value;
      });
      done = progress ?? (memory.length > 0 ? 1000 : 0);
      if (done > 0) memory.push({ done, megabytes: await residentMegabytes(cdp) });
    }
    const took = (performance.now() - start) / 1000;
    await page.getByRole('button', { name: /^Import all 1,?000 files/ }).waitFor();
    const delays = (await page.evaluate('delays')).sort((a, b) => a - b);
    const within = (from, to) =>
      median(
        memory.filter(({ done }) => done > from && done <= to).map(({ megabytes }) => megabytes),
      );
    report(
      'the page’s delay while 1,000 are read, at the 99th percentile',
      delays[Math.floor(delays.length * 0.99)],
      { atMost: 100, unit: ' ms' },
      `at worst ${delays.at(-1).toFixed(0)} ms; ${took.toFixed(0)} s in all`,
    );
    report(
      'the page’s memory in the last quarter, against the second',
      within(750, 1000) / within(250, 500),
      { atMost: 1.2 },
      `${within(750, 1000).toFixed(0)} MB against ${within(250, 500).toFixed(0)} MB`,
    );
  }));
