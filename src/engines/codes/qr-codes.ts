import { prepareZXingModule, readBarcodes } from 'zxing-wasm/reader';
import { ASSETS, type ReadAsset } from '../model/assets.ts';
import { type GrayImage, shrink, shrinkFactor } from '../picture/gray-image.ts';

const MAX_PIXELS = 9_000_000;
const MAX_CODES = 8;

let loading: Promise<unknown> | undefined;

async function load(readAsset: ReadAsset): Promise<unknown> {
  // Given its bytes, it does not go to its CDN.
  const { buffer: wasmBinary } = await readAsset(ASSETS.zxing);
  return prepareZXingModule({ overrides: { wasmBinary }, fireImmediately: true });
}

/** The text of each QR code in a picture. */
export async function qrCodesIn(picture: GrayImage, readAsset: ReadAsset): Promise<string[]> {
  loading ??= load(readAsset);
  await loading;
  const { width, height, pixels } = shrink(picture, shrinkFactor(picture, MAX_PIXELS));
  // A PGM file is the one form in which it takes gray pixels.
  const header = new TextEncoder().encode(`P5 ${width} ${height} 255\n`);
  const file = new Uint8Array(header.length + pixels.length);
  file.set(header);
  file.set(pixels, header.length);
  const found = await readBarcodes(file, {
    formats: ['QRCode'],
    textMode: 'Plain',
    tryInvert: false,
    maxNumberOfSymbols: MAX_CODES,
  });
  return found.filter(({ isValid }) => isValid).map(({ text }) => text);
}
