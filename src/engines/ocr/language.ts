import { OCR_LANGUAGES, type ReadAsset } from '../model/assets.ts';
import { bestOf, sumOf } from '../model/statistics.ts';
import type { GrayImage } from '../picture/gray-image.ts';
import { loadRecogniser, type Recogniser, type Word } from '../tesseract/recogniser.ts';
import type { Phrase } from './phrases.ts';
import { FIRST_VIEW, readOnce } from './read-phrase.ts';

export interface ReadPhrase {
  phrase: Phrase;
  words: Word[];
}

const SAMPLE_SIZE = 12;
const SURE = 0.85;
/** The English model has no other accent than é. */
const ACCENTED = /^(?=.*\p{L}{3}).*[^\P{L}A-Za-z]/u;

/**
 * The model of another language, if it is sure of words with accents where the English one was in
 * doubt. So a page is known by its letters, and needs no list of words.
 */
export async function betterLanguage(
  inEnglish: ReadPhrase[],
  ink: GrayImage,
  readAsset: ReadAsset,
): Promise<Recogniser | undefined> {
  const isDoubtful = ({ text, confidence }: Word): boolean =>
    /\p{L}{3}/u.test(text) && (confidence < SURE || ACCENTED.test(text));
  const doubtful = inEnglish.flatMap(({ phrase, words }) =>
    words.filter(isDoubtful).map(({ text, left, right }) => {
      const y = phrase.y + ((left + right) / 2 - phrase.x - phrase.width / 2) * phrase.slope;
      return { text, phrase: { ...phrase, x: left, y, width: Math.max(1, right - left) } };
    }),
  );
  const sample = doubtful.sort((a, b) => b.text.length - a.text.length).slice(0, SAMPLE_SIZE);
  if (sample.length === 0) return undefined;
  const trials: { recognise: Recogniser; hits: number }[] = [];
  for (const language of OCR_LANGUAGES.filter((name) => name !== 'eng')) {
    const recognise = await loadRecogniser(readAsset, language);
    const sure = sample
      .flatMap(({ phrase }) => readOnce(recognise, ink, phrase, FIRST_VIEW))
      .filter(({ text, confidence }) => confidence >= SURE && ACCENTED.test(text));
    if (sure.length > 0)
      trials.push({ recognise, hits: sumOf(sure, ({ confidence }) => confidence) });
  }
  return bestOf(trials, ({ hits }) => hits)?.recognise;
}
