import { INVISIBLE, isElement, isText } from './element-text.ts';

const LEFT_OUT = [
  INVISIBLE,
  'head, title, header, footer, nav, #navbar, #navbar-main, #navFooter, #rhf',
  'iframe, object, svg, math, button, select, textarea, .a-button',
  '[hidden], .aok-hidden, .a-hidden, [style*="display:none"], [style*="display: none"]',
  '.a-price [aria-hidden="true"], .a-text-price [aria-hidden="true"]',
].join();
const TAGS = new Set(
  'b bdi caption center dd div dl dt em h1 h2 h3 h4 h5 h6 i li ol p small span strong table tbody td tfoot th thead tr ul'.split(
    ' ',
  ),
);
const CLASSES = ['a-box', 'a-row', 'a-column', 'a-text-bold', 'a-text-right'];
const STYLE = [
  'body{font:14px/1.4 sans-serif;max-width:50em;margin:2em auto;padding:0 1em}',
  'table{width:100%}td{vertical-align:top}ul{list-style:none;padding:0}',
  '.a-box{border:1px solid #ccc;padding:1em;margin:.5em 0}',
  '.a-row:has(>.a-column){display:flex;gap:1em}.a-column{flex:1}',
  '.a-text-bold{font-weight:bold}.a-text-right{text-align:right}',
].join('');

/**
 * A page's text and tables as a file that stands alone. It is written afresh from a short list
 * of tags, so no script, address, form field or token of the original can come along.
 */
export function printableCopy(document: Document, title: string): string {
  const language = /^[a-z]{2}\b/i.exec(document.documentElement.getAttribute('lang') ?? '')?.[0];
  return [
    '<!doctype html>',
    `<html lang="${language ?? 'en'}"><head><meta charset="utf-8">`,
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    `<title>${escaped(title)}</title><style>${STYLE}</style></head>`,
    `<body>${markupOf(document.querySelector('#orderDetails') ?? document.body)}</body></html>`,
  ].join('\n');
}

function markupOf(node: Node): string {
  if (!isElement(node)) return isText(node) ? escaped(node.textContent ?? '') : '';
  if (node.matches(LEFT_OUT)) return '';
  const tag = node.localName;
  if (tag === 'br' || tag === 'hr') return `<${tag}>`;
  const inner = [...node.childNodes].map(markupOf).join('');
  return TAGS.has(tag) ? `<${tag}${attributesOf(node)}>${inner}</${tag}>` : inner;
}

function attributesOf(element: Element): string {
  const classes = CLASSES.filter((name) => element.classList.contains(name));
  const layout = ['colspan', 'rowspan', 'align'].map((name) => {
    const value = element.getAttribute(name) ?? '';
    return /^(?:\d\d?|left|right|center)$/.test(value) ? ` ${name}="${value}"` : '';
  });
  return (classes.length > 0 ? ` class="${classes.join(' ')}"` : '') + layout.join('');
}

function escaped(text: string): string {
  return text.replace(/\s+/g, ' ').replaceAll('&', '&amp;').replaceAll('<', '&lt;');
}
