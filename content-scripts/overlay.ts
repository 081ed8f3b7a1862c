import type { Overlay } from '../src/messaging/worker-api.ts';

const INPUT_EVENTS = ['click', 'auxclick', 'pointerdown', 'mousedown', 'keydown', 'beforeinput'];

// Set through the CSSOM, which a page's CSP does not restrict.
const SHIELD_STYLE = 'all:initial;position:fixed;inset:0;z-index:2147483646;cursor:progress';
const BANNER_STYLE = [
  'all:initial;position:fixed;z-index:2147483647;top:12px;left:50%;translate:-50%',
  'max-width:90vw;padding:12px 20px;border-radius:10px;pointer-events:none',
  'background:#1f4d3a;color:#fff;box-shadow:0 4px 20px #0005;font:500 15px/1.4 system-ui',
].join(';');

let shown: HTMLElement[] = [];

/** The person's input stops here. A connector's own clicks are untrusted events, and pass. */
function blockInput(event: Event): void {
  if (!event.isTrusted) return;
  event.preventDefault();
  event.stopImmediatePropagation();
}

function layer(style: string, text?: string): HTMLElement {
  const holder = document.createElement('garner-overlay');
  const element = document.createElement('div');
  element.style.cssText = style;
  if (text) {
    element.role = 'status';
    element.textContent = text;
  }
  holder.attachShadow({ mode: 'open' }).append(element);
  return holder;
}

export function showOverlay({ blocked, banner }: Overlay): void {
  for (const element of shown) element.remove();
  shown = [
    ...(blocked ? [layer(SHIELD_STYLE)] : []),
    ...(banner ? [layer(BANNER_STYLE, banner)] : []),
  ];
  document.documentElement?.append(...shown);
  for (const name of INPUT_EVENTS) {
    if (blocked) addEventListener(name, blockInput, true);
    else removeEventListener(name, blockInput, true);
  }
}
