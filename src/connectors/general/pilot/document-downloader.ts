// Gets a bill's document: from a link, from its details, or by pressing a button. A receipt
// that is only a web page is copied.

import { isWebPage, type Money, type PageCopy, problem } from '../../../kit/index.ts';
import type { BillRow, DetailsState, DocumentSource } from '../shared/page-api.ts';
import { idOfInvoice, isDocument } from '../shared/page-api.ts';
import type { CaughtDownload } from '../shared/page-hooks.ts';
import type { ListNavigator } from './list-navigator.ts';
import { ReceiptCopier } from './receipt-copier.ts';
import { TabRequests } from './tab-requests.ts';
import { installHooks, QUIET, requestError, type SitePilot, waitForPage } from './wait-for-page.ts';

/** A row may lead to its details, those to a viewer, and that to the file. */
const MAX_STEPS = 3;
/** How long a button that promises a file may leave the page still, as while a timer runs. */
const QUIET_FOR_FILE = 3 * QUIET;
/** How long details that have been drawn may take to add their document. */
const QUIET_WHEN_DRAWN = 1000;

/** Undefined where the bill has no document. */
type Found = Blob | PageCopy | undefined;

/** What a row's details have stated. */
type Seen = Pick<DetailsState, 'total' | 'number' | 'days' | 'invoices' | 'tabs'>;

/** The detail page has to be run, or a button on it pressed. */
class NeedsTab {
  readonly url: string;

  constructor(url: string) {
    this.url = url;
  }
}

export class DocumentDownloader {
  readonly #pilot: SitePilot;
  readonly #list: ListNavigator;
  readonly #copier: ReceiptCopier;
  readonly #tab: TabRequests;
  readonly #seen = new WeakMap<BillRow, Seen>();

  constructor(pilot: SitePilot, list: ListNavigator) {
    this.#pilot = pilot;
    this.#list = list;
    this.#tab = new TabRequests(pilot, list);
    this.#copier = new ReceiptCopier(pilot, list);
  }

  async documentOf(row: BillRow, source: DocumentSource): Promise<Found> {
    const { url } = source;
    const isRoute = url !== undefined && /#[/!]/.test(url);
    if (url === undefined || isRoute) return this.#tab.withTab(() => this.#press(row, source));
    const found = await this.#tab.beside(() => this.#follow(row, { url }, source, MAX_STEPS));
    return found instanceof NeedsTab ? this.#tab.withTab(() => this.#visit(row, found.url)) : found;
  }

  seenFor(row: BillRow): Seen {
    return this.#seen.get(row) ?? {};
  }

  /** The total that was seen on the way to a row's document, or else that of its `details`. */
  async totalOf(row: BillRow): Promise<Money | undefined> {
    const { details } = row;
    if (!details || this.seenFor(row).total) return this.seenFor(row).total;
    const { url } = details;
    const isRoute = url === undefined || /#[/!]/.test(url);
    const fetched = await this.fetchDetails(row);
    const isWhole =
      fetched === 'file' || (fetched?.namesBill && !fetched.isBare && !fetched.isSignedOut);
    if (!isWhole) await this.#tab.withTab(() => this.#openDetails(row, isRoute ? undefined : url));
    return this.seenFor(row).total;
  }

