// Gets a bill's document: from a link, from its details, or by pressing a button.

import { fromDataUri, isWebPage, problem } from '../../kit/index.ts';
import { isDocument } from './documents.ts';
import type { BillRow, Opened, Way } from './page.ts';
import { isHarmfulAddress, isSafeRedirect } from './safety.ts';
import { arm, QUIET, refusalOf, type SitePilot, watch } from './waiting.ts';
import type { Walk } from './walk.ts';
import type { Caught } from './watching.ts';

/** A row may lead to its details, those to a viewer, and that to the file. */
const MAX_STEPS = 3;
/** How long a button that promises a file may leave the page still, as while a timer runs. */
const QUIET_FOR_FILE = 3 * QUIET;
/** How long details that have been drawn may take to add their document. */
const QUIET_WHEN_DRAWN = 1000;

/** The detail page has to be run, or a button on it pressed. */
class NeedsTab {
  readonly url: string;

  constructor(url: string) {
    this.url = url;
  }
}

export class Fetcher {
  readonly #pilot: SitePilot;
  readonly #walk: Walk;
  readonly #requests = new Set<Promise<unknown>>();
  #tabIsFree: Promise<unknown> = Promise.resolve();

  constructor(pilot: SitePilot, walk: Walk) {
    this.#pilot = pilot;
    this.#walk = walk;
  }

  /** Undefined where the bill has no document. */
  async documentOf(row: BillRow, way: Way): Promise<Blob | undefined> {
    const { url } = way;
    const isRoute = url !== undefined && /#[/!]/.test(url);
    if (url === undefined || isRoute) return this.#withTab(() => this.#press(row, way));
    const found = await this.#beside(() => this.#follow(row, { url }, way, MAX_STEPS));
    return found instanceof NeedsTab ? this.#withTab(() => this.#visit(row, found.url)) : found;
  }

  async statement(way: Way, index: number, hasBills: boolean): Promise<Blob> {
    const pilot = this.#pilot;
    if (way.url) return (await this.#request({ url: way.url }, way)).bytes;
    await arm(pilot);
    await pilot.runInWorker('pressStatement', hasBills, index);
    const { caught } = await watch(
      pilot,
      () => pilot.runInWorker('activity'),
      () => false,
      QUIET_FOR_FILE,
    );
    await pilot.runInWorker('closeOpened');
    if (!caught) throw problem('no_download', {});
    return (await this.#request(caught, way)).bytes;
  }

  /** Requests go through the tab's page, so they run side by side but not while it moves. */
  #beside<Result>(work: () => Promise<Result>): Promise<Result> {
    const request = this.#tabIsFree.then(work);
    const settled: Promise<unknown> = request
      .catch(() => {})
      .then(() => this.#requests.delete(settled));
    this.#requests.add(settled);
    return request;
  }

  #withTab<Result>(work: () => Promise<Result>): Promise<Result> {
    const turn = Promise.all([this.#tabIsFree, ...this.#requests]).then(work);
    this.#tabIsFree = turn.catch(() => {});
    return turn;
  }

  /** `url` is where a web address led in the end. */
  async #request(target: Caught, { purpose }: Way): Promise<{ bytes: Blob; url?: string }> {
    if ('blob' in target) return { bytes: target.blob };
    const { body } = target;
    let { url } = target;
    if (url.startsWith('data:')) return { bytes: await fromDataUri(url) };
    const list = this.#walk.shown.url;
    if (isHarmfulAddress(url, list)) throw problem('unsafe_link', {});
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const bytes = await this.#pilot.fetchFile(url, {
      ...(body !== undefined && { method: 'POST', headers, body }),
      mayFollow(to) {
        url = to;
        return isSafeRedirect(to, list, purpose === 'file');
      },
    });
    return { bytes, url };
  }

  async #follow(
    row: BillRow,
    target: Caught,
    way: Way,
    steps: number,
  ): Promise<Blob | NeedsTab | undefined> {
    const { bytes, url } = await this.#request(target, way);
    if (!('url' in target) || url === undefined || !(await isWebPage(bytes))) return bytes;
    const details = await this.#pilot.runInWorker('readFetched', bytes, url, row);
    // What promised a file and gave a page with no word of this bill is an error page.
    if (way.purpose === 'file' && !(details.way && details.namesBill)) return bytes;
    const next = details.way?.url;
    if (next && next !== url && next !== target.url && steps > 1)
      return this.#follow(row, { url: next }, details.way as Way, steps - 1);
    const isWhole = details.namesBill && !details.isSignedOut && (!details.way || next);
    const canVisit =
      target.body === undefined && new URL(url).origin === new URL(this.#pilot.home).origin;
    if (isWhole) return undefined;
    if (canVisit) return new NeedsTab(url);
    if (details.isSignedOut) throw problem('asked_to_sign_in', {});
    return undefined;
  }

  async #press(row: BillRow, way: Way): Promise<Blob | undefined> {
    const pilot = this.#pilot;
    await this.#walk.backTo(row);
    await arm(pilot);
    if (!(await pilot.runInWorker('pressRow', this.#walk.given, row.id)))
      throw problem('page_changed', {});
    return this.#afterPress(row, way, MAX_STEPS);
  }

  async #visit(row: BillRow, url: string): Promise<Blob | undefined> {
    await this.#pilot.goto(url);
    return this.#afterPress(row, { purpose: 'detail' }, MAX_STEPS);
  }

  async #afterPress(row: BillRow, pressed: Way, steps: number): Promise<Blob | undefined> {
    const pilot = this.#pilot;
    const look = (): Promise<Opened> => pilot.runInWorker('lookOpened', this.#walk.given, row);
    const isForFile = pressed.purpose === 'file';
    // The control that was pressed is still there, and is no further way.
    const isFurther = ({ way, hasChanged }: Opened): boolean =>
      way !== undefined &&
      (hasChanged || !isForFile) &&
      (way.url !== undefined || !isDocument(pressed));
    let opened = await watch(
      pilot,
      look,
      (seen) =>
        seen.isSignedOut || isFurther(seen) || (!isForFile && seen.hasChanged && seen.namesBill),
      isForFile ? QUIET_FOR_FILE : QUIET,
    );
    if (opened.isSignedOut && !opened.caught && !isFurther(opened))
      throw problem('asked_to_sign_in', {});
    if (!opened.caught && !isFurther(opened) && pressed.purpose !== 'menu' && !isForFile) {
      opened = await watch(
        pilot,
        look,
        isFurther,
        pressed.purpose === 'paper' ? QUIET : QUIET_WHEN_DRAWN,
      );
    }
    const { caught, way } = opened;
    if (!caught && way && !way.url && steps > 1 && isFurther(opened)) {
      await arm(pilot);
      await pilot.runInWorker('pressOpened', this.#walk.given, row);
      return this.#afterPress(row, way, steps - 1);
    }
    await pilot.runInWorker('closeOpened');
    const target = caught ?? (way?.url && isFurther(opened) ? { url: way.url } : undefined);
    if (!target) {
      if (opened.refusal !== undefined) throw refusalOf(pilot, opened.refusal);
      const isError = opened.saysFailed || (opened.isBare && !opened.namesBill);
      if (isForFile || isError || opened.isBusy) throw problem('no_download', {});
      return undefined;
    }
    const found = await this.#follow(row, target, caught ? pressed : (way as Way), steps);
    if (!(found instanceof NeedsTab)) return found;
    if (steps <= 1) return undefined;
    await pilot.goto(found.url);
    return this.#afterPress(row, { purpose: 'detail' }, steps - 1);
  }
}
