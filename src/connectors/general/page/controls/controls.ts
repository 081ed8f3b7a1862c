// Links and buttons: what each says, where it leads, and whether it may be activated at all.

import { PAGE_WORDS, printedPattern, wordsOf } from '../../../../kit/index.ts';
import {
  handlerWords,
  isHarmfulAddress,
  isHarmfulCode,
  isHarmfulLabel,
  isHarmfulLine,
  leadsToPayment,
} from '../../shared/harmful-controls.ts';
import { EVENTS } from '../../shared/page-hooks.ts';
import { RECEIPT } from '../../shared/words.ts';
import { memoize } from '../text/memoize.ts';
import { type Box, firstFrom, type PageText, textOf, within } from '../text/page-text.ts';
import { findValues } from '../values/find-values.ts';
import { addressOf, resolveUrl } from './addresses.ts';
import { countUnknownWords, DOWNLOAD } from './document-words.ts';

export interface Control {
  element: Element;
  /** For one that is hidden, the box that it is hidden in. */
  box: Box;
  isHidden: boolean;
  /** What a person reads on it. */
  text: string;
  /** Its text, and each name that it has for a screen reader or a tooltip, as words. */
  names: string[];
  /** What its markup and its icon are called, as words. */
  marks: string;
  /** Where it leads without any script. */
  url?: string;
  /** It is a whole row or card, whose text says what the bill is and not what a press does. */
  isLarge: boolean;
  isHarmful: boolean;
  /** Its markup, address or form is harmful, whatever its label says. */
  doesHarm: boolean;
  isDisabled: boolean;
}

const CONTROL =
  'a[href], button, summary, [onclick], [data-href], input:is([type="submit"], [type="button"], [type="image"]), ' +
  '[role="button"], [role="link"], [role="menuitem"], [role="menuitemradio"], [role="tab"], [role="option"], [role="combobox"]:not(input)';
const NAMES = [
  'aria-label',
  'title',
  'alt',
  'data-tooltip',
  'data-original-title',
  'mattooltip',
  'label',
];
const MARKS = [
  'class',
  'id',
  'name',
  'rel',
  'src',
  'href',
  'xlink:href',
  'icon',
  'data-icon',
  'data-testid',
  'data-action',
  'data-act',
];
/** A link with one of these is sent by script as something other than a plain GET. */
const SCRIPTED =
  '[data-method], [data-turbo-method], [data-confirm], [data-turbo-confirm], [hx-post], [hx-delete], [data-post]';

const CURRENT_CLASS = new RegExp(
  String.raw`(?:^|[\s_-])${printedPattern(PAGE_WORDS.views.currentClasses)}(?:$|\s)`,
  'i',
);

export function isControl(box: Box): boolean {
  return (
    (box.isPointed && !box.element.matches('label, select, input')) || box.element.matches(CONTROL)
  );
}

/** The controls in a box, with the links of its closed menus. */
export function controlsIn(pageText: PageText, outer: Box): Control[] {
  const all = controlsOfPage(pageText);
  const at = (index: number): number => firstFrom(all, ({ box }) => box.index >= index);
  return all.slice(at(outer.index), at(outer.last + 1));
}

const controlsOfPage = memoize((pageText: PageText): Control[] => {
  const controls: Control[] = [];
  for (const box of pageText.boxes) {
    if (isControl(box)) controls.push(controlOf(pageText, box));
    for (const hidden of box.hidden) {
      const links = hidden.matches('a[href]') ? [hidden] : hidden.querySelectorAll('a[href]');
      for (const link of links) {
        const control = describeControl(pageText, link, box, link.textContent ?? '', true);
        if (control.url) controls.push(control);
      }
    }
  }
  return controls;
});

const controlAt = memoize(
  (box: Box, pageText: PageText): Control =>
    describeControl(pageText, box.element, box, textOf(pageText, box), false),
);

export function controlOf(pageText: PageText, box: Box): Control {
  return controlAt(box, pageText);
}

/** What a control says, without the figures that differ from row to row. */
export function controlLabel({ names, marks }: Control): string {
  return (names[0] ?? marks)
    .replace(/ ?\w*\d\w*/g, '')
    .trim()
    .slice(0, 200);
}

/** A page may have thousands of controls, so each fact of one is worked out when it is asked for. */
function describeControl(
  pageText: PageText,
  element: Element,
  box: Box,
  shown: string,
  isHidden: boolean,
): Control {
  const text = (element.localName === 'input' ? (element.getAttribute('value') ?? '') : shown)
    .replace(/\s+/g, ' ')
    .trim();
  const isLarge =
    !isHidden &&
    (holdsControls(element) ||
      (shown.split('\n', 3).length > 2 &&
        within(findValues(pageText).datesAndAmounts, box).length > 1));
  let names: string[] | undefined;
  let marks: string | undefined;
  let address: { url?: string } | undefined;
  let isHarmful: boolean | undefined;
  let doesHarm: boolean | undefined;
  return {
    element,
    box,
    isHidden,
    text,
    isLarge,
    get names() {
      names ??= namesOf(this);
      return names;
    },
    get marks() {
      marks ??= wordsOf(codeOf(this));
      return marks;
    },
    get url() {
      address ??= { url: addressOf(pageText, element) };
      return address.url;
    },
    get isHarmful() {
      isHarmful ??= saysHarm(this, shown) || this.doesHarm;
      return isHarmful;
    },
    get doesHarm() {
      doesHarm ??= hasHarmfulMarkup(pageText, this);
      return doesHarm;
    },
    get isDisabled() {
      // A pager's item may take the press, and the button that fills it be switched off.
      const inner = !isHidden && box.children.length === 1 ? box.children : [];
      const filling = inner.filter(({ start, end }) => start === box.start && end === box.end);
      return [box, box.parent ?? box, ...filling].some(
        ({ element: each }) =>
          each.matches(':disabled, [disabled], [aria-disabled="true"]') ||
          /(?:^|[\s_-])(?:disabled|inactive)(?:\s|$)/i.test(each.getAttribute('class') ?? ''),
      );
    },
  };
}

