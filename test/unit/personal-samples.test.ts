import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { vCardLines } from '../../src/core/formats/contacts/vcard-writer.ts';
import { extracted } from '../support/extraction.ts';
import { collect, personalReaderOf, readPersonal, streamOf } from '../support/personal-files.ts';
import { SAMPLES, whyNoSamples } from '../support/requirements.js';
import { describeNeeding } from '../support/skipping.ts';

const PERSONAL = /\.vcf$|^netscape-bookmarks.*\.htm$|mbox\.rlug/;
const bytesOf = (path) => readFileSync(join(SAMPLES, path));
const count = (text, pattern) => text.match(pattern)?.length ?? 0;

function samples(pattern) {
  const paths = readdirSync(SAMPLES, { recursive: true }).filter((path) => {
    const stat = statSync(join(SAMPLES, path));
    return pattern.test(path) && stat.isFile() && stat.size > 0;
  });
  expect(paths).not.toEqual([]);
  return paths;
}

describeNeeding(
  whyNoSamples(),
  'real contacts, bookmarks and mail',
  () => {
    test('each vCard gives every name, address and number, and survives an export', async () => {
      for (const path of samples(/\.vcf$/)) {
        const text = `${bytesOf(path)}`.replace(/\r*\n[ \t]/g, '');
        const valuesOf = (name) =>
          [...text.matchAll(new RegExp(`^(?:\\w+\\.)?${name}\\b[^:]*:(.*)`, 'gm'))].map(
            ([, value]) => value.replaceAll('\\', ''),
          );
        const found = await readPersonal(bytesOf(path));
        const all = (field) => found.bodies.flatMap((body) => body[field] ?? []);
        expect(found.skipped, path).toEqual([]);
        expect(all('fullname'), path).toEqual(valuesOf('FN'));
        expect(
          all('email').map(({ address }) => address),
          path,
        ).toEqual(valuesOf('EMAIL'));
        expect(
          all('phone').map(({ number }) => number),
          path,
        ).toEqual(valuesOf('TEL'));
        expect(all('address'), path).toHaveLength(valuesOf('ADR').length);

        const lines = await collect(
          vCardLines(streamOf(found.bodies.map((body) => ({ id: 'a', body })))),
        );
        expect(await readPersonal(lines.join('')), path).toEqual(found);
      }
    });

    test('each bookmarks file gives every entry but Firefox’s own lists', async () => {
      for (const path of samples(/^netscape-bookmarks.*\.htm$/)) {
        const urls = [...`${bytesOf(path)}`.matchAll(/<dt><a href="([^"]*)"/gi)].map(([, url]) =>
          url.replaceAll('&amp;', '&'),
        );
        const lists = urls.filter((url) => url.startsWith('place:'));
        const { bodies, skipped } = await readPersonal(bytesOf(path));
        expect(
          bodies.map(({ url }) => url),
          path,
        ).toEqual(urls.filter((url) => !lists.includes(url)));
        expect(
          skipped.map(({ code }) => code),
          path,
        ).toEqual(lists.map(() => 'bookmark_is_search'));
        expect(
          bodies.filter(({ title, date }) => !title || !/^20[012]/.test(date)),
          path,
        ).toEqual([]);
      }
    });

    test('the mbox gives the same messages as its parts do alone', async () => {
      const whole = bytesOf('mime4j-mbox/mbox.rlug');
      const { bodies } = await readPersonal(whole);
      expect(bodies).toHaveLength(count(`${whole}`, /^From /gm));
      for (const [index, body] of bodies.entries()) {
        const part = bytesOf(`mime4j-mbox/mbox.rlug-${index}`);
        expect((await readPersonal(part)).bodies).toEqual([body]);
        expect(`${part}`).toContain(`Subject: ${body.subject}\n`);
        expect(body.date).toBe(new Date(/^Date: (.*)/m.exec(`${part}`)[1]).toISOString());
      }
    });

    test('each PDF is one file, and no statement or page without an order is claimed', async () => {
      for (const path of samples(/\.pdf$/)) {
        expect((await readPersonal(bytesOf(path))).records, path).toMatchObject([
          { body: { mime: 'application/pdf' } },
        ]);
      }
      const others = samples(/(?<!\.pdf)$/).filter((path) => !PERSONAL.test(path));
      const claimed = others.filter((path) => personalReaderOf(bytesOf(path)));
      expect(claimed.filter((path) => !/order[^/]*\.html$|refund/.test(path))).toEqual([]);
    });

    test('a saved list of orders is never a sure bill', async () => {
      for (const path of samples(/woocommerce.orders-\d|order-history-(?:2010|2018|2024)-/)) {
        const { bills } = await extracted(bytesOf(path));
        expect(
          bills.filter(({ doubts }) => doubts.length === 0),
          path,
        ).toEqual([]);
      }
    });
  },
  { requiredInCi: false },
);
