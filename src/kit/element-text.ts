import { squeeze } from '../core/model/text.ts';

const CODE = 'script, style';
const TEXT_NODE = 3;
const ELEMENT_NODE = 1;

/** On one line, without the scripts and styles inside it: they are no text, and can hold tokens. */
export function elementText(element: Element): string {
  const textOf = (node: Node): string => {
    if (node.nodeType === TEXT_NODE) return node.textContent ?? '';
    const isRead = node.nodeType === ELEMENT_NODE && !(node as Element).matches(CODE);
    return isRead ? [...node.childNodes].map(textOf).join('') : '';
  };
  return squeeze(element.querySelector(CODE) ? textOf(element) : (element.textContent ?? ''));
}
