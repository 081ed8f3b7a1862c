/**
 * Words or phrases, with commas between them. Write them as a page would: capitals and accents do
 * not count, and a hyphen or an apostrophe is the same as a space. Only in a list that is marked
 * "as printed" do accents and punctuation have to match.
 *
 *     invoice(s)           the part in round brackets may be missing
 *     (re|nach)kaufen      so may all of several parts
 *     pay {now|online}     one of the parts in curly brackets
 *     pagad[ao]            one of the letters in square brackets
 *     télécharg*           any letters from a to z, or none
 *     out(???)             each question mark is any one letter
 *     sign in to …         any text
 *     refund(?! receipt)   not before this; `(?<!get )app` is "not after this". What stands in
 *                          these brackets is a regular expression, in lower case without accents.
 */
export type WordList = string;

/** Some of the lists of each group. */
export type Translation<Words> = { [Group in keyof Words]?: Partial<Words[Group]> };

type Groups = Record<string, Record<string, WordList>>;

/** Each list with the entries of every language, in the order of the languages. */
export function mergeWords<Words extends object>(
  complete: Words,
  translations: NoInfer<Translation<Words>>[],
): Words {
  const merged: Groups = {};
  for (const language of [complete, ...translations] as Groups[]) {
    for (const [name, lists] of Object.entries(language)) {
      const group = merged[name] ?? {};
      merged[name] = group;
      for (const [key, list] of Object.entries(lists))
        group[key] = group[key] ? `${group[key]}, ${list}` : list;
    }
  }
  return merged as Words;
}

/** A list's entries, each once. */
export function entriesOf(list: WordList): string[] {
  return [...new Set(list.split(',').map((entry) => entry.trim()))].filter(Boolean);
}
