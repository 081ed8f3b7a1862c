import type { WordList } from '../languages/schema/word-list.ts';
import { wordPattern, wordsOf } from './word-patterns.ts';

/** Tells whether a text has any entry of the lists as whole words. It is built at its first use. */
export function wordFinder(...lists: WordList[]): (text: string) => boolean {
  let pattern: RegExp | undefined;
  return (text) => {
    pattern ??= new RegExp(`(?:^| )${wordPattern(...lists)}(?= |$)`);
    return pattern.test(wordsOf(text));
  };
}
