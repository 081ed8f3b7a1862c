import { copyPage } from '../../../kit/index.ts';
import { INVISIBLE } from './element-text.ts';

const LEFT_OUT = [
  INVISIBLE,
  'header, footer, #navbar, #navbar-main, #navFooter, #rhf, iframe, img, .a-button',
  '.aok-hidden, .a-hidden, .a-price [aria-hidden="true"], .a-text-price [aria-hidden="true"]',
].join();
/** Amazon's own style sheets are on another host. */
const STYLE = [
  'body{max-width:50em;margin:2em auto;padding:0 1em}',
  'table{width:100%}td{vertical-align:top}ul{list-style:none;padding:0}',
  '.a-box{border:1px solid #ccc;padding:1em;margin:.5em 0}',
  '.a-row:has(>.a-column){display:flex;gap:1em}.a-column{flex:1}',
  '.a-text-bold{font-weight:bold}.a-text-right{text-align:right}',
].join('');

export function copyOfSummary(document: Document, title: string): string {
  const root = document.querySelector('#orderDetails') ?? document.body;
  return copyPage({ root, title, leaveOut: (element) => element.matches(LEFT_OUT), style: STYLE });
}
