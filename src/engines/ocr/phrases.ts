// Groups marks into phrases: text that stands together on one line. Each is recognised by itself, so
// columns, curled paper and several sizes of type need no analysis of the page's layout.

import type { Box } from '../../core/extractor/model/page-text.ts';
import { addTo } from '../../core/model/arrays.ts';
import { median, quantile, sumOf } from '../model/statistics.ts';

/** Its box runs from the top of its capitals to its baseline, as they are at its middle. */
export interface Phrase extends Box {
  /** How far it falls for each pixel to the right. */
  slope: number;
  letterCount: number;
}

/** In heights of the type. A till's space is wide. */
const WIDEST_GAP = 2;
const RECENT = 4;
const CUTS_TRIED = 5;
const MAX_SLOPE = 0.12;

const rightOf = (box: Box): number => box.x + box.width;
const bottomOf = (box: Box): number => box.y + box.height;
const middleOf = (box: Box): number => box.x + box.width / 2;

interface Chain {
  letters: Box[];
  right: number;
  /** Of its last few letters. */
  top: number;
  bottom: number;
}

function closeness(letter: Box, { top, bottom, right }: Chain): number {
  const [low, high] = [
    Math.min(letter.height, bottom - top),
    Math.max(letter.height, bottom - top),
  ];
  const shared = Math.min(bottom, bottomOf(letter)) - Math.max(top, letter.y);
  if (shared < low * 0.6 || high > low * 2.6 || letter.x - right > high * WIDEST_GAP) return 0;
  return shared / high;
}

function chainsOf(letters: Box[], letterSize: number): Box[][] {
  const chains: Chain[] = [];
  let open: Chain[] = [];
  for (const letter of letters.toSorted((a, b) => a.x - b.x)) {
    open = open.filter(({ right }) => letter.x - right < letterSize * 6 * WIDEST_GAP);
    let [chain, best]: [Chain | undefined, number] = [undefined, 0];
    for (const candidate of open) {
      // The longer chain wins, or a stray mark would cut a line in two.
      const score = closeness(letter, candidate) * Math.min(RECENT, candidate.letters.length + 1);
      if (score > best) [chain, best] = [candidate, score];
    }
    if (!chain) {
      chain = { letters: [], right: 0, top: 0, bottom: 0 };
      chains.push(chain);
      open.push(chain);
    }
    chain.letters.push(letter);
    const recent = chain.letters.slice(-RECENT);
    chain.right = Math.max(chain.right, rightOf(letter));
    chain.top = quantile(
      recent.map(({ y }) => y),
      0.3,
    );
    chain.bottom = quantile(recent.map(bottomOf), 0.6);
  }
  return chains.map((chain) => chain.letters);
}

/** Cuts a chain where its type changes size, as before a total that is printed twice as high. */
function bySize(letters: Box[], letterSize: number): Box[][] {
  // A large stop is no small letter.
  const whole = letters.filter(({ height }) => height > letterSize * 0.6);
  const heights = whole.map(({ height }) => height);
  // Capitals tower over small letters too, so the larger type must be larger than the page's.
  const towers = (large: number[], small: number[]): boolean =>
    quantile(large, 0.2) > Math.max(quantile(small, 0.9), letterSize * 0.95) * 1.45;
  const stepAt = (at: number): number => Math.abs((heights[at] ?? 0) - (heights[at - 1] ?? 0));
  const cuts = [...heights.keys()].slice(2, -1).sort((a, b) => stepAt(b) - stepAt(a));
  const cut = cuts.slice(0, CUTS_TRIED).find((at) => {
    const [before, after] = [heights.slice(0, at), heights.slice(at)];
    return towers(before, after) || towers(after, before);
  });
  if (!cut) return [letters];
  const at = letters.indexOf(whole[cut] as Box);
  return [letters.slice(0, at), letters.slice(at)];
}

/** The median slope between letters half the phrase apart, which a few descenders do not move. */
function slopeOf(letters: Box[]): number {
  if (letters.length < 8) return 0;
  const half = Math.floor(letters.length / 2);
  const along = (edge: (letter: Box) => number): number =>
    median(
      letters.slice(half).map((last, index) => {
        const first = letters[index] as Box;
        return (edge(last) - edge(first)) / Math.max(1, middleOf(last) - middleOf(first));
      }),
    );
  // Only what the tops and the feet of the letters agree on is the line's own.
  const slope = median([0, along(({ y }) => y), along(bottomOf)]);
  return Math.max(-MAX_SLOPE, Math.min(MAX_SLOPE, slope));
}

