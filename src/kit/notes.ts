import { shortDigest } from '../model/digest.ts';
import type { Launcher, Listed } from './launcher.ts';

export type Note = [name: string, value: string | number | null];

/** How a note compares with the one that is kept under its name. */
export type Agreement = 'same' | 'other' | 'none';

/**
 * What a connector remembers of an account from one sync to the next, in this browser and for
 * this version of the connector. Only digests are kept, so a note is compared and never read.
 */
export class Notes {
  readonly #launcher: Pick<Launcher, 'holdings' | 'save'>;

  constructor(launcher: Pick<Launcher, 'holdings' | 'save'>) {
    this.#launcher = launcher;
  }

  async compare(notes: Note[]): Promise<Agreement[]> {
    if (notes.length === 0) return [];
    const holdings = await this.#launcher.holdings(notes.map(markOf));
    return holdings.map((held) => (held === 'none' ? held : held === 'changed' ? 'other' : 'same'));
  }

  /** The one of some values that is kept under a name. */
  async which<Value extends Note[1]>(name: string, values: Value[]): Promise<Value | undefined> {
    const agreements = await this.compare(values.map((value) => [name, value]));
    return values[agreements.indexOf('same')];
  }

  async keep(notes: Note[]): Promise<void> {
    const agreements = await this.compare(notes);
    const news = notes.filter((_, index) => agreements[index] !== 'same');
    await Promise.all(news.map((note) => this.#launcher.save({}, { listed: markOf(note) })));
  }
}

function markOf([name, value]: Note): Listed {
  return { key: shortDigest(`note ${name}`), fingerprint: shortDigest(JSON.stringify(value)) };
}
