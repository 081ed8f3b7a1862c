import { DOCUMENT_WORDS } from '../../languages/documents/index.ts';
import { PAYMENT_WORDS } from '../../languages/payments/index.ts';
import { entriesOf } from '../../languages/schema/word-list.ts';
import { fold, UNSPACED } from '../../model/text.ts';
import { wordPattern } from '../../model/word-patterns.ts';

export type WordKind = keyof typeof PAYMENT_WORDS.names | 'own';

const WORD = new RegExp(String.raw`[${UNSPACED}]+|(?:(?![${UNSPACED}])[\p{L}\p{N}])+`, 'gu');
const HAS_UNSPACED = new RegExp(`[${UNSPACED}]`, 'u');

/** Letters that banks write as others, and that taking accents off leaves alone. */
// biome-ignore format: a table reads best in rows
const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss', ø: 'o', æ: 'a', œ: 'o', ł: 'l', đ: 'd', ı: 'i', ー: '',
  ァ: 'ア', ィ: 'イ', ゥ: 'ウ', ェ: 'エ', ォ: 'オ', ッ: 'ツ', ャ: 'ヤ', ュ: 'ユ', ョ: 'ヨ',
};
const ODD_LETTER = new RegExp(`[${Object.keys(PLAIN_LETTERS).join('')}]`, 'g');

/** A text's words as any bank may spell them: "Müller", "MUELLER" and "MULLER" are one. */
export function spelledWords(text: string): string[] {
  const plain = fold(text)
    // Japanese statements have katakana for hiragana, and a hyphen for the mark of a long vowel.
    .replace(/[ぁ-ゖ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) + 0x60))
    .replace(/(?<=[ァ-ヶ])-/g, '')
    .replace(ODD_LETTER, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .replace(/(?<=[aou])e|(?<=a)a|['’]/g, '');
  return plain.match(/[^ -~]/.test(plain) ? WORD : /[a-z\d]+/g) ?? [];
}

export function isUnspaced(word: string): boolean {
  return HAS_UNSPACED.test(word);
}

let kinds: Map<string, WordKind> | undefined;

export function kindOf(word: string): WordKind {
  kinds ??= new Map(
    (['trades', 'banking', 'filler'] as const).flatMap((kind) =>
      entriesOf(PAYMENT_WORDS.names[kind]).map((entry) => [spelledWords(entry).join(''), kind]),
    ),
  );
  return kinds.get(word) ?? 'own';
}

let legalForms: { spaced: RegExp; unspaced: RegExp } | undefined;

/** A name without "GmbH", "S.à r.l." or "株式会社". */
export function withoutLegalForm(name: string): string {
  if (!legalForms) {
    const forms = wordPattern(...Object.values(DOCUMENT_WORDS).flatMap((it) => it.legalForm ?? []));
    legalForms = {
      spaced: new RegExp(` ${forms}(?= |$)`, 'g'),
      unspaced: new RegExp(`(?=[${UNSPACED}]{2})${forms}`, 'gu'),
    };
  }
  const { spaced, unspaced } = legalForms;
  const words = fold(name)
    .replace(/[^\p{L}\p{N}'’]+/gu, ' ')
    .trim()
    .replace(unspaced, '');
  // Its letters may be written apart or together, and a long one may come first: "SARL Dupont".
  return words
    .replace(spaced, '')
    .replace(/(?<![^ ])(\p{L}) (?=\p{L}(?![^ ]))/gu, '$1')
    .replace(/ sa rl$/, '')
    .replace(spaced, '')
    .replace(/^\S{4,} /, (word) => (` ${word.trim()}`.replace(spaced, '') === '' ? '' : word));
}

export function isLegalForm(word: string): boolean {
  return withoutLegalForm(`name ${word}`) === 'name';
}
