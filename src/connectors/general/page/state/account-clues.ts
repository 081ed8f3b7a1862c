// All that a page shows of who is signed in: an address, a customer number, a name.

import { type AccountClues, PAGE_WORDS, siteOf, squeeze, wordsOf } from '../../../../kit/index.ts';
import { anyOf, BILLING } from '../../shared/words.ts';
import { type Box, type PageText, selfAndAncestors, textOf } from '../text/page-text.ts';
import { selectBoxes } from '../text/selectors.ts';
import { accountBoxesOf, cluesIn, vendorOf } from './site-info.ts';

/** A header comes early in its page, and what follows these is not looked at. */
const MAX_BOXES = 3000;
/** How many boxes may lie between a name and what says that it is the user's. */
const MENU_DEPTH = 4;
const MAX_MENU_TEXT = 400;

const FRAME =
  'header, nav, aside, [role="banner"], [role="navigation"], [id*="header" i], [class*="header" i], ' +
  '[class*="navbar" i], [class*="topbar" i], [class*="top-bar" i], [class*="sidebar" i]';
const CONTENT = 'main, [role="main"], footer, dialog, h1, h2';
const LOGO = '[class*="logo" i]:not([class*="logout" i]), [class*="brand" i]';
const MARKS = ['class', 'id', 'data-testid', 'aria-label'];
/** What markup calls the user's own corner. */
const USER = /(?:^| )(?:user|username|avatar|gravatar|profile?|account|customer|member)(?: |$)/;
const USER_NAME = /(?:^| )(?:user|display|full|first|profile|customer) ?name(?: |$)/;
const AVATAR = /avatar|initials/;
/** Such words stand in labels like "User menu" and "Profilbild", whatever the page's language. */
const OF_MARKUP =
  /^(?:users?|avatar|menu|(?:pro|per)fi(?:e)?l\S*|photo|picture|image|icon|open|toggle)$/;

