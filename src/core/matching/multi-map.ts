/** Several values for each key. Most keys have one, which then costs no set. */
export class MultiMap<Key, Value extends object> {
  readonly #values = new Map<Key, Value | Set<Value>>();

  add(key: Key, value: Value): void {
    const held = this.#values.get(key);
    if (held instanceof Set) held.add(value);
    else this.#values.set(key, held && held !== value ? new Set([held, value]) : value);
  }

  delete(key: Key, value: Value): void {
    const held = this.#values.get(key);
    if (held instanceof Set) held.delete(value);
    if (held === value || (held instanceof Set && held.size === 0)) this.#values.delete(key);
  }

  get(key: Key): Iterable<Value> {
    const held = this.#values.get(key);
    if (!held) return [];
    return held instanceof Set ? held : [held];
  }
}
