// Sets of choices of which one is shown at a time: a menu's options, tabs, links or radio buttons.

import { PAGE_WORDS, squeeze, wordsOf } from '../../../../kit/index.ts';
import { isHarmfulLabel } from '../../shared/harmful-controls.ts';
import { anyOf, BILL_NAMES, madeOf } from '../../shared/words.ts';
import { memoize } from '../text/memoize.ts';
import {
  type Box,
  encloses,
  type PageText,
  rowAround,
  selfAndAncestors,
} from '../text/page-text.ts';
import { type Control, controlOf, controlsIn, hasOneChild, isCurrent, press } from './controls.ts';
import {
  announceChange,
  applyField,
  captionOf,
  holdsSecrets,
  needsUnknownButton,
} from './form-fields.ts';

export interface Choice {
  element: Element;
  /** What a person reads on it, and the same as words. */
  text: string;
  name: string;
  url?: string;
  isShown: boolean;
  isHarmful: boolean;
  choose(): void;
}

export interface ChoiceGroup {
  /** A `menu` is a select, a list box or radio buttons, where choosing does nothing but choose. */
  kind: 'menu' | 'tabs' | 'controls';
  /** The box round all its choices, and that of the first. */
  box: Box;
  firstBox: Box;
  /** What a person would call it, and all that the markup calls it, as words. */
  text: string;
  label: string;
  choices: Choice[];
  /** The button that opens it. */
  opener?: Control;
  /** The choice counts only once a button has been pressed, and Garner does not know that button. */
  hasUnknownButton: boolean;
}

const { filters } = PAGE_WORDS;
const TO_PAY = madeOf(filters.toPay, BILL_NAMES);
const SAYS_TO_PAY = anyOf(filters.toPay);
const MAX_CHOICES = 60;
const MAX_NAME_LENGTH = 150;
const OPTION = '[role="option"], [role="menuitemradio"], [role="radio"], label';
const TAB = '[role="tab"], [class*="tab" i]:not([class*="table" i]) > *, [class*="tabs" i] *';

const allGroups = memoize((pageText: PageText) => [
  ...menusIn(pageText),
  ...siblingGroupsIn(pageText),
]);

/** The groups of a page that are no part of a row. */
export function findChoiceGroups(pageText: PageText, rows: Box[]): ChoiceGroup[] {
  return allGroups(pageText).filter(
    (group) => !rowAround(rows, group.firstBox) || choosesLoneRow(rows, group),
  );
}

/** The box of a bill that is shown by itself may take in the menu that chooses which one it is. */
export function choosesLoneRow([row, second]: Box[], { kind, firstBox }: ChoiceGroup): boolean {
  if (!row || second || kind !== 'menu') return false;
  return encloses(row, firstBox) && !row.element.matches('tr, li, [role="row"]');
}

/** The labels of radio buttons, which stand for them where the buttons are hidden. */
export function radioLabels(pageText: PageText): Control[] {
  return pageText.boxes
    .filter(({ element }) => (element as HTMLLabelElement).control?.matches('[type="radio"]'))
    .map((box) => controlOf(pageText, box));
}

export function choiceOf(pageText: PageText, control: Control): Choice {
  const { element, text, names, url, doesHarm, isHarmful, isDisabled } = control;
  const name = names[0] ?? '';
  const isSafe = !isHarmful || (!doesHarm && isToPay(name));
  return {
    element,
    text: text || name,
    name,
    url,
    isShown:
      isCurrent(element) ||
      isDisabled ||
      element.matches('details[open] > summary') ||
      url === pageText.url,
    isHarmful: !isSafe,
    choose() {
      press({ element, isHarmful: !isSafe });
      const { control: field } = element as HTMLLabelElement;
      if (field) applyField(pageText, field);
    },
  };
}

/** "To pay" names the bills that are open, and pays none. */
export function isToPay(name: string): boolean {
  return TO_PAY.test(name) && SAYS_TO_PAY.test(name);
}

function menusIn(pageText: PageText): ChoiceGroup[] {
  return pageText.boxes
    .flatMap((box) =>
      // A script may hide the select, and draw its own picture of it.
      [box.element, ...box.hidden]
        .filter((element) => element.matches('select:enabled') && !holdsSecrets(pageText, element))
        .map((element) => menuOf(pageText, box, element as HTMLSelectElement)),
    )
    .filter(({ choices }) => choices.length > 0);
}

