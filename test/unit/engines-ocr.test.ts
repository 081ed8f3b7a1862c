import { beforeAll, describe, expect, test, vi } from 'vitest';
import { apply, chain, rotation, translation } from '../../src/engines/model/matrix.ts';
import { openPicture } from '../../src/engines/ocr/picture-file.ts';
import { readPicture } from '../../src/engines/ocr/read-picture.ts';
import { survey } from '../../src/engines/ocr/survey.ts';
import { vote } from '../../src/engines/ocr/vote.ts';
import { drawingOf } from '../../src/engines/pdf/raster/drawing.ts';
import { rasterise } from '../../src/engines/pdf/raster/rasterise.ts';
import { withPdf } from '../../src/engines/pdfjs/open-pdf.ts';
import { blur } from '../../src/engines/picture/filters.ts';
import { blankImage, LUMA, negative, transform } from '../../src/engines/picture/gray-image.ts';
import { engines, readAsset } from '../support/engines.ts';
import { engineFixture, pdfOf, SLIP, wordsOf } from '../support/pdfs.ts';

const noticeOf = (reading) => reading.then(undefined, ({ notice }) => notice);
const shaded = (image, shade) => ({
  ...image,
  pixels: image.pixels.map((value, at) =>
    shade(value, at % image.width, Math.floor(at / image.width)),
  ),
});

/** A JPEG with EXIF data that holds only its orientation. */
function withOrientation(jpeg, orientation) {
  const exif = `ffe10022457869660000${'4d4d002a00000008'}0001011200030000000100${`0${orientation}`}000000000000`;
  return Buffer.concat([jpeg.subarray(0, 2), Buffer.from(exif, 'hex'), jpeg.subarray(2)]);
}

describe('a picture’s file', () => {
  test.each(['png', 'webp', 'gif'])('is read as %s', async (kind) => {
    const { pages } = await engines.readImage(engineFixture(`slip.${kind}`), `image/${kind}`);
    expect(pages.map(wordsOf)).toEqual([SLIP]);
  });

  test('has each page of a TIFF read', async () => {
    const { pages } = await engines.readImage(engineFixture('two-pages.tif'), 'image/tiff');
    expect(pages.map(wordsOf)).toEqual([
      SLIP,
      'Please keep this receipt Returns within thirty days',
    ]);
  });

  test('is turned as its EXIF data says, or else as its text needs', async () => {
    const sideways = engineFixture('slip-sideways.jpg');
    for (const [bytes, turn] of [
      [withOrientation(sideways, 6), 0],
      [sideways, 90],
    ]) {
      const [page] = (await engines.readImage(bytes, 'image/jpeg')).pages;
      expect(wordsOf(page)).toBe(SLIP);
      expect(Math.round((page.rotation ?? 0) / 90) % 4).toBe(turn / 90);
    }
  });

  test('is refused from its header if it is huge, and by name if it cannot be decoded', async () => {
    const png = engineFixture('slip.png');
    const huge = Buffer.from(png.subarray(0, 100));
    huge.writeUInt32BE(40_000, 16);
    huge.writeUInt32BE(40_000, 20);
    expect(await noticeOf(engines.readImage(huge, 'image/png'))).toMatchObject({
      code: 'too_many_pixels',
    });
    expect(await noticeOf(engines.readImage(png.subarray(0, 900), 'image/png'))).toMatchObject({
      code: 'picture_damaged',
    });
    expect(await noticeOf(engines.readImage(png, 'image/heic'))).toEqual({
      code: 'picture_kind_unread',
      params: { kind: 'HEIC' },
    });
  });
});

describe('a slip is read', () => {
  let slip;
  beforeAll(async () => {
    [slip] = (await openPicture(engineFixture('slip.png'), 'image/png', readAsset)).planes(0, [
      LUMA,
    ]);
  });
  const textOf = async (picture) => wordsOf(await readPicture(picture, readAsset));

  test.each([7, 168, 283])(
    'when it lies at %i degrees on a dark table, with its boxes on its words',
    async (angle) => {
      const turned = rotation(slip, angle);
      const onTable = chain(turned.matrix, translation(40, 40));
      const photo = transform(
        slip,
        onTable,
        { width: turned.width + 80, height: turned.height + 80 },
        40,
      );
      const page = await readPicture(photo, readAsset);
      expect(wordsOf(page)).toBe(SLIP);
      const [x, y] = apply(chain(onTable, rotation(photo, page.rotation).matrix), 55, 157);
      const under = page.runs.filter(
        (run) => x > run.x && x < run.x + run.width && y > run.y && y < run.y + run.height,
      );
      expect(under).toMatchObject([{ text: 'Total' }]);
    },
  );

  test('when it is faded and half in shadow', async () => {
    expect(await textOf(shaded(slip, (value, x) => (200 + value * 0.2) * (1 - x / 800)))).toBe(
      SLIP,
    );
  });

  test('when it is light on dark, wholly or in its total’s bar', async () => {
    expect(await textOf(negative(slip))).toBe(SLIP);
    const isBar = (x, y) => y > 138 && y < 176 && x > 15 && x < 402;
    expect(await textOf(shaded(slip, (value, x, y) => (isBar(x, y) ? 295 - value : value)))).toBe(
      SLIP,
    );
  });
});

test('a picture of no text is dismissed before any language is loaded', async () => {
  let seed = 1;
  const gravel = blur(
    shaded(blankImage({ width: 400, height: 300 }), () => {
      seed = (seed * 48_271) % 2_147_483_647;
      return seed % 256;
    }),
    6,
  );
  const spy = vi.fn(readAsset);
  expect(survey(shaded(gravel, (value) => 128 + (value - 128) * 6))).toBeUndefined();
  expect(await readPicture(blankImage({ width: 40, height: 30 }, 200), spy)).toEqual({
    width: 40,
    height: 30,
    runs: [],
    origin: 'ocr',
  });
  expect(spy).not.toHaveBeenCalled();
});

test('readings that agree make a word surer, and one that differs makes it less sure', () => {
  const reading = (text, confidence) =>
    text.split(' ').map((word) => ({ text: word, left: 0, right: 1, confidence }));
  const [label, amount] = vote([
    reading('Total 82.40', 0.9),
    reading('Total 32.40', 0.8),
    reading('Total32 .40', 0.8),
  ]);
  expect([label.text, amount.text]).toEqual(['Total', '32.40']);
  expect(label.confidence).toBeGreaterThan(0.9);
  expect(amount.confidence).toBeLessThan(0.6);
});

test.each([
  ['Bäckerei Müller und Söhne', 'Gesamtbetrag fällig 12,40'],
  ['Pâtisserie du Château', 'Reçu de règlement 12,40'],
])('the accents of “%s” are read', async (...lines) => {
  const bytes = await pdfOf(
    ({ page }) => page.drawText(lines.join('\n'), { x: 15, y: 60, lineHeight: 18 }),
    [200, 100],
  );
  const picture = await withPdf(bytes, { readAsset }, async (pdf) => {
    const page = await pdf.getPage(1);
    return rasterise(page, await drawingOf(page), 3).picture;
  });
  expect(wordsOf(await readPicture(picture, readAsset))).toBe(lines.join(' '));
});
