import type { ScanProgress } from '../../../src/core/extractor/model/engines.ts';
import type { Dropped } from './dropped-folders.ts';
import type { Answers, Preview, ReadWatcher, RecordsPreview } from './preview-file.ts';
import type { ImportResult } from './save-file.ts';

/** How one file is read and saved. */
export interface FileImporter {
  read(file: Dropped, options: Answers, watcher: ReadWatcher): Promise<Preview>;
  save(item: ImportItem, onProgress: (done: number) => void): Promise<ImportResult>;
}

/** One file on the import page. It holds what the file says, and never its bytes. */
export interface ImportItem {
  id: number;
  file: Dropped;
  options: Answers;
  stage: 'waiting' | 'reading' | 'asking' | 'ready' | 'saving' | 'saved' | 'failed';
  preview?: Preview;
  /** The page that is being recognised. */
  scan?: ScanProgress;
  savedCount?: number;
  result?: ImportResult;
  /** Why it could not be read, or why the last try at saving it failed. */
  error?: unknown;
  /** It is saved as soon as it has been read. */
  isWanted?: boolean;
  /** The person has answered, and waits for it. */
  isAnswered?: boolean;
}

interface Lane {
  waiting: ImportItem[];
  free: number;
}

export function isUnderWay({ stage }: ImportItem): boolean {
  return stage === 'waiting' || stage === 'reading' || stage === 'saving';
}

export function canSave({ stage, preview }: ImportItem): boolean {
  return stage === 'ready' && (preview?.kind !== 'records' || preview.total > 0);
}

export function recordsOf({ preview }: ImportItem): RecordsPreview | undefined {
  return preview?.kind === 'records' ? preview : undefined;
}

export function isLocked(preview: Preview | undefined): boolean {
  return preview?.kind === 'records' && preview.isLocked;
}

/** Only the order of the work depends on it, so the name will do. */
function looksLikePicture(file: Dropped): boolean {
  const isTyped = file instanceof File && file.type.startsWith('image/');
  return isTyped || /\.(?:jpe?g|png|webp|hei[cf])$/i.test(file.name);
}

/** Chromium goes to the disk for a file's size, so this is asked only where the names are alike. */
function isSameFile(a: Dropped, b: Dropped): boolean {
  // Two ZIPs of one name may each hold a `statement.csv` of one size, so only loose files count.
  const areFiles = a instanceof File && b instanceof File;
  return areFiles && a.size === b.size && a.lastModified === b.lastModified;
}