  /** Reads a row's `details` as the server sends them, if they have an address of their own. */
  async fetchDetails(row: BillRow): Promise<DetailsState | 'file' | undefined> {
    const { details } = row;
    const url = details?.url;
    if (!details || url === undefined || /#[/!]/.test(url)) return undefined;
    return this.#tab.beside(async () => {
      const { bytes, url: reached = url } = await this.#tab.request({ url }, details);
      return (await isWebPage(bytes)) ? this.#readFetched(row, bytes, reached) : 'file';
    });
  }

  async #openDetails(row: BillRow, url: string | undefined): Promise<void> {
    const pilot = this.#pilot;
    await (url ? pilot.goto(url) : this.#pressRow(row, 'details'));
    const details = await waitForPage(
      pilot,
      () => this.#readInTab(row),
      ({ total, isSignedOut }) => total ?? isSignedOut,
    );
    await pilot.runInWorker('closeDetails');
    if (details.total) return;
    if (details.isSignedOut) throw problem('asked_to_sign_in', {});
    if (details.refusal !== undefined) throw requestError(pilot, details.refusal);
    if (details.isBusy) throw problem('still_loading', {});
    if (details.saysFailed || (details.isBare && !details.namesBill))
      throw problem('unreadable', { what: row.marks.join(' ') });
  }

  async #readFetched(row: BillRow, bytes: Blob, url: string): Promise<DetailsState> {
    const { siteRecipe } = this.#list;
    return this.#noted(
      row,
      await this.#pilot.runInWorker('readFetchedDetails', siteRecipe, bytes, url, row),
    );
  }

  async #readInTab(row: BillRow): Promise<DetailsState> {
    return this.#noted(
      row,
      await this.#pilot.runInWorker('readDetails', this.#list.siteRecipe, row),
    );
  }

  #noted(row: BillRow, details: DetailsState): DetailsState {
    const seen = this.seenFor(row);
    this.#seen.set(row, {
      total: details.total ?? seen.total,
      number: details.number ?? seen.number,
      days: details.days ?? seen.days,
      tabs: seen.tabs ?? details.tabs,
      invoices: details.invoices ?? seen.invoices,
    });
    return details;
  }

  async statement(source: DocumentSource, index: number, hasBills: boolean): Promise<Blob> {
    const pilot = this.#pilot;
    if (source.url) return (await this.#tab.request({ url: source.url }, source)).bytes;
    await installHooks(pilot);
    await pilot.runInWorker('pressStatement', hasBills, index);
    const { caught } = await waitForPage(
      pilot,
      () => pilot.runInWorker('readActivity'),
      () => false,
      QUIET_FOR_FILE,
    );
    await pilot.runInWorker('closeDetails');
    if (!caught) throw problem('no_download', {});
    return (await this.#tab.request(caught, source)).bytes;
  }

  async #follow(
    row: BillRow,
    target: CaughtDownload,
    source: DocumentSource,
    steps: number,
  ): Promise<Found | NeedsTab> {
    const { bytes, url } = await this.#tab.request(target, source);
    if (!('url' in target) || url === undefined || !(await isWebPage(bytes))) return bytes;
    const details = await this.#readFetched(row, bytes, url);
    if (details.tabs?.length && steps === MAX_STEPS) await this.#readTabs(row, details);
    if (source.purpose !== 'file' && this.#hasOwnDocuments(row)) return undefined;
    const copy = (): Promise<PageCopy | undefined> => this.#copier.copy(row, { bytes, url });
    // What promised a file and gave a page that is not this bill's, or no PDF, is an error page.
    if (source.purpose === 'file' && !(details.source && details.namesBill))
      return (/pdf/i.test(target.url) ? undefined : await copy()) ?? bytes;
    const next = details.source?.url;
    if (next && next !== url && next !== target.url && steps > 1) {
      const further = details.source as DocumentSource;
      return (await this.#follow(row, { url: next }, further, steps - 1)) ?? copy();
    }
    const isWhole = details.namesBill && !details.isSignedOut && (!details.source || next);
    const canVisit =
      target.body === undefined && new URL(url).origin === new URL(this.#pilot.home).origin;
    if (isWhole && details.unusedControl) throw problem('document_unread', {});
    if (isWhole) return copy();
    if (canVisit) return new NeedsTab(url);
    if (details.isSignedOut) throw problem('asked_to_sign_in', {});
    return undefined;
  }

  /** Adds the invoices and credit notes that an order's page has on tabs of their own. */
  async #readTabs(row: BillRow, details: DetailsState): Promise<void> {
    const invoices = [...(details.invoices ?? [])];
    // Some of an order's invoices must not pass for all of them, if a tab fails.
    this.#seen.set(row, { ...this.seenFor(row), invoices: undefined });
    for (const { url, name, isRefund } of details.tabs ?? []) {
      const { bytes } = await this.#tab.request({ url }, { purpose: 'detail' });
      const tab = (await isWebPage(bytes))
        ? await this.#pilot.runInWorker(
            'readFetchedDetails',
            this.#list.siteRecipe,
            bytes,
            url,
            row,
          )
        : undefined;
      if (tab?.isSignedOut) throw problem('asked_to_sign_in', {});
      if (!isRefund) details.source ??= tab ? tab.source : { purpose: 'file', url };
      if (isRefund && !tab?.invoices)
        await this.#pilot.attempt(`${row.reference} ${name}`, () =>
          Promise.reject(problem('unreadable', { what: name })),
        );
      invoices.push(...(tab?.invoices ?? []));
    }
    const distinct = new Map(invoices.map((each) => [idOfInvoice(each), each]));
    if (distinct.size > 0) this.#noted(row, { ...details, invoices: [...distinct.values()] });
  }

  /** An order needs no document where its invoices have theirs. */
  #hasOwnDocuments(row: BillRow): boolean {
    const { invoices = [] } = this.seenFor(row);
    return invoices.some(({ isRefund, source }) => !isRefund && source.url !== undefined);
  }

  async #press(row: BillRow, source: DocumentSource): Promise<Found> {
    await this.#pressRow(row);
    return this.#afterPress(row, source, MAX_STEPS);
  }

  async #pressRow(row: BillRow, part?: 'details'): Promise<void> {
    const pilot = this.#pilot;
    await this.#list.returnTo(row);
    await installHooks(pilot);
    if (!(await pilot.runInWorker('pressRow', this.#list.siteRecipe, row.id, part)))
      throw problem('page_changed', {});
  }

  async #visit(row: BillRow, url: string): Promise<Found> {
    await this.#pilot.goto(url);
    return this.#afterPress(row, { purpose: 'detail' }, MAX_STEPS);
  }

  async #afterPress(row: BillRow, pressed: DocumentSource, steps: number): Promise<Found> {
    const pilot = this.#pilot;
    const readState = (): Promise<DetailsState> => this.#readInTab(row);
    const isForFile = pressed.purpose === 'file';
    // The control that was pressed is still there, and is no further link.
    const isFurther = ({ source, hasChanged }: DetailsState): boolean =>
      source !== undefined &&
      (hasChanged || !isForFile) &&
      (source.url !== undefined || !isDocument(pressed));
    let details = await waitForPage(
      pilot,
      readState,
      (seen) =>
        seen.isSignedOut || isFurther(seen) || (!isForFile && seen.hasChanged && seen.namesBill),
      isForFile ? QUIET_FOR_FILE : QUIET,
    );
    if (details.isSignedOut && !details.caught && !isFurther(details))
      throw problem('asked_to_sign_in', {});
    if (!details.caught && !isFurther(details) && pressed.purpose !== 'menu' && !isForFile) {
      details = await waitForPage(
        pilot,
        readState,
        isFurther,
        pressed.purpose === 'document' ? QUIET : QUIET_WHEN_DRAWN,
      );
    }
    if (!details.caught && !isForFile && this.#hasOwnDocuments(row)) {
      await pilot.runInWorker('closeDetails');
      return undefined;
    }
    const { caught, source } = details;
    if (!caught && source && !source.url && steps > 1 && isFurther(details)) {
      await installHooks(pilot);
      await pilot.runInWorker('pressInDetails', this.#list.siteRecipe, row);
      return this.#afterPress(row, source, steps - 1);
    }
    const target = caught ?? (source?.url && isFurther(details) ? { url: source.url } : undefined);
    const isError = details.saysFailed || (details.isBare && !details.namesBill);
    const hasFailed = isForFile || isError || details.isBusy || details.refusal !== undefined;
    const copy = target || hasFailed ? undefined : await this.#copier.copy(row);
    await pilot.runInWorker('closeDetails');
    if (!target) {
      if (details.refusal !== undefined) throw requestError(pilot, details.refusal);
      if (details.unusedControl && !isDocument(pressed)) throw problem('document_unread', {});
      // What names an invoice must give one, or say that there is none.
      const isBroken = pressed.purpose === 'document' && !copy && !details.saysNothingCame;
      if (hasFailed || isBroken) throw problem('no_download', {});
      return copy;
    }
    const found = await this.#follow(
      row,
      target,
      caught ? pressed : (source as DocumentSource),
      steps,
    );
    if (!(found instanceof NeedsTab)) return found;
    if (steps <= 1) return undefined;
    await pilot.goto(found.url);
    return this.#afterPress(row, { purpose: 'detail' }, steps - 1);
  }
}
