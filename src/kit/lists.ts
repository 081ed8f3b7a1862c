import { shortDigest } from '../core/model/digest.ts';
import { endsRun, notice, noticeOf, problem } from '../core/model/notices.ts';
import { dateOf, positionInRange, type RangePosition } from './date-range.ts';
import type { Harvest } from './harvest.ts';
import type { Holding, Launcher, ListedItem } from './launcher.ts';
import { mapConcurrently } from './map-concurrently.ts';
import type { Rows } from './page.ts';

/** One page of a site's list. */
export interface ListPage<Row> extends Rows<Row> {
  next?: string;
  /** How many items the site says that the whole list has. */
  total?: number;
  /** The site says in so many words that the list is empty. */
  empty?: boolean;
  /** There is no such page: the one before, which could not tell, was the last. */
  ended?: boolean;
}

export interface Paging<Row> {
  /** What a person calls the list, such as "Orders" or a folder's name. */
  name: string;
  first: string;
  read(url: string): Promise<ListPage<Row>>;
  /** The site's own name for a row. It is how a row met twice is counted once. */
  key?(row: Row): string;
}

export interface List<Row> extends Paging<Row> {
  key(row: Row): string;
  /** Sets apart keys from different lists. `name` unless given. */
  id?: string;
  /** How to name a row to a person. Its key unless given. */
  label?(row: Row): string;
  /** The parts of a row that change when its details do. Leave out links with tokens. */
  fingerprint?(row: Row): unknown;
  /** New rows only appear at the top and old ones never change, so a quick sync may stop early. */
  newestFirst?: boolean;
  /** The row's day or instant, where `fromRow` does not give it. It spares what is out of range. */
  date?(row: Row): string | undefined;
  /** Sees each page's rows, with how they are held, before any is saved. It may throw. */
  check?(rows: Row[], holdings: Holding[]): void;
  /** What the row alone yields. Saved when `withDetail` is absent or fails. */
  fromRow?(row: Row): Harvest;
  /** All that the item yields. Called only for rows that are new or have changed. */
  withDetail?(row: Row, holding: Holding): Promise<Harvest>;
}

const MAX_PAGES = 10_000;

/**
 * Yields each page's rows, and reports whatever keeps the list from being whole: a page that
 * fails or is empty, a loop of next links, fewer rows than the site's own count.
 */
export async function* pagesOf<Row>(
  launcher: Launcher,
  paging: Paging<Row>,
): AsyncGenerator<Row[]> {
  const { name: list } = paging;
  const visited = new Set<string>();
  const keys = new Set<string>();
  let found = 0;
  let expected: number | undefined;
  let url: string | undefined = paging.first;

  for (let number = 1; url !== undefined; number++) {
    visited.add(url);
    let page: ListPage<Row>;
    try {
      page = await paging.read(url);
      const isBlank = page.items.length === 0 && !page.skipped?.length;
      if (isBlank && number === 1 && !page.empty) throw problem('unreadable', { what: list });
    } catch (error) {
      if (number === 1 || endsRun(error)) throw error;
      launcher.report(notice('page_missing', { list, page: number }, noticeOf(error)));
      break;
    }
    if (page.ended) break;
    for (const skipped of page.skipped ?? []) launcher.report(skipped);
    if (expected === undefined && Number.isInteger(page.total)) {
      expected = page.total;
      launcher.progress({ expected });
    }

    const rows = page.items.filter((row) => {
      const key = paging.key?.(row);
      return key === undefined || (!keys.has(key) && keys.add(key));
    });
    // Rows that could not be read have their own notices.
    found += rows.length + (page.skipped?.length ?? 0);
    launcher.log('info', notice('page_read', { list, page: number, count: rows.length }));
    yield rows;

    url = page.next;
    const broughtNothing = number > 1 && rows.length === 0 && !page.skipped?.length;
    if (broughtNothing || (url !== undefined && (visited.has(url) || number === MAX_PAGES))) {
      const page = broughtNothing ? number : number + 1;
      if (expected === undefined) launcher.report(notice('page_missing', { list, page }));
      break;
    }
  }
  if (expected !== undefined && found < expected) {
    launcher.report(notice('shortfall', { list, found, expected }));
  }
}

/** Pages through a list and saves each row as it comes, skipping what is already held. */
export async function saveList<Row>(
  launcher: Launcher,
  list: List<Row>,
  isFullSync: boolean,
): Promise<void> {
  for await (const rows of pagesOf(launcher, list)) {
    const listed = rows.map((row) => ({
      key: shortDigest(JSON.stringify([list.id ?? list.name, list.key(row)])),
      fingerprint: shortDigest(JSON.stringify([list.fingerprint?.(row)])),
    }));
    const holdings = await launcher.holdings(listed);
    const isWanted = (_: unknown, index: number): boolean =>
      positionInRange(launcher.range, list.date?.(rows[index] as Row)) === 'within';
    list.check?.(rows.filter(isWanted), holdings.filter(isWanted));
    const sides = await mapConcurrently(rows, async (row, index) => {
      const side = await saveRow(
        launcher,
        list,
        row,
        listed[index] as ListedItem,
        holdings[index] as Holding,
      );
      launcher.progress({ done: 1 });
      return side;
    });
    if (rows.length === 0 || !list.newestFirst) continue;
    if (sides.every((side) => side === 'before')) return;
    if (!isFullSync && holdings.every((holding) => holding === 'whole')) return;
  }
}

/** Gives the row's side of the range, where that has become known. */
async function saveRow<Row>(
  launcher: Launcher,
  list: List<Row>,
  row: Row,
  listed: ListedItem,
  holding: Holding,
): Promise<RangePosition | undefined> {
  const item = list.label?.(row) ?? list.key(row);
  try {
    const fromRow = list.fromRow?.(row);
    const side = positionInRange(launcher.range, list.date?.(row) ?? dateOf(fromRow ?? {}));
    if (side !== 'within') return side;
    if (!list.withDetail) {
      await launcher.save(fromRow ?? {}, { listed });
      return;
    }
    if (holding === 'whole') return;

    if (holding === 'files-missing' && fromRow?.bills?.some((bill) => bill.fileurl)) {
      await launcher.save(fromRow, { listed, partial: true });
      return;
    }
    let whole: Harvest;
    try {
      whole = await list.withDetail(row, holding);
    } catch (error) {
      if (!fromRow || endsRun(error)) throw error;
      launcher.report(notice('detail_missing', { item }, noticeOf(error)));
      await launcher.save(fromRow, { partial: true });
      return;
    }
    await launcher.save(whole, { listed });
    return positionInRange(launcher.range, dateOf(whole));
  } catch (error) {
    if (endsRun(error)) throw error;
    launcher.report(notice('item_skipped', { item }, noticeOf(error)));
  }
}
