import type { FileSource, SaveOptions } from './harvest.ts';

/** Folds CliSK's save options into one entry. The entry's own values win. */
export function withOptions<Entry extends FileSource & { key?: string }>(
  entry: Entry,
  { fileIdAttributes, contentType, subPath, qualificationLabel, shouldReplaceFile }: SaveOptions,
): Entry {
  const values = fileIdAttributes?.toSorted().map((name) => Reflect.get(entry, name) ?? '');
  // Entries that lack every attribute must not all share the empty key.
  const key = values?.some((value) => value !== '') ? values.join('####') : undefined;
  return { key, contentType, subPath, qualificationLabel, shouldReplaceFile, ...entry };
}
