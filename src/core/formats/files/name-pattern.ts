import { safeFileName, splitFileName, unusedFileName } from '../../model/file-names.ts';
import { problem } from '../../model/notices.ts';

export const PLACEHOLDERS = [
  'vendor',
  'date',
  'year',
  'month',
  'amount',
  'currency',
  'reference',
  'title',
  'name',
] as const;

export type NameParts = Partial<Record<(typeof PLACEHOLDERS)[number], string>>;

const PLACEHOLDER = /\{([^{}]*)\}/g;
const MAX_FOLDERS = 8;

/**
 * Gives each file a path under a pattern such as `{vendor}/{date} {amount}.pdf`. Only the
 * pattern's own slashes make folders, a file keeps its true extension, and no path is given twice.
 */
export function pathMaker(pattern: string): (parts: NameParts, fileName: string) => string {
  for (const [whole, name] of pattern.matchAll(PLACEHOLDER)) {
    if (!PLACEHOLDERS.some((known) => known === name))
      throw problem('bad_pattern', { name: whole });
  }
  const folders = splitFileName(pattern.trim()).stem.split(/[/\\]/);
  const last = folders.pop() ?? '';
  const takenIn = new Map<string, Set<string>>();

  return (parts, fileName) => {
    const { stem, extension } = splitFileName(fileName);
    const values: NameParts = { ...parts, name: stem };
    const fill = (part: string): string =>
      part.replace(PLACEHOLDER, (_, name: keyof NameParts) => values[name] ?? '').trim();
    const folder = folders
      .slice(0, MAX_FOLDERS)
      .map(fill)
      .filter((part) => /[^. ]/.test(part))
      .map((part) => `${safeFileName(part)}/`)
      .join('');
    const taken = takenIn.get(folder.toLowerCase()) ?? new Set(folder ? [] : ['index.csv']);
    takenIn.set(folder.toLowerCase(), taken);
    const name = unusedFileName(
      safeFileName(`${fill(last) || stem}${extension && `.${extension}`}`),
      taken,
    );
    taken.add(name.toLowerCase());
    return folder + name;
  };
}
