// A filter's field: what it is called, and how a new value of it is put to use.

import { PAGE_WORDS, squeeze, wordsOf } from '../../../../kit/index.ts';
import { anyOf, BILL_NAMES, madeOf, oneOf } from '../../shared/words.ts';
import type { Box, PageText } from '../text/page-text.ts';
import { selfAndAncestors } from '../text/page-text.ts';
import type { Control } from './controls.ts';
import { controlsIn, formHas, press } from './controls.ts';
import { namesPeriod } from './periods.ts';

const { links, navigation, views } = PAGE_WORDS;
const APPLY = madeOf(
  views.apply,
  navigation.choose,
  navigation.contracts,
  navigation.fillers,
  links.view,
  views.besideYear,
  links.documents,
  BILL_NAMES,
);
const SAYS_APPLY = anyOf(views.apply, navigation.choose, links.view);
const SENDS = oneOf(views.submit);
const SUBMIT =
  'button:not([type="button"], [type="reset"]), input:is([type="submit"], [type="image"])';

/** Tells the page that a field has a new value, as typing or choosing would. */
export function announceChange(field: Element): void {
  for (const name of ['input', 'change'])
    field.dispatchEvent(new Event(name, { bubbles: true, composed: true }));
}

/** Presses the button that puts a field's value to use, where it has one. */
export function applyField(pageText: PageText, field: Element): void {
  const button = field.hasAttribute('onchange') ? undefined : applyButtonOf(pageText, field);
  if (button) press(button);
}

function saysApply(names: string[]): boolean {
  return names.length > 0 && names.every((name) => APPLY.test(name) && SAYS_APPLY.test(name));
}

/** The one button of a form that asks for this page again, with its fields in the address. */
function onlyReloads(pageText: PageText, button: Element, names: string[]): boolean {
  const { form } = button as HTMLButtonElement;
  if (!form || !button.matches(SUBMIT) || form.querySelectorAll(SUBMIT).length > 1) return false;
  const [field, second] = form.querySelectorAll(
    'select, textarea, input:not([type="hidden"], [type="submit"])',
  );
  const isForPeriod =
    !second &&
    field?.localName === 'select' &&
    [...field.children].every(({ textContent }) => namesPeriod(wordsOf(textContent)));
  // "Submit" may send anything, but not in a form that has only a menu of periods.
  const mayPost = isForPeriod && names.every((name) => SENDS.test(name));
  const isPlain =
    !button.matches('[onclick], [formaction], [formmethod]') &&
    (mayPost || !form.matches('[method="post" i]'));
  return isPlain && asksForSamePage(pageText, form);
}

export function asksForSamePage({ url }: PageText, form: Element): boolean {
  const action = URL.parse(form.getAttribute('action') ?? '', url);
  return !form.hasAttribute('onsubmit') && action?.pathname === new URL(url).pathname;
}

/** The nearest button round a field that says only "Show" or "Filter". */
export function applyButtonOf(pageText: PageText, field: Element): Control | undefined {
  const { form } = field as HTMLInputElement;
  const start = pageText.boxes.find(({ element }) => element === field.parentElement);
  for (const outer of start ? selfAndAncestors(start).slice(0, 5) : []) {
    const button = controlsIn(pageText, outer).find(
      ({ element, names, isHarmful, isHidden, box, url }) =>
        !(isHarmful || isHidden || url) &&
        (saysApply(names) || onlyReloads(pageText, element, names)) &&
        !element.matches('label, [role="tab"]') &&
        (!form || form.contains(element)) &&
        Math.abs(box.start - (start as Box).start) < 200 &&
        (element.closest('table') === field.closest('table') || !element.closest('td')),
    );
    if (button || outer.element === form) return button;
  }
  return undefined;
}

/** A small form whose field does nothing until a button is pressed that Garner does not know. */
export function needsUnknownButton(pageText: PageText, field: Element): boolean {
  return (
    formHas(pageText, field, SUBMIT) &&
    !formHas(pageText, field, 'table') &&
    !field.hasAttribute('onchange') &&
    !applyButtonOf(pageText, field)
  );
}

export function holdsSecrets(pageText: PageText, field: Element): boolean {
  return formHas(pageText, field, '[type="password"], [autocomplete^="cc-"]');
}

/** What stands beside a field, or names it to a screen reader. */
export function captionOf(field: Element): string {
  const own = (label: Element): string =>
    [...label.childNodes]
      .filter((node) => !node.contains(field))
      .map((node) => node.textContent)
      .join(' ');
  const named = field.getAttribute('aria-labelledby')?.split(' ')[0];
  const before = field.previousElementSibling;
  return (
    [
      ...[...((field as HTMLInputElement).labels ?? [])].map(own),
      field.getAttribute('aria-label'),
      named && field.ownerDocument.getElementById(named)?.textContent,
      field.querySelector(':scope > legend')?.textContent,
      field.getAttribute('title'),
      before?.matches('label, span, b, strong') && before.textContent,
    ]
      .map((text) => squeeze(text || ''))
      .find((text) => text && text.length <= 60) ?? ''
  );
}
