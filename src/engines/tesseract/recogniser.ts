import { gunzipSync } from 'fflate';
import type { TessBaseAPI } from 'tesseract.js-core/tesseract-core-simd-lstm.js';
import { type OcrLanguage, ocrData, type ReadAsset } from '../model/assets.ts';
import type { GrayImage } from '../picture/gray-image.ts';
import { loadTesseract, withCopy } from './core.ts';

export interface Word {
  text: string;
  left: number;
  right: number;
  /** From 0 to 1. */
  confidence: number;
}

/** Reads a picture of one line of text. */
export type Recogniser = (line: GrayImage) => Word[];

const LSTM_ONLY = 1;
const RAW_LINE = 13;
const WORD_LEVEL = '5';

const recognisers = new Map<OcrLanguage, Promise<Recogniser>>();

function wordsOf(api: TessBaseAPI): Word[] {
  return api
    .GetTSVText(0)
    .split('\n')
    .flatMap((row) => {
      const [level, , , , , , left, , width, , confidence, text = ''] = row.split('\t');
      if (level !== WORD_LEVEL || !text.trim()) return [];
      const start = Number(left);
      return {
        text: text.trim(),
        left: start,
        right: start + Number(width),
        confidence: Number(confidence) / 100,
      };
    });
}

async function load(readAsset: ReadAsset, language: OcrLanguage): Promise<Recogniser> {
  const [tesseract, data] = await Promise.all([
    loadTesseract(readAsset),
    readAsset(ocrData(language)),
  ]);
  const { core } = tesseract;
  core.FS_createDataFile('/', `${language}.traineddata`, gunzipSync(data), true);
  const api = new core.TessBaseAPI();
  if (api.Init('/', language, LSTM_ONLY) !== 0)
    throw new Error(`The OCR data ${language} is damaged.`);
  core.FS_unlink(`/${language}.traineddata`);
  api.SetPageSegMode(RAW_LINE);
  // Each line comes dark on light, so a second try in negative would only double the time.
  api.SetVariable('invert_threshold', '0');
  return ({ width, height, pixels }) => {
    withCopy(tesseract, pixels, (pointer) => api.SetImage(pointer, width, height, 1, width));
    return api.Recognize(null) === 0 ? wordsOf(api) : [];
  };
}

export function loadRecogniser(readAsset: ReadAsset, language: OcrLanguage): Promise<Recogniser> {
  const loading = recognisers.get(language) ?? load(readAsset, language);
  recognisers.set(language, loading);
  return loading;
}
