import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { degrees, rgb, TextAlignment } from 'pdf-lib';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { prepareZXingModule, writeBarcode } from 'zxing-wasm/writer';
import { plainText } from '../../src/engines/model/plain-text.ts';
import { isOnlyText } from '../../src/engines/pdf/text-layer.ts';
import { createEngines } from '../../src/engines/worker/engines.ts';
import { engines, readAsset } from '../support/engines.ts';
import { engineFixture, japanesePdf, pdfOf, SLIP, scannedSlip, wordsOf } from '../support/pdfs.ts';

const read = async (pdf, options = {}) => engines.readPdf(await pdf, options);
const pageOf = async (pdf, options) => (await read(pdf, options)).pages[0];
const codeOf = (reading) => reading.then(undefined, ({ notice }) => notice.code);

describe('a PDF’s own text', () => {
  test('is placed from the top left, and leaves the caller its bytes', async () => {
    const bytes = await pdfOf(({ pdf, page }) => {
      pdf.setCreationDate(new Date('2025-03-14T10:00:00Z'));
      page.drawText('Total', { x: 100, y: 742 });
    });
    expect(await read(bytes)).toEqual({
      pages: [
        {
          width: 595,
          height: 842,
          origin: 'pdf',
          runs: [{ text: 'Total', x: 100, y: 92, width: 22.23, height: 10 }],
        },
      ],
      embeddedFiles: [],
      codes: [],
      createdOn: '2025-03-14',
    });
    expect(bytes.length).toBeGreaterThan(0);
  });

  test.each([
    [90, 90, undefined],
    [0, 90, 90],
    [180, 90, 270],
  ])('is upright on a page turned by %i with text at %i', async (turn, angle, rotation) => {
    const page = await pageOf(
      pdfOf(({ page }) => {
        page.setRotation(degrees(turn));
        page.drawText('Amount due 12.40', { x: 100, y: 50, rotate: degrees(angle) });
        page.drawText('COPY', { x: 300, y: 300, rotate: degrees(45) });
      }),
    );
    expect(page).toMatchObject({
      width: 842,
      height: 595,
      runs: [{ x: 50, y: 92, height: 10 }],
      asides: [{ text: 'COPY' }],
    });
    expect(page.rotation).toBe(rotation);
  });

  test('is read through a predefined character map', async () => {
    expect(wordsOf(await pageOf(japanesePdf()))).toBe('請求書');
  });

  test('is given once where it is printed twice to look bold', async () => {
    const pdf = pdfOf(({ page }) => {
      for (const x of [100, 100.3, 300]) page.drawText('12.40', { x, y: 700 });
    });
    expect(wordsOf(await pageOf(pdf))).toBe('12.40 12.40');
  });

  test('includes what a form’s fields show, and no password', async () => {
    const page = await pageOf(
      pdfOf(({ pdf, page }) => {
        for (const [name, y] of [
          ['81.50', 700],
          ['secret', 600],
        ]) {
          const field = pdf.getForm().createTextField(`field ${y}`);
          field.setText(name);
          field.setAlignment(TextAlignment.Right);
          if (name === 'secret') field.enablePassword();
          field.addToPage(page, { x: 400, y, width: 100, height: 14 });
        }
      }),
    );
    const [{ text, x, y, width }, ...others] = page.runs;
    expect([text, others]).toEqual(['81.50', []]);
    expect(x + width).toBeCloseTo(500, -1);
    expect(y).toBeCloseTo(130, -1);
  });

  test('has spaces for search only between words', () => {
    const run = (text, x, y = 0) => ({ text, x, y, width: 20, height: 10 });
    const runs = [run('Nov', 0), run('ý', 20), run('Petr', 43), run('Praha', 0, 12)];
    expect(plainText([{ runs, origin: 'pdf' }])).toBe('Nový Petr\nPraha');
  });
});

test('a short page is not drawn if its file has no picture and no room for outlines', () => {
  const file = (text, length) => new TextEncoder().encode(text.padEnd(length));
  expect(isOnlyText(file('%PDF', 3000), 150)).toBe(true);
  expect(isOnlyText(file('%PDF <</Subtype /Image>>', 3000), 150)).toBe(false);
  expect(isOnlyText(file('%PDF', 30_000), 150)).toBe(false);
  expect(isOnlyText(file('%PDF', 1000), 0)).toBe(false);
});

test('embedded files come with their names', async () => {
  const xml = new TextEncoder().encode('<Invoice/>');
  const { embeddedFiles } = await read(pdfOf(({ pdf }) => pdf.attach(xml, 'factur-x.xml')));
  expect(embeddedFiles).toEqual([{ name: 'factur-x.xml', bytes: xml }]);
});

test('a lock asks for its password, and one that only forbids copying does not', async () => {
  const locked = engineFixture('locked.pdf');
  expect(await codeOf(read(locked))).toBe('password_needed');
  expect(await codeOf(read(locked, { password: 'barley' }))).toBe('password_wrong');
  expect(wordsOf(await pageOf(locked, { password: 'sesame' }))).toBe(SLIP);
  for (const password of [undefined, 'that of another file'])
    expect(wordsOf(await pageOf(engineFixture('owner-locked.pdf'), { password }))).toBe(SLIP);
});

