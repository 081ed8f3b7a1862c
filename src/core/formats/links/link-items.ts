import { addTo } from '../../model/arrays.ts';
import { MAX_TEXT } from '../../model/data-maps.ts';
import { instantAt } from '../../model/dates.ts';
import { shortDigest } from '../../model/digest.ts';
import { notice, noticeOf } from '../../model/notices.ts';
import { clip } from '../../model/text.ts';
import { parseInstant } from '../reader/instants.ts';
import { fieldLine, parsedRecord } from '../reader/parsed-records.ts';
import type { ReadItem } from '../reader/reader.ts';
import { textOfMarkup } from './bookmark-markup.ts';
import type { Bookmark } from './bookmarks.ts';

const WINDOWS_EPOCH = Date.UTC(1601, 0, 1);

/** One link for each address among a file's bookmarks. */
export function* linkItems(bookmarks: Bookmark[]): Generator<ReadItem> {
  const copiesByUrl = new Map<string, Bookmark[]>();
  for (const bookmark of bookmarks) {
    const { attributes, line } = bookmark;
    const url = (attributes.get('href') || attributes.get('feedurl'))?.trim();
    if (url && !url.startsWith('place:')) {
      addTo(copiesByUrl, url, bookmark);
    } else {
      const code = url ? 'bookmark_is_search' : 'bookmark_without_address';
      yield { skipped: notice(code, { line, title: titleOf(bookmark) ?? '' }) };
    }
  }
  const separator = tagSeparator(bookmarks);
  for (const [url, copies] of copiesByUrl) yield linkItem(url, copies, separator);
}

/** Delicious and its heirs, known by PRIVATE, once put spaces between tags. Browsers never did. */
function tagSeparator(bookmarks: Bookmark[]): string {
  const hasCommas = bookmarks.some(({ attributes }) => attributes.get('tags')?.includes(','));
  return !hasCommas && bookmarks.some(({ attributes }) => attributes.has('private')) ? ' ' : ',';
}

/** One link for all the places where an address is filed, with the folders and notes of each. */
function linkItem(url: string, copies: Bookmark[], separator: string): ReadItem {
  const distinct = (texts: (string | undefined)[]): string[] => [
    ...new Set(texts.flatMap((text) => text || [])),
  ];
  const tag = distinct(
    copies.flatMap(({ folders, attributes }) => [
      ...folders,
      ...(attributes.get('tags') ?? '').split(separator).map(fieldLine),
    ]),
  );
  const notes = copies.flatMap(({ attributes, description }) =>
    [attributes.get('description') ?? attributes.get('notes'), textOfMarkup(description)].map(
      (note) => note?.trim(),
    ),
  );
  const link = {
    url,
    title: copies.map(titleOf).find(Boolean),
    tag: tag.length > 0 ? tag : undefined,
    date: distinct(copies.map(addedAt)).sort()[0] ?? null,
    note: clip(distinct(notes).join('\n\n'), MAX_TEXT) || undefined,
  };
  try {
    // With title and folders, so that two browsers' files each keep theirs. Collections merge them.
    const key = shortDigest(JSON.stringify([url, link.title, tag.toSorted()]));
    return { records: [parsedRecord('link', key, link)] };
  } catch (error) {
    return { skipped: notice('bookmark_skipped', { line: copies[0]?.line ?? 1 }, noticeOf(error)) };
  }
}

function titleOf({ title }: Bookmark): string | undefined {
  return fieldLine(textOfMarkup(title));
}

/** The size of a number tells its unit: no bookmark is from 1973, nor from after the year 5000. */
function addedAt({ attributes }: Bookmark): string | undefined {
  const printed = attributes.get('add_date') ?? attributes.get('time_added') ?? '';
  const number = Number(printed);
  if (Number.isNaN(number)) return parseInstant(printed) ?? undefined;
  if (number <= 0) return undefined;
  if (number < 1e11) return instantAt(number * 1000);
  if (number < 1e14) return instantAt(number);
  // Chromium's own clock counts microseconds from 1601.
  return instantAt(number / 1000 + (number < 1e16 ? 0 : WINDOWS_EPOCH));
}
