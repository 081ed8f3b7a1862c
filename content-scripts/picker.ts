// Lets the person point at a part of the page. While it is up, nothing reaches the page itself.

import type { Box } from '../src/connectors/general/page/text/page-text.ts';
import { translator } from '../src/extension/platform/locale.ts';
import { highlighter, type Mark, rectOf } from './highlight.ts';

const FRAME_STYLE = 'all:initial;position:fixed';
const SHIELD_STYLE = 'all:initial;position:fixed;inset:0;z-index:2147483646;cursor:crosshair';
const PANEL_STYLE = [
  'all:initial;position:fixed;z-index:2147483647;bottom:16px;left:50%;translate:-50%',
  'display:flex;flex-wrap:wrap;gap:8px 12px;align-items:center;width:max-content;max-width:90vw',
  'padding:14px 20px;border-radius:12px;background:#1f4d3a;color:#fff;box-shadow:0 4px 24px #0007',
  'font:500 15px/1.4 system-ui',
].join(';');
const BUTTON_STYLE =
  'padding:6px 14px;border:1px solid #fff8;border-radius:8px;background:none;color:#fff;font:inherit;cursor:pointer';

export interface Question<Choice> {
  text: string;
  /** What can be pointed at. Where several lie under the pointer, the first is taken. */
  choices: Choice[];
  /** What has been settled so far. */
  marks: Mark[];
  /** The label of a button for "there is none". */
  none?: string;
}

export class Cancelled extends Error {}

export class Picker {
  readonly #controller = new AbortController();
  readonly #mark = highlighter(this.#controller.signal);
  /** A page's modal dialog makes all else inert, but for a modal dialog that is opened after it. */
  readonly #frame = document.createElement('dialog');
  readonly #shield = document.createElement('div');
  readonly #panel = document.createElement('div');
  readonly #status = document.createElement('div');

  constructor() {
    const holder = document.createElement('garner-overlay');
    this.#shield.style.cssText = SHIELD_STYLE;
    this.#panel.style.cssText = PANEL_STYLE;
    this.#frame.style.cssText = FRAME_STYLE;
    this.#frame.ariaLabel = 'Garner';
    this.#panel.tabIndex = -1;
    this.#status.role = 'status';
    this.#frame.append(this.#shield, this.#panel);
    holder.attachShadow({ mode: 'open' }).append(this.#frame);
    document.documentElement.append(holder);
    this.#frame.showModal();
    this.#frame.addEventListener('cancel', () => this.close());
    this.#controller.signal.addEventListener('abort', () => holder.remove());
    // The page's own listeners would take these for clicks and keys beside its controls.
    for (const name of [
      'click',
      'pointerdown',
      'mousedown',
      'pointerup',
      'mouseup',
      'keydown',
      'keyup',
    ]) {
      holder.addEventListener(name, (event) => event.stopPropagation());
    }
  }

  close(): void {
    this.#controller.abort();
  }

  /** Undefined for "there is none". Throws `Cancelled` if the person gives up. */
  async ask<Choice extends { box: Box }>({
    text,
    choices,
    marks,
    none,
  }: Question<Choice>): Promise<Choice | undefined> {
    const { promise, resolve, reject } = Promise.withResolvers<Choice | undefined>();
    const cancel = (): void => reject(new Cancelled());
    const asked = new AbortController();
    const { signal } = asked;
    this.#controller.signal.addEventListener('abort', cancel, { signal });
    let pointed: Choice | undefined;
    const point = (choice: Choice | undefined): void => {
      pointed = choice;
      this.#mark(choice ? [...marks, { box: choice.box, look: 'pointed' }] : marks);
    };
    const under = ({ clientX: x, clientY: y }: MouseEvent): Choice | undefined =>
      choices.find(({ box }) => {
        const { left, right, top, bottom } = rectOf(box);
        return x >= left - 4 && x <= right + 4 && y >= top - 2 && y <= bottom + 2;
      });

    this.#shield.addEventListener('mousemove', (event) => point(under(event)), { signal });
    this.#shield.addEventListener(
      'click',
      (event) => event.isTrusted && under(event) && resolve(under(event)),
      { signal },
    );
    this.#shield.addEventListener('mousedown', (event) => event.preventDefault(), { signal });
    const onKey = ({ key, target, isTrusted }: KeyboardEvent): boolean => {
      const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[key];
      if (key === 'Escape') cancel();
      else if (key === 'Enter' && isTrusted && pointed && target === this.#panel) resolve(pointed);
      else if (!step) return false;
      else {
        const next = choices.at(pointed ? (choices.indexOf(pointed) + step) % choices.length : 0);
        next?.box.element.scrollIntoView({ block: 'nearest' });
        point(next);
      }
      return true;
    };
    this.#panel.addEventListener('keydown', (event) => onKey(event) && event.preventDefault(), {
      signal,
    });

    point(undefined);
    this.#show(text, translator.say('teach_keys'), [
      ...(none ? [this.#button(none, () => resolve(undefined))] : []),
      this.#button(translator.say('cancel'), cancel),
    ]);
    return promise.finally(() => asked.abort());
  }

  /** Shows a closing message. The page can be used again meanwhile, unless it has a modal dialog open. */
  tell(text: string, marks: Mark[]): void {
    this.#shield.remove();
    this.#mark(marks);
    this.#frame.close();
    this.#frame.popover = 'manual';
    this.#frame.showPopover();
    this.#show(text, '', [this.#button(translator.say('record_close'), () => this.close())]);
    const isInert = (this.#frame.getRootNode() as ShadowRoot).activeElement !== this.#panel;
    if (!isInert) return;
    this.#frame.hidePopover();
    this.#frame.showModal();
    this.#panel.focus();
  }

  #show(text: string, hint: string, buttons: HTMLElement[]): void {
    const small = document.createElement('small');
    small.style.cssText = 'display:block;font-weight:400';
    small.textContent = hint;
    this.#status.replaceChildren(text, small);
    this.#panel.replaceChildren(this.#status, ...buttons);
    this.#panel.focus();
  }

  #button(label: string, onClick: () => void): HTMLElement {
    const button = document.createElement('button');
    button.style.cssText = BUTTON_STYLE;
    button.textContent = label;
    button.addEventListener('click', onClick);
    return button;
  }
}