/** The files that the person has dropped, each on its own way from being read to being saved. */
export class ImportQueue {
  items: ImportItem[] = [];
  /** How many files the last stop left unfinished. */
  stoppedCount = 0;
  readonly #importer: FileImporter;
  readonly #listeners = new Set<() => void>();
  readonly #stops = new WeakMap<ImportItem, AbortController>();
  /** Those that have opened a file. They last as long as the list, and are never stored. */
  readonly #passwords = new Set<string>();
  /** A picture takes seconds, which the others should not wait for. Nor for one slow file of their own kind. */
  readonly #lanes: Record<'pictures' | 'others', Lane> = {
    pictures: { waiting: [], free: 1 },
    others: { waiting: [], free: 2 },
  };
  #saves: Promise<void> = Promise.resolve();
  #nextId = 0;

  constructor(importer: FileImporter) {
    this.#importer = importer;
  }

  subscribe(onChange: () => void): () => void {
    this.#listeners.add(onChange);
    return () => this.#listeners.delete(onChange);
  }

  /** Earlier files stay only while there is something left to do with them. */
  add(files: Dropped[]): void {
    const kept = this.items.filter(
      (item) => isUnderWay(item) || canSave(item) || item.stage === 'asking',
    );
    if (kept.length === 0) this.#passwords.clear();
    const added = this.#newItems(files, kept);
    this.items = [...kept, ...added];
    this.stoppedCount = 0;
    for (const item of added) this.#enqueue(item);
    this.#changed();
  }

  /** Reads a file again with other answers. */
  answer(item: ImportItem, options: Answers): void {
    this.#enqueue(Object.assign(item, { options, isAnswered: true }));
    this.#changed();
  }

  /** Locked files are then saved as they are, unread. */
  keepLocked(items: ImportItem[]): void {
    for (const item of items) this.#update(item, { stage: 'ready' });
  }

  /** Saves those that are ready now, and those that are still being read once they are. */
  save(items: ImportItem[]): void {
    for (const item of items) {
      if (canSave(item)) this.#save(item);
      else if (isUnderWay(item)) this.#update(item, { isWanted: true });
    }
  }

  stop(): void {
    const unfinished = this.items.filter(isUnderWay);
    this.remove(unfinished);
    this.stoppedCount = unfinished.length;
    this.#changed();
  }

  /** Stops the work on them. What has been saved stays saved. */
  remove(items: ImportItem[]): void {
    for (const item of items) {
      this.#stops.get(item)?.abort();
      this.#stops.delete(item);
    }
    this.items = this.items.filter((item) => this.#stops.has(item));
    if (this.items.length === 0) this.stoppedCount = 0;
    this.#changed();
  }

  #newItems(files: Dropped[], others: ImportItem[]): ImportItem[] {
    const listed = new Map(others.map(({ file }) => [file.name, file]));
    const isListed = (file: Dropped): boolean => {
      const twin = listed.get(file.name);
      return twin !== undefined && isSameFile(twin, file);
    };
    return files
      .filter((file) => !isListed(file))
      .map((file) => ({ id: this.#nextId++, file, options: {}, stage: 'waiting' }));
  }

  /** A ZIP or a folder gives way to its files, so that each has its own questions and failures. */
  #replace(container: ImportItem, files: Dropped[]): void {
    const added = this.#newItems(files, this.items);
    this.items = this.items.flatMap((item) => (item === container ? added : item));
    for (const item of added) this.#enqueue(Object.assign(item, { isWanted: container.isWanted }));
    this.#changed();
  }

  #enqueue(item: ImportItem): void {
    const lane = this.#lanes[looksLikePicture(item.file) ? 'pictures' : 'others'];
    this.#stops.get(item)?.abort();
    this.#stops.set(item, new AbortController());
    item.stage = 'waiting';
    if (item.isAnswered) lane.waiting.unshift(item);
    else lane.waiting.push(item);
    void this.#work(lane);
  }

  async #work(lane: Lane): Promise<void> {
    if (lane.free === 0) return;
    lane.free--;
    for (let item = lane.waiting.shift(); item; item = lane.waiting.shift()) {
      const signal = this.#stops.get(item)?.signal;
      if (signal && item.stage === 'waiting') await this.#read(item, signal);
    }
    lane.free++;
  }

  async #read(item: ImportItem, signal: AbortSignal): Promise<void> {
    this.#update(item, { stage: 'reading', error: undefined });
    const outcome = await this.#previewOf(item, signal).then(
      (preview): Partial<ImportItem> => {
        const isQuestion = preview.kind === 'date order' || preview.kind === 'columns';
        return { preview, stage: isQuestion || isLocked(preview) ? 'asking' : 'ready' };
      },
      (error: unknown): Partial<ImportItem> => ({ error, preview: undefined, stage: 'failed' }),
    );
    if (signal.aborted) return;
    if (outcome.preview?.kind === 'container') return this.#replace(item, outcome.preview.entries);
    const { isWanted } = item;
    this.#update(item, { ...outcome, scan: undefined, isAnswered: false, isWanted: false });
    if (isWanted && canSave(item)) this.#save(item);
    const { password } = item.options;
    if (password && item.stage === 'ready') this.#tryOnOthers(password);
  }

  async #previewOf(item: ImportItem, signal: AbortSignal): Promise<Preview> {
    const watcher: ReadWatcher = { signal, onProgress: (scan) => this.#update(item, { scan }) };
    let preview = await this.#importer.read(item.file, item.options, watcher);
    for (const password of this.#passwords) {
      if (!isLocked(preview)) break;
      preview = await this.#importer.read(item.file, { ...item.options, password }, watcher);
    }
    return preview;
  }

  #tryOnOthers(password: string): void {
    if (this.#passwords.has(password)) return;
    this.#passwords.add(password);
    for (const item of this.items)
      if (item.stage === 'asking' && isLocked(item.preview)) this.answer(item, item.options);
  }

  #save(item: ImportItem): void {
    this.#update(item, { stage: 'saving', error: undefined });
    this.#saves = this.#saves.then(async () => {
      if (!this.#stops.has(item)) return;
      try {
        const onProgress = (savedCount: number): void => this.#update(item, { savedCount });
        this.#update(item, { result: await this.#importer.save(item, onProgress), stage: 'saved' });
      } catch (error) {
        this.#update(item, { error, stage: 'ready' });
      }
    });
  }

  #update(item: ImportItem, change: Partial<ImportItem>): void {
    Object.assign(item, change);
    this.#changed();
  }

  #changed(): void {
    for (const listener of this.#listeners) listener();
  }
}
