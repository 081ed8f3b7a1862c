import { parseHTML } from 'linkedom';
import { afterEach, expect, test, vi } from 'vitest';
import { currentPageText } from '../../src/connectors/general/page/text/current-page.ts';

const ADDRESS = 'https://shop.test/bills';

afterEach(() => vi.unstubAllGlobals());

/** A page in a tab. Its styles hide the elements in `hidden`, which no observer hears of. */
function openPage() {
  const { document, MutationObserver } = parseHTML(
    '<!doctype html><html><body><a href="/1.pdf">PDF</a><input type="checkbox"><button></button></body></html>',
  );
  const hidden = new Set();
  const getComputedStyle = (element) => ({
    display: hidden.has(element) ? 'none' : 'block',
    visibility: 'visible',
    textDecorationLine: 'none',
  });
  Object.defineProperty(document, 'defaultView', { value: { getComputedStyle } });
  vi.stubGlobal('MutationObserver', MutationObserver);
  return { document, hidden, find: (selector) => document.querySelector(selector) };
}

test.for([
  ['a link leads elsewhere', ({ find }) => find('a').setAttribute('href', '/2.pdf')],
  [
    'a box is ticked',
    ({ find }) => Object.defineProperty(find('input'), 'checked', { value: true }),
  ],
  ['a style hides a button', ({ find, hidden }) => hidden.add(find('button'))],
])('a page is the same until %s, though its text stays', ([_, change]) => {
  const page = openPage();
  const look = () => currentPageText(page.document, ADDRESS);
  const first = look();
  expect(look()).toBe(first);

  change(page);
  const second = look();
  expect(second).not.toBe(first);
  expect(second.text).toBe(first.text);
  expect(look()).toBe(second);
});
