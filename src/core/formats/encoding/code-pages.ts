import { byteString } from './byte-strings.ts';

/** Node 20 decodes windows-1252 as Latin-1, which turns € and curly quotes into controls. */
const WINDOWS_1252_FROM_0X80 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';
/** The DOS code page is not in the Encoding Standard. */
const IBM_850_FROM_0X80 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0';

export const WESTERN = 'windows-1252';
const DOS = 'ibm850';

/** The standard name of a legacy encoding. OFX writes `1252`, and Python `cp1252` or `mac_roman`. */
export function legacyEncoding(label = ''): string | undefined {
  const name = label.trim().toLowerCase();
  if (/^(?:cp|ibm)?-?85[08]$/.test(name)) return DOS;
  const standard = name
    .replace(/^(?:cp|win|windows)?[-_]?(125\d)$/, 'windows-$1')
    .replace(/^(?:iso)?[-_]?8859[-_]/, 'iso-8859-')
    .replace(/^mac[-_]?roman$/, 'macintosh')
    .replace(/^cp932$/, 'shift_jis');
  try {
    const { encoding } = new TextDecoder(standard);
    return encoding.startsWith('utf-') ? undefined : encoding;
  } catch {
    return undefined;
  }
}

/** Decodes a legacy encoding. A character that the end of the bytes cuts is dropped. */
export function decodeCodePage(bytes: Uint8Array, encoding: string): string {
  const table = { [WESTERN]: WINDOWS_1252_FROM_0X80, [DOS]: IBM_850_FROM_0X80 }[encoding];
  if (!table) return new TextDecoder(encoding).decode(bytes, { stream: true });
  return byteString(bytes).replace(/[\x80-\xff]/g, (c) => table[c.charCodeAt(0) - 0x80] ?? c);
}

/** Repairs text that a library has decoded with Node 20's Windows-1252. */
export function repairWindows1252(text: string): string {
  return text.replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252_FROM_0X80.charAt(c.charCodeAt(0) - 0x80));
}

const WESTERN_ALPHABETS = [
  'àâçéèêëîïôùûüœ',
  'äöüßé',
  'áéíóúñü¿¡ºª',
  'àèéìòù',
  'áàâãçéêíóôõúºª',
  'åäöæøé',
  'áéíóúýþðæö',
];
const CENTRAL_ALPHABETS = ['áčďéěíňóřšťúůýžäľô', 'ąćęłńóśźż', 'áéíóöőúüű', 'ăâîşţ', 'čćđšž'];
const SIGNS = /[€£§°«»‘’“”„–—…•·®©™µ½¼¾²×\u00a0]/;
const BETWEEN_LETTERS = /[’–—€\u00a0]/;
/** A sign and its neighbours as prose has them. In Mac Roman the same bytes are accented letters. */
const PUNCTUATES = /^(?:\p{L}’.|\P{L}[‘“„]\p{L}|\p{L}[”…]\P{L}|\p{Ll}—\p{Ll})$/u;
const EAST_ASIAN_SIGNS = /[、。「」（），：！？・]/;

/** How likely a character is between its neighbours, from 0 to 1. */
type Scorer = (character: string, before: string, after: string) => number;

const isLetter = (character: string): boolean => /\p{L}/u.test(character);
const isAsciiLetter = (character: string): boolean => /[a-z]/i.test(character);
const breaksCase = (text: string): boolean => /\p{Ll}\p{Lu}|\p{Lu}[^\P{Ll}ß]\p{Lu}/u.test(text);

function sign(character: string, before: string, after: string): number {
  if (!SIGNS.test(character)) return 0;
  if (PUNCTUATES.test(before + character + after)) return 1;
  if (isLetter(before) && isLetter(after)) return BETWEEN_LETTERS.test(character) ? 0.8 : 0;
  return isLetter(before) || isLetter(after) ? 0.8 : 1;
}

function latin(alphabet: string): Scorer {
  return (character, before, after) => {
    if (!isLetter(character) && !alphabet.includes(character)) {
      return sign(character, before, after);
    }
    if (breaksCase(before + character + after)) return 0;
    // A run of accents is rare, and is how another script looks in a Latin code page.
    if (before > '~' && after > '~') return 0.6;
    if (alphabet.includes(character.toLowerCase())) return 1;
    // A name from another language.
    return /[À-ÿ]/.test(character) ? 0.6 : 0.2;
  };
}

/** Other scripts come in runs, and do not share a word with Latin letters. */
function script(common: RegExp, rare?: RegExp): Scorer {
  return (character, before, after) => {
    if (EAST_ASIAN_SIGNS.test(character)) return 1;
    if (!isLetter(character)) return sign(character, before, after);
    if (isAsciiLetter(before) || isAsciiLetter(after)) return 0;
    if (breaksCase(before + character + after)) return 0;
    if (before <= '~' && after <= '~') return 0.5;
    return common.test(character) ? 1 : rare?.test(character) ? 0.9 : 0;
  };
}

/** In order of how often files come in them, which settles a tie. */
const CANDIDATES: [string, Scorer[]][] = [
  [WESTERN, WESTERN_ALPHABETS.map(latin)],
  ['windows-1250', CENTRAL_ALPHABETS.map(latin)],
  ['macintosh', WESTERN_ALPHABETS.slice(0, -1).map(latin)],
  [DOS, WESTERN_ALPHABETS.slice(0, -1).map(latin)],
  ['windows-1254', [latin('çğıi̇öşü')]],
  ['windows-1251', [script(/[а-яёіїє]/i)]],
  ['windows-1253', [script(/[ά-ώ]/i)]],
  ['euc-kr', [script(/[가-힣]/)]],
  ['shift_jis', [script(/[ぁ-ヿ]/, /[一-鿿]/)]],
  ['gbk', [script(/$^/, /[一-鿿]/)]],
];

const SAMPLE_BYTES = 4096;
/** What a rarer code page must gain over a commoner one. */
const MARGIN = 0.04;

/** The code page in which bytes read most like the words of one language. */
export function guessCodePage(bytes: Uint8Array): string {
  const sample = nonAsciiSample(bytes);
  let best = { encoding: WESTERN, score: -1 };
  for (const [encoding, scorers] of CANDIDATES) {
    const text = decodeCodePage(sample, encoding);
    const found = [...text.matchAll(/\P{ASCII}/gu)];
    for (const scorer of scorers) {
      let total = 0;
      for (const { 0: character, index } of found) {
        total += scorer(character, text[index - 1] ?? ' ', text[index + 1] ?? ' ');
      }
      const score = total / found.length;
      if (score > best.score + (encoding === best.encoding ? 0 : MARGIN)) {
        best = { encoding, score };
      }
    }
  }
  return best.encoding;
}

function nonAsciiSample(bytes: Uint8Array): Uint8Array {
  const kept: number[] = [];
  const isHigh = (index: number): boolean => (bytes[index] ?? 0) > 0x7f;
  for (let index = 0; index < bytes.length && kept.length < SAMPLE_BYTES; index++) {
    // Two bytes follow, since the first may be the second half of a character.
    if (isHigh(index + 1) || isHigh(index) || isHigh(index - 1) || isHigh(index - 2)) {
      kept.push(bytes[index] ?? 0);
    }
  }
  return Uint8Array.from(kept);
}
