/**
 * Gives the bytes of a file that ships with Garner, by its path under `node_modules`. A build
 * copies each to the same path under its `engines` folder, so nothing comes from the network.
 */
export type ReadAsset = (path: string) => Promise<Uint8Array<ArrayBuffer>>;

export const ASSET_FOLDER = 'engines';

/** Files, and folders, which end in a slash. */
export const ASSETS = {
  characterMaps: 'pdfjs-dist/cmaps/',
  standardFonts: 'pdfjs-dist/standard_fonts/',
  jbig2: 'pdfjs-dist/wasm/jbig2.wasm',
  jpeg2000: 'pdfjs-dist/wasm/openjpeg.wasm',
  tesseract: 'tesseract.js-core/tesseract-core-simd-lstm.wasm',
  zxing: 'zxing-wasm/dist/reader/zxing_reader.wasm',
} as const;

/** By Tesseract's names. */
export const OCR_LANGUAGES = ['eng', 'deu', 'fra'] as const;
export type OcrLanguage = (typeof OCR_LANGUAGES)[number];

export function ocrData(language: OcrLanguage): string {
  return `@tesseract.js-data/${language}/4.0.0_best_int/${language}.traineddata.gz`;
}
