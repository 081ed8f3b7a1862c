import {
  type Body,
  clip,
  fieldLine,
  instantAt,
  MAX_TEXT,
  problem,
  textOfMarkup,
} from '../../../kit/index.ts';

export type Link = Body<'link'>;

const ENTRY_START = /\n(?=<DT><A HREF=".*" ADD_DATE="-?\d+".* PRIVATE="\d?" TAGS=")/;
const ENTRY =
  /^<DT><A HREF="(.*?)" ADD_DATE="(-?\d+)".*? PRIVATE="(\d?)" TAGS="(.*?)">(.*?)<\/A>(?:\r?\n<DD>(.*))?\r?$/s;
const END = /\r?\n<\/DL><p>\s*$/;

/**
 * Shaarli escapes nothing in its export, so a reader of bookmark files would take the markup in
 * a title or a note for structure. This one goes by Shaarli's own template.
 */
export function entriesOf(exported: string): string[] {
  if (!/^\s*<!DOCTYPE NETSCAPE-Bookmark/i.test(exported) || !END.test(exported)) {
    throw problem('unreadable', { what: 'export' });
  }
  const [head = '', ...entries] = exported.replace(END, '').split(ENTRY_START);
  if (head.includes('<DT>')) throw problem('unreadable', { what: 'export' });
  return entries;
}

/** An import leaves entities in what Shaarli stores, and its pages show them as characters. */
function decodeEntities(stored = ''): string {
  return stored.replace(/&#?\w+;/g, (entity) => {
    const character = textOfMarkup(entity);
    return character.endsWith(';') ? entity : character;
  });
}

export function linkOf(entry: string, base: string): Link | undefined {
  const [, url, seconds, isPrivate, tags, title, note] = ENTRY.exec(entry) ?? [];
  if (!url) return undefined;
  const isNote = /^(?:\/shaare\/|\?)/.test(url);
  return {
    url: isNote ? `${base}${url.replace(/^\//, '')}` : decodeEntities(url),
    title: fieldLine(decodeEntities(title)),
    tag: decodeEntities(tags)
      .split(',')
      .flatMap((tag) => fieldLine(tag) ?? []),
    note: clip(decodeEntities(note).replaceAll('\r\n', '\n').trim(), MAX_TEXT) || undefined,
    date: instantAt(Number(seconds) * 1000),
    private: isPrivate === '1',
    isNote: isNote || undefined,
  };
}

/** What a link has in both the export and the feed. The feed may give a note another host. */
export function matchKeyOf({ date, url, isNote }: Link): string {
  return `${date} ${isNote ? url.replace(/.*[/?]/, '') : url}`;
}

/** The permalink codes for each mark. Not read as XML, which one control character would spoil. */
export function permalinkCodesOf(feed: string): Map<string, string[]> {
  if (!/<\/feed>\s*$/.test(feed)) throw problem('unreadable', { what: 'feed' });
  const codes = new Map<string, string[]>();
  for (const entry of feed.split('<entry>').slice(1)) {
    const [, permalink, code] = /<id>([^<]*\/([^</]+))<\/id>/.exec(entry) ?? [];
    if (!code) continue;
    const date = instantAt(Date.parse(/<published>([^<]*)/.exec(entry)?.[1] ?? ''));
    // A setting decides which of the address and the permalink is the link, and which the footer.
    const url = [/<link href="([^"]*)"/, /&#8212; <a href="([^"]*)"[^<>]*>[^<>]*<\/a>\]\]>/]
      .map((pattern) => pattern.exec(entry)?.[1])
      .find((address) => address && address !== permalink);
    for (const mark of new Set([`${date} ${code}`, `${date} ${decodeEntities(url ?? code)}`])) {
      codes.set(mark, [...(codes.get(mark) ?? []), code].sort());
    }
  }
  return codes;
}
