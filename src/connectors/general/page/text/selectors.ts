// A recipe's selectors are CSS. A ` > ` in one also steps into a shadow root, a slot or a frame.

import { memoize } from './memoize.ts';
import { type Box, type PageText, ROW, selfAndAncestors } from './page-text.ts';

const SCOPE = ':scope';
const MAX_STEPS = 12;
/** Generated names change with each release, and these others with a row's state. */
const UNSTABLE_NAME =
  /\d|^(?:css|sc|jsx|svelte|ng|is|has)-|[^\w-]|^_|[a-z][A-Z][a-z]?[A-Z]|(?:^|[_-])(?:odd|even|alt\w*|first|last|active|selected|current|open|closed|expanded|collapsed|new|(?:un)?paid|(?:over)?due|pending|complete\w*|status|success|highlight\w*)(?:$|[_-])/;

/** `steps` go from the box outwards. `scope` is the row that a field's selector starts from. */
function matches(box: Box | undefined, steps: string[], scope?: Box): boolean {
  let at = box;
  for (const step of steps) {
    // A row that the markup gives no element comes and goes with the number of bills.
    if (at?.element.localName === ROW && at !== scope && step !== ROW) at = at.parent;
    if (!at || !(step === SCOPE ? at === scope : matchesStep(at.element, step))) return false;
    at = at.parent;
  }
  return true;
}

function matchesStep(element: Element, step: string): boolean {
  try {
    return element.matches(step);
  } catch {
    return false;
  }
}

/** Whether a box is, or lies within, what a selector names in a row. */
export function liesIn(box: Box, selector: string, row: Box): boolean {
  const steps = selector.split(' > ').reverse();
  return selfAndAncestors(box, row).some((outer) => matches(outer, steps, row));
}

const boxesByStep = memoize((_: PageText) => new Map<string, Box[]>());

export function selectBoxes(pageText: PageText, selector: string): Box[] {
  const [last = '', ...outer] = selector.split(' > ').reverse();
  const known = boxesByStep(pageText);
  const boxes =
    known.get(last) ?? pageText.boxes.filter(({ element }) => matchesStep(element, last));
  known.set(last, boxes);
  const found = boxes.filter(({ parent }) => matches(parent, outer));
  // One bill alone is not set apart from the box that it is in.
  const isAlone = found.length === 0 && last === ROW && outer.length > 0;
  return isAlone ? selectBoxes(pageText, outer.toReversed().join(' > ')).slice(0, 1) : found;
}

function stableClasses({ element }: Box): string[] {
  return [...element.classList].filter((name) => /^[a-z]/i.test(name) && !UNSTABLE_NAME.test(name));
}

function positionOf({ element }: Box): string {
  if (element.localName === ROW) return '';
  const siblings = [...(element.parentNode?.children ?? [])];
  const place = siblings
    .filter(({ localName }) => localName === element.localName)
    .indexOf(element);
  return `:nth-of-type(${place + 1})`;
}

function tagOf({ element }: Box): string {
  return /^[\w-]+$/.test(element.localName) ? element.localName : '*';
}

/** A step that all these boxes match. */
function sharedStep(boxes: Box[]): string {
  const [first] = boxes as [Box];
  const shared = (read: (box: Box) => unknown): boolean =>
    boxes.every((box) => read(box) === read(first));
  const { id } = first.element;
  const role = first.element.getAttribute('role') ?? '';
  const name = stableClasses(first).find((name) =>
    shared((box) => box.element.classList.contains(name)),
  );
  const tag = shared(tagOf) ? tagOf(first) : '*';
  if (name) return `${tag}.${name}`;
  if (/^[a-z]/i.test(id) && !UNSTABLE_NAME.test(id) && shared((box) => box.element.id))
    return `${tag}#${id}`;
  return /^\w+$/.test(role) && shared((box) => box.element.getAttribute('role'))
    ? `${tag}[role="${role}"]`
    : tag;
}

/** The shortest selector for some boxes that takes in no box which `isRival` says it must not. */
export function selectorOf(
  pageText: PageText,
  boxes: Box[],
  isRival: (box: Box) => boolean,
): string {
  const own = new Set(boxes);
  const levels: Box[][] = [];
  for (let level = boxes; level.length > 0 && levels.length < MAX_STEPS; ) {
    levels.push(level);
    level = level.every(({ parent }) => parent)
      ? [...new Set(level.map(({ parent }) => parent as Box))]
      : [];
  }
  const steps = levels.map(sharedStep);
  const selectorTo = (depth: number): string => steps.slice(0, depth).reverse().join(' > ');
  const rivalsOf = (selector: string): number =>
    selectBoxes(pageText, selector).filter((box) => !own.has(box) && isRival(box)).length;
  const shortest = (): string | undefined =>
    steps
      .map((_, depth) => selectorTo(depth + 1))
      // Bare tags would match whatever the site adds later.
      .filter(
        (selector, depth) =>
          depth === steps.length - 1 || depth > 2 || (depth > 0 && /[.#[:]/.test(selector)),
      )
      .find((selector) => rivalsOf(selector) === 0);

  let found = shortest();
  for (const [depth, level] of levels.entries()) {
    if (found) break;
    if (level.length > 1 || (depth === 0 && level[0]?.element.matches('tr, li'))) continue;
    const [plain, before] = [steps[depth] as string, rivalsOf(selectorTo(MAX_STEPS))];
    steps[depth] = plain + positionOf(level[0] as Box);
    if (rivalsOf(selectorTo(MAX_STEPS)) === before) steps[depth] = plain;
    else found = shortest();
  }
  return found ?? selectorTo(MAX_STEPS);
}

/** Ways to name a box within its row: by name first, then by place, and last the whole row. */
export function selectorsWithin(box: Box, row: Box): string[] {
  const path = selfAndAncestors(box, row).slice(0, -1).reverse();
  const byName = path.flatMap((each) => {
    const label = each.element.getAttribute('data-label') ?? '';
    return [
      ...(/^[\p{L} .]+$/u.test(label) ? [`[data-label="${label}"]`] : []),
      ...stableClasses(each)
        .slice(0, 3)
        .map((name) => `.${name}`),
    ];
  });
  const steps = path.map((each) => tagOf(each) + positionOf(each));
  const byPlace = steps.map((_, depth) => [SCOPE, ...steps.slice(0, depth + 1)].join(' > '));
  return [...byName, ...byPlace.slice(0, MAX_STEPS), SCOPE];
}
