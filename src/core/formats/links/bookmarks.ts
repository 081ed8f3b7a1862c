import { fieldLine } from '../reader/parsed-records.ts';
import { type Tag, tagsOf, textOfMarkup } from './bookmark-markup.ts';

/** One entry of a bookmarks file. Its title and description are still markup. */
export interface Bookmark {
  line: number;
  attributes: Map<string, string>;
  title: string;
  description: string;
  folders: string[];
}

/** Pocket and Instapaper write plain lists, each under a heading. */
export const READING_LIST = /<title>\s*(?:pocket|instapaper:?) export/i;

/** Every link names the folders above it, so depth multiplies the size of the records. */
const MAX_FOLDERS = 100;
const ENDS_DESCRIPTION = new Set(['dt', 'dl', '/dl', '/dd', 'h3', 'hr', '/body', '/html']);

export function bookmarksOf(markup: string): Bookmark[] {
  const isReadingList = READING_LIST.test(markup);
  const bookmarks: Bookmark[] = [];
  let path: (string | undefined)[] = [];
  let heading: string | undefined;
  let current: Bookmark | undefined;
  let isDescription = false;

  for (const tag of tagsOf(markup)) {
    const { name, attributes, line, following } = tag;
    if (ENDS_DESCRIPTION.has(name)) isDescription = false;
    if (name === 'dd' || isDescription) {
      isDescription = true;
      if (current) current.description += describedBy(tag);
    } else if (name === 'a') {
      const folders = path.slice(-MAX_FOLDERS).flatMap((folder) => folder ?? []);
      current = { line, attributes, title: following, description: '', folders };
      bookmarks.push(current);
      heading = undefined;
    } else if (name === 'h3') {
      heading = fieldLine(textOfMarkup(following));
      current = undefined;
    } else if (name === 'dl') {
      path.push(heading);
      heading = undefined;
    } else if (name === '/dl') {
      path.pop();
      heading = undefined;
      current = undefined;
    } else if (isReadingList && (name === 'h1' || name === 'h2')) {
      path = [fieldLine(textOfMarkup(following))];
    }
  }
  return bookmarks;
}

/** A link inside a description is part of it, and no bookmark. */
function describedBy({ name, attributes, following }: Tag): string {
  if (name === 'li') return `\n${following}`;
  const address = name === 'a' ? attributes.get('href') : undefined;
  const text = textOfMarkup(following).trim();
  if (!address || !text || text === address) return following;
  return `${following} (${address.replaceAll('&', '&amp;').replaceAll('<', '&lt;')})`;
}
