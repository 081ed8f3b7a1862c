// As much of CSS as tells what is shown, what stands side by side, and what stands out.

import { elementsIn, type HtmlElement, textContent } from './html-tree.ts';

export type Declarations = Record<string, string | undefined>;
/** By selector: `td`, `.total`, `td.total` or `#total`. Others are left out. */
export type StyleSheet = Map<string, Declarations>;

/** What an element hands down to its text. */
export interface TextStyle {
  size: number;
  isBold: boolean;
  align: 'left' | 'center' | 'right';
  keepsLines: boolean;
}

export const BODY_STYLE: TextStyle = { size: 14, isBold: false, align: 'left', keepsLines: false };

const USED =
  /^(?:display|visibility|opacity|overflow|(?:max-)?height|float|flex-direction|font-(?:size|weight)|text-(?:align|decoration)|white-space)$/;
const SIMPLE_SELECTOR = /^(?:[a-z\d]*(?:\.[\w-]+)?|#[\w-]+)$/i;
const NEVER_SHOWN = /^(?:head|title|style|script|template|select|svg|xml|s|del|strike)$/;
const BOLD = /^(?:b|strong|th|h[1-6])$/;
const HEADING_SIZES = new Map([
  ['h1', 28],
  ['h2', 22],
  ['h3', 18],
]);
const [MIN_SIZE, MAX_SIZE] = [9, 40];

/** Rules inside `@media` are for other screens, and are left out. */
export function styleSheetOf(root: HtmlElement): StyleSheet {
  const sheet: StyleSheet = new Map();
  const css = elementsIn(root, ({ name }) => name === 'style')
    .filter(({ attributes }) => !/print|\(/.test(attributes.media ?? ''))
    .map(textContent)
    .join('\n')
    .replace(/\/\*.*?(?:\*\/|$)|<!--|-->/gs, '');
  let [depth, selectors] = [0, ''];
  for (const [, text = '', brace] of css.matchAll(/([^{}]*)([{}])/gy)) {
    if (brace === '{') {
      if (depth++ === 0) selectors = text.slice(text.lastIndexOf(';') + 1);
      continue;
    }
    depth = Math.max(0, depth - 1);
    if (depth > 0) continue;
    const declarations = declarationsOf(text);
    for (const selector of selectors.split(',').map((part) => part.trim())) {
      if (SIMPLE_SELECTOR.test(selector))
        sheet.set(selector, { ...sheet.get(selector), ...declarations });
    }
    selectors = '';
  }
  return sheet;
}

function declarationsOf(text: string): Declarations {
  const declarations: Declarations = {};
  for (const declaration of text.toLowerCase().split(';')) {
    const [name = '', value = ''] = declaration.split(/[:!]/, 2).map((part) => part.trim());
    if (USED.test(name)) declarations[name] = value;
  }
  return declarations;
}

export function declaredStyle({ name, attributes }: HtmlElement, sheet: StyleSheet): Declarations {
  const classes = attributes.class?.split(/\s+/, 20) ?? [];
  const selectors = [
    name,
    ...classes.flatMap((one) => [`.${one}`, `${name}.${one}`]),
    `#${attributes.id}`,
  ];
  return Object.assign(
    {},
    ...selectors.map((selector) => sheet.get(selector)),
    declarationsOf(attributes.style ?? ''),
  );
}

/** Such as a mail's preheader, its second layout for phones, or a price that is struck out. */
export function isHidden({ name, attributes }: HtmlElement, css: Declarations): boolean {
  const isFlat = [css['max-height'], css.height].some(
    (height) => Number.parseFloat(height ?? '') === 0,
  );
  return (
    NEVER_SHOWN.test(name) ||
    attributes.hidden !== undefined ||
    css.display === 'none' ||
    css.visibility === 'hidden' ||
    Number.parseFloat(css.opacity ?? '') === 0 ||
    (isFlat && css.overflow === 'hidden') ||
    css['text-decoration'] === 'line-through'
  );
}

export function textStyleOf(
  { name, attributes }: HtmlElement,
  css: Declarations,
  parent: TextStyle,
): TextStyle {
  // A table's own `align` places the table, and it takes none from around it.
  const own =
    name === 'table' ? 'left' : name === 'center' ? name : attributes.align?.toLowerCase();
  const align = css['text-align'] ?? own;
  const weight = css['font-weight'];
  return {
    size: sizeOf(css['font-size'], parent.size) ?? HEADING_SIZES.get(name) ?? parent.size,
    isBold: weight ? /^bold|^[6-9]00$/.test(weight) : BOLD.test(name) || parent.isBold,
    align: align === 'left' || align === 'center' || align === 'right' ? align : parent.align,
    keepsLines: name === 'pre' || (css['white-space']?.startsWith('pre') ?? parent.keepsLines),
  };
}

function sizeOf(value = '', inherited: number): number | undefined {
  const [, number, unit = ''] = /^(\d*\.?\d+)(px|pt|em|rem|%)$/.exec(value.slice(0, 20)) ?? [];
  const scale = { px: 1, pt: 4 / 3, em: inherited, rem: 16, '%': inherited / 100 }[unit];
  // Layouts set a size of zero on a wrapper, to close the gaps between its columns.
  if (!scale || Number(number) === 0) return undefined;
  return Math.min(MAX_SIZE, Math.max(MIN_SIZE, Math.round(Number(number) * scale)));
}