function holdsControls(element: Element): boolean {
  return element.childElementCount > 0 && element.querySelector(CONTROL) !== null;
}

/** The elements whose attributes speak for a control. */
function partsOf({ element, box, isLarge }: Control): Element[] {
  const inner = isLarge || element.childElementCount === 0 ? [] : element.querySelectorAll('*');
  const isAllOfHost =
    box.parent?.children.length === 1 &&
    box.parent.element === (element.getRootNode() as ShadowRoot).host;
  return [element, ...inner, ...(isAllOfHost && box.parent ? [box.parent.element] : [])];
}

function attributesOf(control: Control, wanted: string[]): string[] {
  return partsOf(control).flatMap((part) => {
    const present = part.getAttributeNames();
    return wanted
      .filter((name) => present.includes(name) && !(part === control.element && name === 'href'))
      .map((name) => part.getAttribute(name) as string);
  });
}

function namesOf(control: Control): string[] {
  const titles = partsOf(control)
    .filter(({ localName }) => localName === 'title')
    .map((title) => title.textContent);
  return [control.text, ...attributesOf(control, NAMES), ...titles].map(wordsOf).filter(Boolean);
}

function codeOf(control: Control): string {
  return attributesOf(control, MARKS)
    .filter((mark) => !mark.startsWith('data:'))
    .join(' ');
}

function saysHarm({ element, names, url, isLarge }: Control, shown: string): boolean {
  return isLarge
    ? !url && !holdsControls(element) && shown.split('\n').some(isHarmfulLine)
    : names.some(isHarmfulLabel);
}

function hasHarmfulMarkup(pageText: PageText, control: Control): boolean {
  const { element, names, url } = control;
  const { form } = element as HTMLButtonElement;
  const submits = form && /^(?:submit|image)$/.test((element as HTMLButtonElement).type);
  const action = submits
    ? resolveUrl(
        pageText,
        element,
        element.getAttribute('formaction') ?? form.getAttribute('action'),
      )
    : undefined;
  const handlers = url
    ? []
    : ['onclick', 'href', 'value', 'hx-get'].map((name) => element.getAttribute(name) ?? '');
  const saysDownload = (name: string): boolean =>
    DOWNLOAD.test(name) && countUnknownWords(name) === 0;
  const handler = handlers.join(' ').trim();
  return (
    isHarmfulCode(
      `${codeOf(control)} ${handler && handlerWords(handler, names.some(saysDownload))}`,
    ) ||
    [url, action].some((address) => address && isHarmfulAddress(address, pageText.url)) ||
    (action !== undefined &&
      leadsToPayment(action, pageText.url) &&
      !names.some((name) => RECEIPT.test(name))) ||
    element.matches(SCRIPTED) ||
    Boolean(
      submits &&
        formHas(pageText, element, '[type="password"], [autocomplete^="cc-"], [name="_method"]'),
    )
  );
}

const answersOf = memoize((_: PageText) => memoize((_: Element) => new Map<string, boolean>()));

/** Whether a field's form holds something. One may be around a whole page, with a field in each row. */
export function formHas(pageText: PageText, field: Element, selector: string): boolean {
  const { form } = field as HTMLInputElement;
  if (!form) return false;
  const answers = answersOf(pageText)(form);
  if (!answers.has(selector)) answers.set(selector, form.querySelector(selector) !== null);
  return answers.get(selector) as boolean;
}

/** Activates a control as a pointer would, since menus open on any of these events. */
export function press(
  { element, isHarmful }: Pick<Control, 'element' | 'isHarmful'>,
  target: Element = element,
): void {
  if (isHarmful) throw new Error('A harmful control was about to be pressed');
  const init = { bubbles: true, cancelable: true, composed: true, pointerType: 'mouse' };
  for (const name of ['pointerdown', 'mousedown', 'pointerup', 'mouseup']) {
    target.dispatchEvent(new PointerEvent(name, init));
  }
  // The page's own world makes the click, because a `javascript:` link does not run from ours.
  if (target.dispatchEvent(new Event(EVENTS.press, init)))
    target.dispatchEvent(new PointerEvent('click', init));
}

/** Without counting them, which for each of a long list's links would take time in its square. */
export function hasOneChild({ firstElementChild: first }: Element): boolean {
  return first !== null && first.nextElementSibling === null;
}

/** The tab, year or page number that is being shown. */
export function isCurrent(element: Element): boolean {
  if ((element as HTMLLabelElement).control?.matches(':checked')) return true;
  const marked =
    '[aria-current]:not([aria-current="false"]), [aria-selected="true"], [aria-pressed="true"], [aria-checked="true"], [aria-expanded="true"], :checked, :has(> :checked)';
  return [
    element,
    element.parentElement && hasOneChild(element.parentElement) ? element.parentElement : null,
  ].some((each) => each?.matches(marked) || CURRENT_CLASS.test(each?.getAttribute('class') ?? ''));
}
