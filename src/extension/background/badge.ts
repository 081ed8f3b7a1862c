import browser from 'webextension-polyfill';
import type { Counts, Run } from '../../core/model/runs.ts';
import { PRIMARY_TYPES, primaryOf } from '../../core/model/service-types.ts';
import {
  type Database,
  inTransaction,
  readHead,
  readSetting,
  type Stores,
  writeSetting,
} from '../archive/database.ts';
import type { Listener } from './event-dispatcher.ts';

const COLOURS = { busy: '#4a5a52', fresh: '#1f6b4a', attention: '#b3401a' };

/** The number on the toolbar icon: progress during a run, and afterwards what is new. */
export class Badge implements Listener {
  readonly name = 'badge';
  readonly types = PRIMARY_TYPES.map((type) => `${type}/*`);

  readonly #db: Database;
  /** The runs whose end has been taken into account. */
  readonly #ended = new Set<string>();
  #failures = new Set<string>();
  #storedFailures = '';
  #runs: Run[] = [];
  #counts: Counts = {};
  #shown = '';

  constructor(db: Database) {
    this.#db = db;
  }

  readonly onEvents: Listener['onEvents'] = (deliveries) =>
    this.#change(async ({ upTo, counts }) => {
      for (const { seq, type, event } of deliveries) {
        if (seq <= upTo || event.action !== 'create' || !event.source.startsWith('connector:'))
          continue;
        counts[primaryOf(type)] = (counts[primaryOf(type)] ?? 0) + 1;
      }
      return { upTo: Math.max(upTo, deliveries.at(-1)?.seq ?? 0), counts };
    });

  /** The browser forgets a badge when it closes. */
  async restore(): Promise<void> {
    this.#counts = (await readSetting(this.#db, 'unseen'))?.counts ?? {};
    this.#failures = new Set(await readSetting(this.#db, 'unseenFailures'));
    this.#storedFailures = `${[...this.#failures]}`;
    this.#paint();
  }

  showRuns(runs: Run[]): void {
    this.#runs = runs;
    for (const { id, status, source, site } of runs) {
      if (status === 'running' || this.#ended.has(id)) continue;
      this.#ended.add(id);
      if (status !== 'ok') this.#failures.add(source ?? site);
      else for (const name of [source ?? site, site]) this.#failures.delete(name);
    }
    this.#storeFailures();
    this.#paint();
  }

  markSeen(): Promise<void> {
    this.#failures.clear();
    this.#storeFailures();
    return this.#change(async (_, stores) => {
      const head = await readHead(stores);
      return { upTo: head.seq, counts: {} };
    });
  }

  /** The service worker stops when it is idle. A run under way counts too, as it may die with it. */
  #storeFailures(): void {
    const running = this.#runs.filter(({ status }) => status === 'running').map(({ site }) => site);
    const names = [...new Set([...this.#failures, ...running])];
    if (this.#storedFailures === `${names}`) return;
    this.#storedFailures = `${names}`;
    inTransaction(this.#db, 'rw', ['settings'], (stores) =>
      writeSetting(stores, 'unseenFailures', names),
    ).catch(() => {});
  }

  async #change(next: (unseen: Unseen, stores: Stores) => Promise<Unseen>): Promise<void> {
    const db = this.#db;
    this.#counts = await inTransaction(db, 'rw', ['settings'], async (stores) => {
      const unseen = await next(
        (await readSetting(stores, 'unseen')) ?? { upTo: 0, counts: {} },
        stores,
      );
      await writeSetting(stores, 'unseen', unseen);
      return unseen.counts;
    });
    this.#paint();
  }

  #paint(): void {
    const [text, color] = this.#appearance();
    if (this.#shown === text + color) return;
    this.#shown = text + color;
    void browser.action.setBadgeText({ text });
    void browser.action.setBadgeBackgroundColor({ color });
  }

  #appearance(): [text: string, colour: string] {
    const running = this.#runs.filter(({ status }) => status === 'running');
    if (
      running.some(({ step }) => step?.code === 'waiting_for_person' || step?.code === 'wants_host')
    )
      return ['!', COLOURS.attention];
    if (running.length > 0)
      return [compact(sum(running.map(({ done }) => done))) || '…', COLOURS.busy];
    if (this.#failures.size > 0) return ['!', COLOURS.attention];
    // A bill and its PDF are one new thing.
    const { file = 0, identity: _, ...others } = this.#counts;
    return [compact(sum(Object.values(others)) || file), COLOURS.fresh];
  }
}

type Unseen = { upTo: number; counts: Counts };

function sum(counts: number[]): number {
  return counts.reduce((total, count) => total + count, 0);
}

function compact(count: number): string {
  if (count === 0) return '';
  return count < 1000 ? `${count}` : `${Math.floor(count / 1000)}k`;
}
