import { bestOf, sumOf } from '../model/statistics.ts';
import type { Word } from '../tesseract/recogniser.ts';

type Vote = Pick<Word, 'text' | 'confidence'>;

/** The mean confidence of the letters. */
export function confidenceOf(words: Vote[]): number {
  const length = sumOf(words, ({ text }) => text.length);
  return length && sumOf(words, ({ text, confidence }) => text.length * confidence) / length;
}

/** For each letter of `other`, the letter of `base` that it stands for, by the fewest edits. */
function align(base: string, other: string): number[] {
  const stride = other.length + 1;
  const edits = new Uint16Array((base.length + 1) * stride);
  const at = (i: number, j: number): number => edits[i * stride + j] as number;
  const replacing = (i: number, j: number): number =>
    at(i - 1, j - 1) + (base[i - 1] === other[j - 1] ? 0 : 1);
  for (let i = 0; i <= base.length; i++) {
    for (let j = 0; j <= other.length; j++) {
      edits[i * stride + j] =
        i === 0 || j === 0 ? i + j : Math.min(replacing(i, j), at(i - 1, j) + 1, at(i, j - 1) + 1);
    }
  }
  const places: number[] = [];
  for (let i = base.length, j = other.length; j > 0; ) {
    if (i > 0 && at(i, j) === replacing(i, j)) places[--j] = --i;
    else if (i > 0 && at(i, j) === at(i - 1, j) + 1) i--;
    else places[--j] = Math.max(0, i - 1);
  }
  return places;
}

/** What another reading has in the place of each of the words, wherever it put its spaces. */
function votesOf(words: Word[], reading: Word[]): Vote[] {
  const owners = words.flatMap(({ text }, index) => text.split('').map(() => index));
  const letters = reading.flatMap(({ text, confidence }) =>
    text.split('').map((letter) => ({ text: letter, confidence })),
  );
  const joined = (parts: Vote[]): string => parts.map(({ text }) => text).join('');
  const places = align(joined(words), joined(letters));
  return words.map((_, index) => {
    const own = letters.filter((_, at) => owners[places[at] ?? 0] === index);
    return { text: joined(own), confidence: confidenceOf(own) };
  });
}

const weightOf = (votes: Vote[]): number => sumOf(votes, ({ confidence }) => confidence + 0.15);

/**
 * Word by word, what most readings of a line have. Readings that agree are evidence for each other,
 * and a word on which they differ is less sure than any of them says.
 */
export function vote(readings: Word[][]): Word[] {
  const words = bestOf(readings, confidenceOf) ?? [];
  const ballots = readings.map((reading) => votesOf(words, reading));
  return words.flatMap((word, index) => {
    const votes = ballots.flatMap((ballot) => ballot[index] ?? []);
    const sameAs = ({ text }: Vote): Vote[] => votes.filter((other) => other.text === text);
    const winner = bestOf(votes, (candidate) => weightOf(sameAs(candidate)));
    if (!winner?.text) return [];
    const agreed = sameAs(winner);
    const best = Math.max(...agreed.map(({ confidence }) => confidence));
    const raised = 1 - (1 - best) / agreed.length;
    return {
      ...word,
      text: winner.text,
      confidence: (raised * weightOf(agreed)) / weightOf(votes),
    };
  });
}
