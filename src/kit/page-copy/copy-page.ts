// A web page as one file that stands alone, for a receipt that exists in no other form.

import DOMPurify from 'dompurify';
import { COPY_POLICY } from '../../core/formats/files/page-copy-policy.ts';
import { copiedStyles, safeDeclarations } from './copied-styles.ts';
import { type ContentOptions, shownContent } from './shown-content.ts';

export interface CopyOptions extends ContentOptions {
  title: string;
  /** Styles to add to the page's own. */
  style?: string;
  /**
   * Gives a style sheet's text, or an image as a `data:` address, by its address as the page has
   * it. What it does not give is left out.
   */
  resource?(address: string, kind: 'style' | 'image'): string | undefined;
}

/** Any other element, such as a link, leaves only what is in it. */
const TAGS = `abbr address article aside b bdi blockquote br caption center code col colgroup dd del
  div dl dt em figcaption figure font footer h1 h2 h3 h4 h5 h6 header hr i img label legend li main ol
  p pre s section small span strong sub sup table tbody td tfoot th thead time tr u ul`.split(
  /\s+/,
);
/** No address is among them, as one may hold a token. `src` is an image's bytes by then. */
const ATTRIBUTES =
  `align alt bgcolor border cellpadding cellspacing class color colspan dir height id
  lang rowspan scope span src style valign width`.split(/\s+/);
const IMAGE = /^data:image\/(?:png|jpeg|gif|webp|avif|svg\+xml);base64,[\w+/=]+$/;
const MAX_IMAGE_LENGTH = 300_000;
const BEFORE = 'body{font:14px/1.4 sans-serif;margin:1em}img{max-width:100%}';
/** A dialog or a scrolling panel would print only what fits in it. */
const IN_FLOW =
  'position:static!important;height:auto!important;max-height:none!important;overflow:visible!important;opacity:1!important;visibility:visible!important;transform:none!important';

/**
 * What a person sees of `root`, with its styles and images in the file. It has no script, form,
 * address or navigation, and its own policy forbids loading anything. The same page gives the same
 * text. It needs a DOM, so call it from a page method.
 */
export function copyPage(options: CopyOptions): string {
  const { root: original, title, style = '', resource = () => undefined } = options;
  const page = original.ownerDocument;
  const { body, root, ancestors } = shownContent(options);
  const { css, hidden, names } = copiedStyles([...sheetsOf(page, resource), style], body);
  for (const element of hidden) if (!element.contains(root)) element.remove();

  for (const element of [body, ...body.querySelectorAll<HTMLElement>('*')]) {
    const kept = {
      class: [...element.classList].filter((name) => names.has(name)).join(' '),
      id: names.has(element.id) ? element.id : '',
      style: safeDeclarations(element.style),
      src: element.localName === 'img' ? imageOf(element, resource) : '',
    };
    if (element === root) kept.style += `;display:block!important;${IN_FLOW}`;
    if (ancestors.includes(element)) kept.style = 'display:contents!important';
    for (const [name, value] of Object.entries(kept)) {
      if (value) element.setAttribute(name, value);
      else element.removeAttribute(name);
    }
    if (element.localName === 'img' && !kept.src)
      element.replaceWith(element.getAttribute('alt') ?? '');
  }

  const clean = DOMPurify.sanitize(body.outerHTML, {
    WHOLE_DOCUMENT: true,
    RETURN_DOM: true,
    ALLOWED_TAGS: TAGS,
    ALLOWED_ATTR: ATTRIBUTES,
    ALLOW_DATA_ATTR: false,
    ALLOW_ARIA_ATTR: false,
  }) as Element;
  const language = /^[a-z]{2,3}\b/i.exec(page.documentElement.getAttribute('lang') ?? '')?.[0];
  return [
    '<!doctype html>',
    `<html lang="${language ?? 'en'}"><head><meta charset="utf-8">`,
    `<meta http-equiv="Content-Security-Policy" content="${COPY_POLICY}">`,
    `<title>${title.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</title>`,
    `<style>${BEFORE}\n${css}html,body{${IN_FLOW}}</style></head>`,
    `${clean.querySelector('body')?.outerHTML}</html>`,
  ].join('\n');
}

function sheetsOf(page: Document, resource: NonNullable<CopyOptions['resource']>): string[] {
  const owners = page.querySelectorAll<HTMLStyleElement | HTMLLinkElement>(
    'style, link[rel~="stylesheet" i]:not([rel~="alternate" i])',
  );
  return [...owners].map((owner) => {
    const address = owner.getAttribute('href');
    // A script may have added rules that the element's text does not show.
    const own = owner.sheet && !address && [...owner.sheet.cssRules].map(({ cssText }) => cssText);
    const text = address ? resource(address, 'style') : own ? own.join('') : owner.textContent;
    const media = owner.getAttribute('media');
    return text && media && !/^(?:all|screen)$/i.test(media)
      ? `@media ${media}{${text}}`
      : (text ?? '');
  });
}

function imageOf(image: Element, resource: NonNullable<CopyOptions['resource']>): string {
  const address = image.getAttribute('src') ?? '';
  // A picture of one pixel is there to tell the site that the page was opened.
  if (!address || /^[01](?:px)?$/.test(image.getAttribute('width') ?? '')) return '';
  const bytes = (address.startsWith('data:') ? address : resource(address, 'image')) ?? '';
  return bytes.length <= MAX_IMAGE_LENGTH && IMAGE.test(bytes) ? bytes : '';
}
