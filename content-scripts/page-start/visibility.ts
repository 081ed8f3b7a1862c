import { listenPermanently } from '../dom-events.ts';
import { patchMethod } from './patch.ts';

const VISIBLE = {
  hidden: false,
  webkitHidden: false,
  visibilityState: 'visible',
  webkitVisibilityState: 'visible',
};

/** Has the page believe that it is visible and has the focus. Gives a way to learn the truth. */
export function reportVisible(): () => boolean {
  const { prototype } = Document;
  const hidden = Object.getOwnPropertyDescriptor(prototype, 'hidden')?.get;
  for (const [name, value] of Object.entries(VISIBLE))
    if (name in prototype) Object.defineProperty(prototype, name, { get: () => value });
  patchMethod(prototype, 'hasFocus', () => true);
  for (const name of ['visibilitychange', 'webkitvisibilitychange'])
    listenPermanently(window, name, (event) => event.stopImmediatePropagation(), true);
  return () => hidden?.call(document) === true;
}
