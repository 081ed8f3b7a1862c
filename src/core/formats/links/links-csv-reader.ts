import { escapeUTF8 } from 'entities/escape';
import { problem } from '../../model/notices.ts';
import { fold } from '../../model/text.ts';
import { beginsAsTable, type CsvRow, readTable } from '../reader/csv-table.ts';
import { fieldLine } from '../reader/parsed-records.ts';
import type { Reader } from '../reader/reader.ts';
import type { Bookmark } from './bookmarks.ts';
import { linkItems } from './link-items.ts';

/** The field names of Pocket, Raindrop, Instapaper and Google's saved lists, which are identifiers. */
const FIELDS = {
  url: ['url', 'href', 'itemcontenturl'],
  title: ['title'],
  tags: ['tags'],
  folder: ['folder'],
  date: ['timeadded', 'created', 'timestamp'],
  note: ['note', 'notes', 'comment', 'description', 'selection', 'highlights'],
  unused: ['id', 'excerpt', 'cover', 'favorite', 'status', 'cursor'],
};
const KNOWN = Object.values(FIELDS).flat();

function nameOf(heading: string): string {
  return fold(heading).replace(/[\s_-]/g, '');
}

/** A password manager's export has addresses, titles and notes too, and must stay out of the archive. */
function isListOfLinks(headings: string[]): boolean {
  const names = headings.filter(Boolean).map(nameOf);
  return (
    names.some((name) => FIELDS.url.includes(name)) &&
    names.filter((name) => KNOWN.includes(name)).length >= Math.max(2, names.length * 0.7) &&
    !names.some((name) => /password|username/.test(name))
  );
}

export const linksCsvReader: Reader = {
  canRead: (_, text) => beginsAsTable(text, isListOfLinks),

  async *read(file) {
    const { headings, rows, skipped } = await readTable(file, isListOfLinks);
    if (rows.length + skipped.length === 0) throw problem('no_bookmarks', {});
    const names = headings.map(nameOf);
    for (const notice of skipped) yield { skipped: notice };
    yield* linkItems(rows.map((row) => bookmarkOf(row, names)));
  },
};

function bookmarkOf({ line, cells }: CsvRow, names: string[]): Bookmark {
  const all = (field: string[]): string[] =>
    cells.filter((cell, index) => cell && field.includes(names[index] ?? ''));
  const first = (field: string[]): string => all(field)[0] ?? '';
  const tags = tagsIn(first(FIELDS.tags), names.includes('timeadded') ? '|' : ',');
  return {
    line,
    attributes: new Map([
      ['href', first(FIELDS.url)],
      ['add_date', first(FIELDS.date)],
      ['notes', all(FIELDS.note).join('\n\n')],
    ]),
    title: escapeUTF8(first(FIELDS.title)),
    description: '',
    folders: [...first(FIELDS.folder).split('/'), ...tags].flatMap((tag) => fieldLine(tag) ?? []),
  };
}

/** Pocket puts pipes between tags, Raindrop commas, and Instapaper writes a JSON list. */
function tagsIn(cell: string, separator: string): string[] {
  try {
    const list: unknown = JSON.parse(cell);
    if (Array.isArray(list)) return list.map(String);
  } catch {
    // It is plain text.
  }
  return cell.split(separator);
}
