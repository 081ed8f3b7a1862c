import { Tokenizer } from 'htmlparser2';
import { problem } from '../../model/notices.ts';

export const MAX_DEPTH = 64;
export const MAX_ELEMENTS = 2_000_000;

/** Names are in lower case and have no namespace prefix. */
export interface Tag {
  name: string;
  line: number;
  text: string;
  attributes?: Record<string, string>;
  children: Tag[];
  /** The file ends inside it. */
  cut?: boolean;
}

/** Banks leave `<` unescaped in names and memos. */
const CDATA_OR_STRAY = /<!\[CDATA\[.*?(?:\]\]>|$)|<(?![!?]|\/?[a-z][\w.:-]*(?:\s[^<>]*|\/)?>)/gis;

/**
 * Reads XML, and OFX's SGML, where an element that holds text has no end tag.
 * A start tag named in `unnested` also ends an open element of its own name.
 * Entities that a DTD defines are never expanded.
 */
export function parseXmlTree(source: string, unnested: string[] = []): Tag {
  const text = source.replace(CDATA_OR_STRAY, (found) => (found === '<' ? '&lt;' : found));
  const root: Tag = { name: '', line: 1, text: '', children: [] };
  const open = [root];
  const top = (): Tag => open.at(-1) ?? root;
  const nameAt = (start: number, end: number): string =>
    text.slice(text.slice(start, end).indexOf(':') + start + 1, end).toLowerCase();
  const close = (name: string): void => {
    const index = open.findLastIndex((tag) => tag.name === name);
    if (index > 0) open.length = index;
  };
  const addText = (part: string): void => {
    const tag = top();
    if (tag !== root && tag.children.length === 0) tag.text += part;
  };
  const ignore = (): void => {};
  let [line, counted, elements, attribute, value] = [1, 0, 0, '', ''];

  const tokenizer = new Tokenizer(
    { xmlMode: true, decodeEntities: true },
    {
      onopentagname(start, end) {
        for (; counted < start; counted++) if (text[counted] === '\n') line++;
        const tag: Tag = { name: nameAt(start, end), line, text: '', children: [] };
        if (top().text.trim()) open.pop();
        if (unnested.includes(tag.name)) close(tag.name);
        if (open.length > MAX_DEPTH) throw problem('nested_too_deep', { limit: MAX_DEPTH });
        if (++elements > MAX_ELEMENTS) throw problem('too_many_elements', { limit: MAX_ELEMENTS });
        top().children.push(tag);
        open.push(tag);
      },
      onclosetag: (start, end) => close(nameAt(start, end)),
      onselfclosingtag: () => close(top().name),
      onattribname(start, end) {
        [attribute, value] = [nameAt(start, end), ''];
      },
      onattribdata(start, end) {
        value += text.slice(start, end);
      },
      ontext: (start, end) => addText(text.slice(start, end)),
      ontextentity: (point) => addText(String.fromCodePoint(point)),
      oncdata: (start, end, closing) => addText(text.slice(start, end - closing)),
      onattribentity(point) {
        value += String.fromCodePoint(point);
      },
      onattribend() {
        const tag = top();
        tag.attributes ??= {};
        tag.attributes[attribute] = value;
      },
      oncomment: ignore,
      ondeclaration: ignore,
      onend: ignore,
      onopentagend: ignore,
      onprocessinginstruction: ignore,
    },
  );
  tokenizer.write(text);
  tokenizer.end();
  for (const tag of open.slice(1)) tag.cut = true;
  return root;
}

/** The outermost elements with one of these names, at any depth, in the file's order. */
export function tagsIn(tag: Tag | undefined, ...names: string[]): Tag[] {
  const found: Tag[] = [];
  const walk = (parent: Tag): void => {
    for (const child of parent.children) {
      if (names.includes(child.name)) found.push(child);
      else walk(child);
    }
  };
  if (tag) walk(tag);
  return found;
}

/** Follows a path such as `acct/id/iban` from child to child. */
export function tagAt(tag: Tag | undefined, path: string): Tag | undefined {
  return path
    .split('/')
    .reduce((parent, name) => parent?.children.find((child) => child.name === name), tag);
}

export function textOf(tag: Tag | undefined): string | undefined {
  return tag?.text.trim() || undefined;
}

/** Every element at a path, where any step may be repeated. */
export function tagsAt(tag: Tag | undefined, path: string): Tag[] {
  return path
    .split('/')
    .reduce(
      (parents, name) =>
        parents.flatMap(({ children }) => children.filter((child) => child.name === name)),
      tag ? [tag] : [],
    );
}

/** The text at the first of these paths that has any. */
export function textAt(tag: Tag | undefined, ...paths: string[]): string | undefined {
  return paths.map((path) => textOf(tagAt(tag, path))).find(Boolean);
}