function menuOf(pageText: PageText, box: Box, menu: HTMLSelectElement): ChoiceGroup {
  const caption = captionOf(menu);
  const choices = [...menu.options]
    .filter(({ disabled }) => !disabled)
    .map((option): Choice => {
      const name = wordsOf(option.text);
      return {
        element: option,
        text: squeeze(option.text),
        name,
        isShown: option.selected,
        isHarmful: isHarmfulLabel(name) && !isToPay(name),
        choose() {
          option.selected = true;
          announceChange(menu);
          applyField(pageText, menu);
        },
      };
    });
  return {
    kind: 'menu',
    box,
    firstBox: box,
    text: caption || squeeze(menu.selectedOptions[0]?.text ?? ''),
    label: wordsOf(`${caption} ${menu.name} ${menu.id}`),
    choices,
    hasUnknownButton: needsUnknownButton(pageText, menu),
  };
}

/** The element that holds a control and those beside it, past the wrappers that each has. */
export function holderOf(element: Element): Element | null {
  let item = element;
  const isWrapper = (parent: Element): boolean =>
    hasOneChild(parent) ||
    parent.localName === 'li' ||
    (element.localName === 'label' &&
      parent.firstElementChild?.nextElementSibling === parent.lastElementChild &&
      parent.contains((element as HTMLLabelElement).control));
  for (let depth = 0; depth < 3 && item.parentElement && isWrapper(item.parentElement); depth++)
    item = item.parentElement;
  return item.parentElement;
}

/** The button that a menu belongs to: one that names it, stands before it, or alone is open. */
function openerOf(menu: Element, openers: Map<Element, Control>): Control | undefined {
  const popup = menu.closest('[role="menu"], [role="listbox"], [class*="dropdown" i]');
  if (!popup) return undefined;
  const before = [menu, popup, popup.parentElement].map((each) => each?.previousElementSibling);
  const open = [...openers.keys()].filter((each) => each.getAttribute('aria-expanded') === 'true');
  const named = [...openers.keys()].find(
    (each) => popup.id && each.getAttribute('aria-controls') === popup.id,
  );
  const opener =
    named ??
    before.find((each) => each && openers.has(each)) ??
    (open.length === 1 && popup.checkVisibility() ? open[0] : undefined);
  return opener ? openers.get(opener) : undefined;
}

function siblingGroupsIn(pageText: PageText): ChoiceGroup[] {
  const labels = radioLabels(pageText);
  // Most groups are far from the list, and are never looked into.
  const choicesOf = memoize((members: Control[]) =>
    members.map((each) => choiceOf(pageText, each)),
  );
  const openers = new Map(
    controlsIn(pageText, pageText.root)
      .filter(isOpener)
      .map((control) => [control.element, control]),
  );
  const controls = [...controlsIn(pageText, pageText.root), ...labels].filter(
    (control) => control.text.length < MAX_NAME_LENGTH && !isOpener(control),
  );
  return [...Map.groupBy(controls, ({ element }) => holderOf(element))].flatMap(
    ([holder, together]) => {
      // A summary unfolds the choices beside it, and is none of them.
      const isChoice = ({ names, element }: Control): boolean =>
        names.length > 0 &&
        !(
          together.length > 2 &&
          element.localName === 'summary' &&
          element.parentElement === holder
        );
      const members = together.length > MAX_CHOICES ? [] : together.filter(isChoice);
      if (members.length === 0) return [];
      const [first, last] = [members[0] as Control, members.at(-1) as Control];
      const field = (first.element as HTMLLabelElement).control;
      if (!holder || (field && holdsSecrets(pageText, field))) return [];
      const all = (selector: string): boolean =>
        members.every(({ element }) => element.matches(selector));
      const opener = openers.size > 0 ? openerOf(holder, openers) : undefined;
      const text = captionOf(holder) || (opener?.text ?? '');
      // A button that shows one of its menu's items is a select in all but its markup.
      const isPicked = (name: string): boolean =>
        ` ${wordsOf(opener?.text ?? '')} `.includes(` ${name} `);
      const isSelect = members.some(({ names: [name = ''] }) => isPicked(name));
      return {
        kind: all(OPTION) || isSelect ? 'menu' : all(TAB) ? 'tabs' : 'controls',
        box: selfAndAncestors(first.box).find((box) => encloses(box, last.box)) ?? first.box,
        firstBox: first.box,
        text,
        label: wordsOf(
          `${text} ${field?.getAttribute('name') ?? ''} ${opener?.names.join(' ') ?? ''}`,
        ),
        opener,
        get choices(): Choice[] {
          const choices = choicesOf(members);
          return isSelect
            ? choices.map((each) => ({ ...each, isShown: each.isShown || isPicked(each.name) }))
            : choices;
        },
        hasUnknownButton: Boolean(field && needsUnknownButton(pageText, field)),
      };
    },
  );
}

/** A button whose choices show once it has been pressed. */
export function isOpener({ element }: Control): boolean {
  return element.matches(
    '[aria-haspopup]:not([aria-haspopup="false"]), [role="combobox"], [data-bs-toggle="dropdown"], [data-toggle="dropdown"]',
  );
}
