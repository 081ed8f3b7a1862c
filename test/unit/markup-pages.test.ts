import fc from 'fast-check';
import { expect, test } from 'vitest';
import { htmlPage } from '../../src/core/extractor/markup/html-page.ts';
import { parseHtml } from '../../src/core/extractor/markup/html-tree.ts';
import { plainPage } from '../../src/core/extractor/markup/plain-page.ts';
import { groupBy } from '../../src/core/model/arrays.ts';

const pageOf = (html) => htmlPage(parseHtml(html));
const rowsOf = ({ runs }) =>
  groupBy(runs, ({ y, height }) => y + height).map((row) => row.map(({ text }) => text).join('|'));

test.each([
  [
    '<table><tr><td><table><tr><td>Total</table><td><div>&euro;<b>9</b>.50</div></table>',
    ['Total|€9.50'],
  ],
  ['<div style="display:flex"><span>Total</span> <span>9</span></div>', ['Total|9']],
  ['<p><span style="float:right">9</span>Total</p>', ['Total|9']],
  ['<table align=left><tr><td>Total</table><table align=right><tr><td>9</table>', ['Total|9']],
  [
    '<style>.x{display:none}@media(max-width:9px){.y{display:none}}</style><p class=x>a<p class=y>b',
    ['b'],
  ],
  [
    '<div style="max-height:0;overflow:hidden">a</div>&zwnj;&nbsp;<p>1\u200c4 May<br>b',
    ['14 May', 'b'],
  ],
  ['<s>$20</s> $9<sup>99</sup><br>$9.99<sup>12</sup>', ['$9.99', '$9.99 12']],
  ['<pre>Tea    2.00\nTotal  2.00</pre>', ['Tea|2.00', 'Total|2.00']],
])('%s is laid out as %j', (html, rows) => {
  expect(rowsOf(pageOf(html))).toEqual(rows);
});

test('plain text keeps its columns, and loses its quoting, rules and addresses', () => {
  const page = plainPage(
    '> > Tea ........ 2.00\r\n> > ------\r\n> > *Total*\t12.00 <https://a.example/1.99>',
  );
  expect(rowsOf(page)).toEqual(['Tea|2.00', 'Total|12.00']);
});

test('runs never overlap, and lie on the page, whatever the markup', () => {
  const piece = fc.constantFrom(
    '<table>',
    '</table>',
    '<tr>',
    '<td>',
    '<td colspan=3 align=right>',
    '<td rowspan=2>',
    '<div style="float:left">',
    '</div>',
    '<br>',
    '<h1>',
    'Total',
    '€ 1 234,50',
    'word '.repeat(40),
    '合計',
  );
  const property = fc.property(fc.array(piece, { maxLength: 40, size: 'max' }), (pieces) => {
    const { runs, width, height } = pageOf(pieces.join(''));
    const overlaps = (a, b) =>
      a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
    expect(runs.filter((a) => runs.some((b) => a !== b && overlaps(a, b)))).toEqual([]);
    expect(runs.every((run) => run.x + run.width <= width && run.y + run.height <= height)).toBe(
      true,
    );
  });
  fc.assert(property, { seed: 16, numRuns: 200 });
});
