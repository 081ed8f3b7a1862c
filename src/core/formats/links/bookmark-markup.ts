import { decodeHTML, decodeHTMLAttribute } from 'entities/decode';

/** A tag that gives a bookmarks file its structure, and the markup up to the next such tag. */
export interface Tag {
  /** In lower case, after a slash for an end tag. */
  name: string;
  attributes: Map<string, string>;
  line: number;
  following: string;
}

const STRUCTURE = /<!--|<(\/?(?:a|dl|dt|dd|h[1-3]|hr|li|body|html))(?=[\s/>])/gi;
const ATTRIBUTE = /[\s/]*([^\s/=<>]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]*)))?/y;
const TAG_END = /[\s/]*>/y;
const LINE_BREAK = /<(?:br|\/?p|\/?div|\/?blockquote)(?:\s[^<>]*)?\/?>/gi;
const FORMATTING = /<\/?(?:b|i|u|em|strong|span|font|code|pre|img|ul|ol)(?:\s[^<>]*)?\/?>/gi;

/**
 * These files only look like HTML: end tags are left out, and titles are often not escaped. An HTML
 * parser would take the rest of the file for the content of a `<script>` that a title mentions.
 */
export function* tagsOf(markup: string): Generator<Tag> {
  const structure = new RegExp(STRUCTURE);
  const lastCommentEnd = markup.lastIndexOf('-->');
  let tag: Tag = { name: '', attributes: new Map(), line: 1, following: '' };
  let textFrom = 0;
  let line = 1;
  let counted = 0;
  for (let match = structure.exec(markup); match; match = structure.exec(markup)) {
    const [, name] = match;
    // Within a title or a note, `<!--` is text.
    if (!name && (match.index > lastCommentEnd || tag.name === 'a' || tag.name === 'dd')) continue;
    tag.following += markup.slice(textFrom, match.index);
    if (name) {
      yield tag;
      for (; counted < match.index; counted++) if (markup[counted] === '\n') line++;
      tag = { name: name.toLowerCase(), attributes: new Map(), line, following: '' };
      textFrom = readAttributes(markup, structure.lastIndex, tag.attributes);
    } else {
      textFrom = markup.indexOf('-->', match.index) + '-->'.length;
    }
    structure.lastIndex = textFrom;
  }
  yield { ...tag, following: tag.following + markup.slice(textFrom) };
}

/** Returns where the tag ends. */
function readAttributes(markup: string, from: number, attributes: Map<string, string>): number {
  let at = from;
  ATTRIBUTE.lastIndex = at;
  for (let match = ATTRIBUTE.exec(markup); match; match = ATTRIBUTE.exec(markup)) {
    const [, name = '', double, single, bare] = match;
    attributes.set(name.toLowerCase(), decodeHTMLAttribute(double ?? single ?? bare ?? ''));
    at = ATTRIBUTE.lastIndex;
  }
  TAG_END.lastIndex = at;
  return TAG_END.test(markup) ? TAG_END.lastIndex : at;
}

/** Drops formatting, and keeps whatever else is in angle brackets, such as `List<String>`. */
export function textOfMarkup(markup: string): string {
  return decodeHTML(markup.replace(LINE_BREAK, '\n').replace(FORMATTING, ''));
}
