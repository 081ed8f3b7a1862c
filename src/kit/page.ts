import { type AmountHints, parseAmount } from '../core/model/amounts.ts';
import { type DateHints, parseDate } from '../core/model/dates.ts';
import type { JsonObject } from '../core/model/json.ts';
import type { Money } from '../core/model/money.ts';
import { type Notice, notice, noticeOf, problem } from '../core/model/notices.ts';
import type { LogLevel } from '../core/model/runs.ts';
import { clip, squeeze } from '../core/model/text.ts';
import type { LauncherApi, RequestOptions } from '../messaging/worker-api.ts';
import { toDataUri } from './data-uri.ts';
import { elementText } from './element-text.ts';
import { type WaitOptions, waitUntil } from './wait-until.ts';

export interface SelectOptions {
  includesText?: string;
}

/** The items that could be read, and a notice for each that could not. */
export interface Rows<Item> {
  items: Item[];
  skipped?: Notice[];
}

/** What a page can reach outside its document. */
export interface PageHost extends Pick<LauncherApi, 'sleep' | 'log' | 'sendToPilot' | 'emit'> {
  checkAuthenticated(page: Page): boolean | Promise<boolean>;
  download(url: string, options?: RequestOptions): Promise<Blob>;
}

/**
 * The first argument of every page method. Its document is either the one in the run's tab,
 * or one that was fetched and parsed without being run.
 */
export class Page {
  readonly document: Document;
  readonly url: string;
  readonly #host: PageHost;

  constructor(document: Document, url: string, host: PageHost) {
    this.document = document;
    this.url = url;
    this.#host = host;
  }

  get locale(): string {
    return this.document.documentElement?.getAttribute('lang') ?? '';
  }

  all(selector: string, within: ParentNode = this.document): Element[] {
    return [...within.querySelectorAll(selector)];
  }

  /** The first match. Throws if there is none, as the page is then not what was expected. */
  need(selector: string, within: ParentNode = this.document): Element {
    const element = within.querySelector(selector);
    if (!element) throw problem('unreadable', { what: selector });
    return element;
  }

  /** The text of the first match, on one line. Undefined if it is missing or blank. */
  text(selector: string, within: ParentNode = this.document): string | undefined {
    const element = within.querySelector(selector);
    return (element && elementText(element)) || undefined;
  }

  /** The value of a form field, or the label of a menu's chosen option. */
  field(selector: string): string | undefined {
    const field = this.document.querySelector<HTMLInputElement>(selector);
    if (field?.tagName === 'SELECT') {
      return field.value ? this.text('option:checked, option[selected]', field) : undefined;
    }
    return squeeze(field?.value ?? '') || undefined;
  }

  /** The absolute http(s) address of the first matching link. */
  link(selector: string, within: ParentNode = this.document): string | undefined {
    const href = within.querySelector(selector)?.getAttribute('href');
    const declaredBase = this.document.querySelector('base[href]')?.getAttribute('href') ?? '';
    const base = URL.canParse(declaredBase, this.url) ? new URL(declaredBase, this.url) : this.url;
    const url = href && URL.canParse(href, base) ? new URL(href, base).href : '';
    return /^https?:/.test(url) ? url : undefined;
  }

  /** `parseAmount` in the page's language. */
  amount(text: string | undefined, hints?: AmountHints): Money | null {
    return parseAmount(text ?? '', { locale: this.locale, ...hints });
  }

  /** `parseDate` in the page's language. */
  date(text: string | undefined, hints?: DateHints): string {
    return parseDate(text ?? '', { locale: this.locale, ...hints });
  }

  /** Reads each matching element. One that throws is reported, and the rest are kept. */
  rows<Item>(selector: string, read: (row: Element) => Item): Rows<Item> {
    const rows: Required<Rows<Item>> = { items: [], skipped: [] };
    for (const [index, row] of this.all(selector).entries()) {
      try {
        rows.items.push(read(row));
      } catch (error) {
        const item = clip(elementText(row), 60) || `#${index + 1}`;
        rows.skipped.push(notice('item_skipped', { item }, noticeOf(error)));
      }
    }
    return rows;
  }

  selectElement(selector: string, { includesText = '' }: SelectOptions = {}): Element | null {
    const holdsText = (element: Element): boolean =>
      squeeze(element.textContent ?? '').includes(squeeze(includesText)) ||
      element.innerHTML.includes(includesText);
    if (!includesText) return this.document.querySelector(selector);
    return this.all(selector).find(holdsText) ?? null;
  }

  checkForElement(selector: string, options?: SelectOptions): boolean {
    return this.selectElement(selector, options) !== null;
  }

  click(selector: string, options?: SelectOptions): void {
    const element = this.selectElement(selector, options);
    if (!element) throw problem('unreadable', { what: selector });
    if (element instanceof HTMLElement) element.click();
    else element.dispatchEvent(new MouseEvent('click', { bubbles: true, cancelable: true }));
  }

  fillText(selector: string, text: string): void {
    const field = this.need(selector) as HTMLInputElement;
    field.focus();
    field.value = text;
    field.dispatchEvent(new Event('input', { bubbles: true }));
    field.dispatchEvent(new Event('change', { bubbles: true }));
  }

  async checkAuthenticated(): Promise<boolean> {
    return Boolean(await this.#host.checkAuthenticated(this));
  }

  waitForAuthenticated(options?: WaitOptions): Promise<true> {
    return this.#wait('a sign-in', () => this.checkAuthenticated(), 300_000, options);
  }

  waitForNotAuthenticated(options?: WaitOptions): Promise<true> {
    const isSignedOut = async (): Promise<boolean> => !(await this.checkAuthenticated());
    return this.#wait('a sign-out', isSignedOut, 30_000, options);
  }

  waitForElementNoReload(selector: string, options?: SelectOptions & WaitOptions): Promise<true> {
    return this.#wait(selector, () => this.checkForElement(selector, options), 30_000, options);
  }

  /** Gives up after 10 seconds, with a warning in the run's log. */
  async waitForDomReady(): Promise<void> {
    const isReady = (): boolean => this.document.readyState !== 'loading';
    if (!(await waitUntil(this.document, isReady, this.#host.sleep, { timeout: 10_000 }))) {
      this.log('warn', 'The page was still loading after 10 seconds');
    }
  }

  /** The file at `fileurl` as a base64 data URI. */
  async downloadFileInWorker(entry: {
    fileurl: string;
    requestOptions?: RequestOptions;
  }): Promise<string> {
    const url = new URL(entry.fileurl, this.url).href;
    return toDataUri(await this.#host.download(url, entry.requestOptions));
  }

  /** Merges values into the pilot's `store`. */
  async sendToPilot(values: JsonObject): Promise<void> {
    await this.#host.sendToPilot(values);
  }

  /** Calls the connector's `onWorkerEvent`. */
  emit(event: string, payload?: unknown): void {
    this.#host.emit(event, payload);
  }

  log(level: LogLevel, text: string): void {
    this.#host.log(level, text);
  }

  async #wait(
    what: string,
    check: () => unknown,
    defaultTimeout: number,
    { timeout = defaultTimeout, interval }: WaitOptions = {},
  ): Promise<true> {
    if (await waitUntil(this.document, check, this.#host.sleep, { timeout, interval })) return true;
    throw problem('timed_out', { what, seconds: timeout / 1000 });
  }
}