function phraseOf(letters: Box[]): Phrase {
  const x = Math.min(...letters.map((letter) => letter.x));
  const width = Math.max(...letters.map(rightOf)) - x;
  const slope = slopeOf(letters);
  const fall = (letter: Box): number => (middleOf(letter) - x - width / 2) * slope;
  const y = quantile(
    letters.map((letter) => letter.y - fall(letter)),
    0.15,
  );
  const baseline = quantile(
    letters.map((letter) => bottomOf(letter) - fall(letter)),
    0.6,
  );
  return {
    x,
    y,
    width,
    height: Math.max(1, baseline - y),
    slope,
    letterCount: letters.length,
  };
}

/** Takes in a sign or a stop at either end, and what is left of a faded letter. */
function widened(phrase: Phrase, specks: Box[]): Phrase {
  const { x, y, width, height, slope } = phrase;
  const near = specks.filter((speck) => {
    const level = speck.y + speck.height / 2 - (middleOf(speck) - x - width / 2) * slope;
    const gap = Math.max(x - rightOf(speck), speck.x - x - width);
    return (
      level > y && level < y + height * 1.1 && gap < height * 1.2 && speck.width < height * 1.5
    );
  });
  const left = Math.min(x, ...near.map((speck) => speck.x));
  return { ...phrase, x: left, width: Math.max(x + width, ...near.map(rightOf)) - left };
}

function sharedArea(a: Box, b: Box): number {
  const across = Math.min(rightOf(a), rightOf(b)) - Math.max(a.x, b.x);
  return Math.max(0, across) * Math.max(0, Math.min(bottomOf(a), bottomOf(b)) - Math.max(a.y, b.y));
}

/** Whether a third or more of a box lies under others. */
export function isCovered(box: Box, others: Box[]): boolean {
  return sumOf(others, (other) => sharedArea(box, other)) > (box.width * box.height) / 3;
}

/** Puts together the parts of a faded letter, one above the other, while they are no taller than a letter. */
function mended(marks: Box[], letterSize: number): Box[] {
  const whole: Box[] = [];
  let open: Box[] = [];
  for (const mark of marks.toSorted((a, b) => a.y - b.y)) {
    if (open[0] && mark.y - open[0].y > letterSize * 2)
      open = open.filter(({ y }) => mark.y - y < letterSize);
    const above = open.find(
      (other) =>
        Math.min(rightOf(other), rightOf(mark)) > Math.max(other.x, mark.x) &&
        Math.max(other.width, mark.width) < letterSize * 2 &&
        mark.y - bottomOf(other) < letterSize * 0.25 &&
        bottomOf(mark) - other.y < letterSize * 1.25,
    );
    if (!above) {
      const copy = { ...mark };
      whole.push(copy);
      open.push(copy);
      continue;
    }
    const x = Math.min(above.x, mark.x);
    above.width = Math.max(rightOf(above), rightOf(mark)) - x;
    above.height = Math.max(bottomOf(above), bottomOf(mark)) - above.y;
    above.x = x;
  }
  return whole;
}

function inReadingOrder(phrases: Phrase[]): Phrase[] {
  const lines: Phrase[][] = [];
  for (const phrase of phrases.toSorted((a, b) => bottomOf(a) - bottomOf(b))) {
    const line = lines.at(-1);
    if (line?.[0] && bottomOf(phrase) - bottomOf(line[0]) < line[0].height / 2) line.push(phrase);
    else lines.push([phrase]);
  }
  return lines.flatMap((line) => line.sort((a, b) => a.x - b.x));
}

/** The phrases among a level page's marks. */
export function phrasesOf(marks: Box[], letterSize: number): Phrase[] {
  const letters: Box[] = [];
  const specks = new Map<number, Box[]>();
  const rowOf = (y: number): number => Math.floor(y / letterSize);
  for (const mark of mended(marks, letterSize)) {
    if (mark.height > letterSize * 6 || mark.width > mark.height * 15) continue;
    if (mark.height >= letterSize * 0.42) letters.push(mark);
    else if (mark.width * mark.height >= letterSize / 2) addTo(specks, rowOf(mark.y), mark);
  }
  const kept: Phrase[] = [];
  const found = chainsOf(letters, letterSize)
    .flatMap((chain) => bySize(chain, letterSize))
    .map(phraseOf);
  for (const phrase of found.sort((a, b) => b.letterCount - a.letterCount)) {
    const isScrap = phrase.letterCount <= 2 && phrase.height < letterSize * 0.6;
    if (isScrap || isCovered(phrase, kept)) continue;
    const first = rowOf(phrase.y) - 1;
    const rows = Array.from({ length: rowOf(phrase.height) + 4 }, (_, index) => first + index);
    kept.push(
      widened(
        phrase,
        rows.flatMap((row) => specks.get(row) ?? []),
      ),
    );
  }
  return inReadingOrder(kept);
}
