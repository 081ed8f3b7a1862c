import { recordId } from '../../../core/model/ids.ts';
import { canonicalJson, type Json } from '../../../core/model/json.ts';
import { problem } from '../../../core/model/notices.ts';
import { NOTE_LIMITS, type NoteSubject, type Notes } from '../../../kit/notes.ts';
import type { Archive } from '../../archive/archive.ts';
import { type NoteChange, readNotes } from '../../archive/connector-notes.ts';
import type { StoredNote } from '../../archive/database.ts';
import { rethrowExplained } from '../../archive/storage-errors.ts';

/** One account's notes, for one run. They are read once, as no other run has the account. */
export class AccountNotes implements Notes {
  readonly #archive: Archive;
  readonly #source: string;
  readonly #signal: AbortSignal;
  #cache: Promise<Map<string, StoredNote>> | undefined;

  constructor(archive: Archive, source: string, signal: AbortSignal) {
    this.#archive = archive;
    this.#source = source;
    this.#signal = signal;
  }

  async get(name: string): Promise<Json | undefined> {
    const note = (await this.#load()).get(name);
    return note && JSON.parse(note.json);
  }

  async all(prefix = ''): Promise<Map<string, Json>> {
    const notes = [...(await this.#load()).values()].filter(({ name }) => name.startsWith(prefix));
    return new Map(notes.map(({ name, json }) => [name, JSON.parse(json)]));
  }

  async set(name: string, value: Json, options: { about?: NoteSubject } = {}): Promise<void> {
    const { count, length } = NOTE_LIMITS;
    const [source, json] = [this.#source, canonicalJson(value)];
    const about = options.about && recordId(source, options.about.type, options.about.key);
    if (name.length + json.length > length) throw problem('note_too_long', { length });
    const held = await this.#load();
    const before = held.get(name);
    if (before?.json === json && before.about === about) return;
    if (!before && held.size >= count) throw problem('too_many_notes', { count });
    const note = { source, name, json, about };
    held.set(name, note);
    await this.#commit(note);
  }

  async delete(name: string): Promise<void> {
    if ((await this.#load()).delete(name)) await this.#commit({ source: this.#source, name });
  }

  #load(): Promise<Map<string, StoredNote>> {
    this.#signal.throwIfAborted();
    this.#cache ??= readNotes(this.#archive.db, this.#source).then(
      (notes) => new Map(notes.map((note) => [note.name, note])),
      rethrowExplained,
    );
    return this.#cache;
  }

  async #commit(change: NoteChange): Promise<void> {
    try {
      await this.#archive.commit({ notes: [change] });
    } catch (error) {
      // What is in memory is now ahead of the disk.
      this.#cache = undefined;
      throw error;
    }
  }
}
