import type { Engine } from '../../store/engine.ts';
import { headsOf } from '../../store/instances.ts';

/** How often to look for what other processes and other routes wrote, in milliseconds. */
const POLL_INTERVAL = 250;

/** Reads what is new for itself. It must not reject. */
export type Listener = () => Promise<void>;

/** Tells listeners when an instance's log has grown, whichever process wrote to it. */
export class ChangeNotifier {
  readonly #engine: Engine;
  readonly #watched = new Map<number, { head: number; listeners: Set<Listener> }>();
  #timer: NodeJS.Timeout | undefined;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Gives the function that ends it. */
  listen(instance: number, listener: Listener): () => void {
    const watched = this.#watched.get(instance) ?? { head: -1, listeners: new Set() };
    this.#watched.set(instance, watched);
    watched.listeners.add(listener);
    this.#schedulePoll();
    return () => {
      if (watched.listeners.delete(listener) && watched.listeners.size === 0)
        this.#watched.delete(instance);
    };
  }

  async announce(instance: number): Promise<void> {
    await Promise.all(
      [...(this.#watched.get(instance)?.listeners ?? [])].map((listener) => listener()),
    );
  }

  #schedulePoll(): void {
    if (this.#watched.size === 0) return;
    this.#timer ??= setTimeout(async () => {
      // A database that is away is asked again at the next look.
      await this.#poll().catch(() => {});
      this.#timer = undefined;
      this.#schedulePoll();
    }, POLL_INTERVAL).unref();
  }

  async #poll(): Promise<void> {
    for (const { id, head_seq } of await headsOf(this.#engine.db, [...this.#watched.keys()])) {
      const watched = this.#watched.get(id);
      if (!watched || watched.head === head_seq) continue;
      watched.head = head_seq;
      void this.announce(id);
    }
  }
}