test('of a long PDF the first pages and the last are read, and the rest is counted', async () => {
  const { pages, unreadPages } = await read(
    pdfOf(({ pdf, font }) => {
      for (let number = 2; number <= 205; number++)
        pdf.addPage().drawText(`Page ${number}`, { font, y: 20 });
    }),
  );
  expect([unreadPages, ...[197, 198, 204].map((at) => wordsOf(pages[at]))]).toEqual([
    5,
    'Page 198',
    '',
    'Page 205',
  ]);
});

test('a file that is too large or no PDF is refused, and a damaged one is read or refused', async () => {
  expect(await codeOf(read(new Uint8Array(101 * 2 ** 20)))).toBe('too_large');
  expect(await codeOf(read(Buffer.from('%PDF-1.7\nnothing')))).toBe('pdf_damaged');
  const whole = await pdfOf(({ page }) => page.drawText('Total 12.40', { y: 20 }));
  const damage = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(damage, async (changes) => {
      const bytes = whole.slice();
      for (const [at, value] of changes) bytes[at] = value;
      expect(
        await read(bytes).then(
          () => 'read',
          ({ notice }) => notice.code,
        ),
      ).toMatch(/^(read|pdf_damaged)$/);
    }),
    { numRuns: 25 },
  );
});

describe('a page that has to be looked at', () => {
  test('is a scan, whose stamp is kept and whose words are placed in points', async () => {
    const page = await pageOf(
      scannedSlip(({ page }) => page.drawText('Scanned by Acme', { x: 15, y: 5 })),
    );
    expect([page.origin, wordsOf(page)]).toEqual(['ocr', `${SLIP} Scanned by Acme`]);
    const total = page.runs.find(({ text }) => text === 'Total');
    expect(total.x).toBeCloseTo(15, -0.7);
    expect(total.y + total.height * 0.8).toBeCloseTo(79, -0.7);
  });

  test('is one whose font gives the wrong characters', async () => {
    const page = await pageOf(
      pdfOf(
        async ({ pdf, page, font }) => {
          page.drawText('Harbour Bakery Limited\nTotal amount 12.40', {
            x: 15,
            y: 60,
            lineHeight: 18,
          });
          await font.embed();
          const map =
            '1 begincodespacerange <00> <FF> endcodespacerange 1 beginbfrange <21> <7E> <E021> endbfrange';
          const { context } = pdf;
          const stream = (bytes) => context.register(context.stream(bytes));
          const FontFile2 = stream(
            await readAsset('pdfjs-dist/standard_fonts/LiberationSans-Regular.ttf'),
          );
          const changes = {
            Subtype: 'TrueType',
            ToUnicode: stream(map),
            FontDescriptor: { FontName: 'Helvetica', Flags: 32, FontFile2 },
          };
          for (const [key, value] of context.obj(changes).entries())
            context.lookup(font.ref).set(key, value);
        },
        [200, 100],
      ),
    );
    expect([page.origin, wordsOf(page)]).toEqual([
      'ocr',
      'Harbour Bakery Limited Total amount 12.40',
    ]);
  });

  test('is recognised once, and a locked file is unlocked once, where there is a cache', async () => {
    const kept = new Map();
    const onProgress = vi.fn();
    const cache = {
      recall: async (key) => kept.get(key),
      remember: async (key, content) => void kept.set(key, content),
    };
    const { readPdf } = createEngines({ readAsset, cache, onProgress });
    const scan = await scannedSlip();
    expect(await readPdf(scan, {})).toEqual(await readPdf(scan, {}));
    expect(onProgress.mock.calls).toEqual([[{ page: 1, pages: 1 }]]);
    const unlocked = await readPdf(engineFixture('locked.pdf'), { password: 'sesame' });
    expect(await readPdf(engineFixture('locked.pdf'), {})).toEqual(unlocked);
    await readPdf(await japanesePdf(), {});
    expect(kept.size).toBe(2);
    expect(JSON.stringify([...kept])).not.toContain('sesame');
  });
});

describe('a QR code', () => {
  const payment = 'BCD\n002\n1\nSCT\n\nBäckerei Süd\nDE02120300000000202051\nEUR12.40';
  let symbol, png;

  beforeAll(async () => {
    const wasmBinary = readFileSync('node_modules/zxing-wasm/dist/writer/zxing_writer.wasm');
    prepareZXingModule({ overrides: { wasmBinary } });
    const written = await writeBarcode(payment, { format: 'QRCode', scale: 3 });
    [symbol, png] = [written.symbol, new Uint8Array(await written.image.arrayBuffer())];
  });

  const invoice = (caption) =>
    pdfOf(({ page }) => {
      page.drawText(
        `${'The goods stay ours until they are paid for in full.\n'.repeat(10)}${caption}`,
        { x: 50, y: 800 },
      );
      for (const [at, shade] of symbol.data.entries()) {
        const [x, y] = [100 + (at % symbol.width) * 1.5, 200 - Math.floor(at / symbol.width) * 1.5];
        if (shade === 0) page.drawRectangle({ x, y, width: 1.5, height: 1.5, color: rgb(0, 0, 0) });
      }
    });

  test('is found among a page’s shapes, where its text hints at one', async () => {
    expect((await read(invoice('Pay with GiroCode'))).codes).toEqual([payment]);
    expect((await read(invoice('Thank you'))).codes).toEqual([]);
  });

  test('is found in a picture', async () => {
    expect((await engines.readImage(png, 'image/png')).codes).toEqual([payment]);
  });
});