const WORD = String.raw`\p{Lu}[\p{L}'’-]*\.?`;
const FULL_NAME = new RegExp(String.raw`^${WORD}(?: (?:\p{Ll}{1,3} ){0,2}${WORD}){1,3}$`, 'u');
/** One word, or a name in a script without capitals. */
const SHORT_NAME = /^\p{L}[\p{L}._'’-]{1,30}(?: \p{L}{1,30}){0,2}$/u;
const INITIALS = /^\p{Lu}{2}$/u;

const { account, harmful, signIn } = PAGE_WORDS;
const SIGN_OUT = anyOf(harmful.signOut);
const NO_NAME = anyOf(
  account.pageTitles,
  account.notNames,
  account.greetings,
  harmful.signOut,
  signIn.links,
);

/** From the least sure place for a name to the surest. */
const PLACES = ['short', 'header', 'label', 'menu', 'named'] as const;
type Found = { name: string; place: (typeof PLACES)[number] };

/** `selector` is where the site's recipe has the account, which comes before any other place. */
export function accountCluesOf(pageText: PageText, rows: Box[], selector?: string): AccountClues {
  const boxes = [
    ...(selector ? selectBoxes(pageText, selector) : []),
    ...accountBoxesOf(pageText, rows),
  ];
  const said = boxes.map((box) => cluesIn(textOf(pageText, box)));
  const first = (kind: keyof AccountClues): string | undefined =>
    said.map((clues) => clues[kind]).find(Boolean);
  const clues = {
    email: first('email'),
    number: first('number'),
    name: first('name') ?? bareNameIn(pageText),
  };
  return Object.fromEntries(Object.entries(clues).filter(([, value]) => value));
}

/** A name that only its place in the site's header tells from any other words. */
function bareNameIn(pageText: PageText): string | undefined {
  const vendor = wordsOf(vendorOf(pageText));
  const host = wordsOf(siteOf(pageText.url)).replaceAll(' ', '');
  const footer = pageText.root.element.querySelector('body > footer, [role="contentinfo"]');
  const inFooter = wordsOf(footer?.textContent.slice(-2000) ?? '');
  const isPerson = ({ name, place }: Found): boolean => {
    const words = wordsOf(name);
    if (INITIALS.test(name)) return true;
    if (NO_NAME.test(words) || BILLING.test(words)) return false;
    if (words.split(' ').some((word) => OF_MARKUP.test(word))) return false;
    if (host.includes(words.replaceAll(' ', ''))) return false;
    // A title may end with the person's name, and so pass for the vendor's.
    if (place !== 'header') return true;
    const sharesTitle = wordsOf(pageText.title)
      .split(' ')
      .includes(words.split(' ')[0] ?? '');
    return !(sharesTitle || words === vendor || inFooter.includes(words));
  };
  const found = pageText.boxes
    .slice(0, MAX_BOXES)
    .flatMap((box) => [...namesWrittenIn(pageText, box), ...namesInLabelsOf(box)])
    .filter(isPerson);
  const surest = Math.max(...found.map(({ place }) => PLACES.indexOf(place)));
  const [first, second] = found.filter(({ place }) => PLACES.indexOf(place) === surest);
  // What a page begins with is mostly the site's own name.
  const isBrand =
    first?.place === 'header' && squeeze(pageText.text.slice(0, 60)).startsWith(first.name);
  return ((isBrand && second) || first)?.name;
}

/** In a box's own text, before or between its children. */
function namesWrittenIn(pageText: PageText, box: Box): Found[] {
  const edges = [box.start, ...box.children.flatMap(({ start, end }) => [start, end]), box.end];
  const own = edges.flatMap((start, index) =>
    index % 2 === 0 ? [textOf(pageText, { start, end: edges[index + 1] ?? start })] : [],
  );
  // The given and the family name may each have an element.
  const whole = box.end - box.start < 60 && box.children.length > 1 && isOneText(pageText, box);
  return [...(whole ? [textOf(pageText, box)] : []), ...own]
    .filter((text) => text.length < 60)
    .map((text) => squeeze(text).replace(/^[^\p{L}\d]+|[^\p{L}\d.]+$/gu, ''))
    .filter((name) => (FULL_NAME.test(name) || SHORT_NAME.test(name)) && isInFrame(box))
    .flatMap((name): Found[] => {
      const near = selfAndAncestors(box)
        .slice(0, MENU_DEPTH)
        .filter(({ start, end }) => end - start < MAX_MENU_TEXT);
      const marks = near.map(marksOf);
      if (INITIALS.test(name))
        return marks.some((mark) => AVATAR.test(mark)) ? [{ name, place: 'short' }] : [];
      if (USER_NAME.test(marks[0] ?? '')) return [{ name, place: 'named' }];
      const isOpener = near.some(opensUserMenu);
      if (!FULL_NAME.test(name))
        return isOpener && /^\p{Lu}\S+$/u.test(name) ? [{ name, place: 'short' }] : [];
      if (isOpener) return [{ name, place: 'menu' }];
      const isLink = near.some(({ element }) => element.matches('a[href], button, option, li'));
      const isMarked = marks.slice(0, isLink ? 2 : MENU_DEPTH).some((mark) => USER.test(mark));
      if (isMarked) return [{ name, place: isLink ? 'label' : 'menu' }];
      return isLink ? [] : [{ name, place: 'header' }];
    });
}

/** As in `alt="Avatar of Ann Lee"`. */
function namesInLabelsOf(box: Box): Found[] {
  const labels = ['alt', 'aria-label', 'title'].flatMap(
    (name) => box.element.getAttribute(name) ?? [],
  );
  if (labels.length === 0) return [];
  const near = selfAndAncestors(box).slice(0, 2);
  const isUsers =
    USER.test(wordsOf(labels.join(' ').slice(0, 200))) ||
    near.some((each) => USER.test(marksOf(each)) || opensUserMenu(each));
  if (!isUsers || !isInFrame(box)) return [];
  return labels.flatMap((label) => {
    const words = squeeze(label.slice(0, 200))
      .replace(/['’]s\b/g, ',')
      .split(' ');
    const kept = words.map((word) =>
      OF_MARKUP.test(wordsOf(word)) || NO_NAME.test(wordsOf(word)) ? ',' : word,
    );
    return kept
      .join(' ')
      .split(/[,:(|)]/)
      .map((part) => part.replace(/^(?: ?\p{Ll}\S*)* ?|(?: \p{Ll}\S*)* ?$/gu, ''))
      .filter((name) => FULL_NAME.test(name))
      .map((name): Found => ({ name, place: 'label' }));
  });
}

/** A control whose menu, open or closed, has the way to sign out. */
function opensUserMenu({ element, parent }: Box): boolean {
  if (!element.matches('summary, [aria-haspopup], [aria-expanded], [class*="toggle" i]'))
    return false;
  const id = element.getAttribute('aria-controls');
  const menu = (id && element.ownerDocument.getElementById(id)) || parent?.element;
  const items = [...(menu?.querySelectorAll('a, button, [role="menuitem"]') ?? [])];
  return items.length < 30 && items.some(({ textContent }) => SIGN_OUT.test(wordsOf(textContent)));
}

function isOneText(pageText: PageText, { children }: Box): boolean {
  return children.every(
    (part) =>
      part.children.length === 0 &&
      part.element.matches('span, b, strong') &&
      !FULL_NAME.test(textOf(pageText, part)),
  );
}

function isInFrame(box: Box): boolean {
  const around = selfAndAncestors(box)
    .slice(0, -1)
    .map(({ element }) => element);
  const has = (selector: string, among = around): boolean =>
    among.some((element) => element.matches(selector));
  return has(FRAME) && !has(CONTENT) && !has(LOGO, around.slice(0, 2));
}

function marksOf({ element }: Box): string {
  return wordsOf(
    MARKS.map((name) => element.getAttribute(name) ?? '')
      .join(' ')
      .slice(0, 300),
  );
}
