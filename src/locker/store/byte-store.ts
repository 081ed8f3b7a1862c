/** Where file bytes are kept. */
export interface ByteStore {
  /** Resolves once the bytes would survive a power cut. */
  write(handle: string, chunks: AsyncIterable<Uint8Array>): Promise<void>;
  /** Rejects if there are no such bytes. `end` is the last one wanted. */
  read(handle: string, range?: { start: number; end: number }): Promise<AsyncIterable<Uint8Array>>;
  remove(handle: string): Promise<void>;
  /** Where to look for them, for a person. */
  locationOf(handle: string): string;
}
