import { sql } from 'kysely';
import type { ByteStore } from './byte-store.ts';
import type { Db } from './schema.ts';

const CHUNK_BYTES = 256 * 1024;

/** In PostgreSQL's table `chunks`, so that processes on several machines share nothing else. */
export function databaseByteStore(db: Db): ByteStore {
  const chunkAt = async (handle: string, number: number): Promise<Buffer | undefined> => {
    const row = await db
      .selectFrom('chunks')
      .select(sql<string>`encode(bytes, 'base64')`.as('text'))
      .where('handle', '=', handle)
      .where('number', '=', number)
      .executeTakeFirst();
    const bytes = row && Buffer.from(row.text, 'base64');
    // The driver's result lives on for a while, and would take the text into the old heap with it.
    if (row) row.text = '';
    return bytes;
  };

  return {
    locationOf: (handle) => `table chunks, handle ${handle}`,
    async write(handle, chunks) {
      let number = 0;
      for await (const bytes of rechunked(chunks))
        await db.insertInto('chunks').values({ handle, number: number++, bytes }).execute();
    },
    async read(handle, { start, end } = { start: 0, end: Number.POSITIVE_INFINITY }) {
      let number = Math.floor(start / CHUNK_BYTES);
      let bytes = await chunkAt(handle, number);
      if (!bytes) throw Object.assign(new Error(`No bytes under ${handle}`), { code: 'ENOENT' });
      return (async function* (): AsyncGenerator<Buffer> {
        for (let at = number * CHUNK_BYTES; bytes && at <= end; at += CHUNK_BYTES) {
          yield bytes.subarray(Math.max(0, start - at), end + 1 - at);
          bytes = await chunkAt(handle, ++number);
        }
      })();
    },
    async remove(handle) {
      await db.deleteFrom('chunks').where('handle', '=', handle).execute();
    },
  };
}

/** Ends with a short chunk, even an empty one, so that an empty file has a row too. */
async function* rechunked(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  let filled = 0;
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; ) {
      const part = chunk.subarray(at, at + CHUNK_BYTES - filled);
      buffer.set(part, filled);
      [at, filled] = [at + part.length, (filled + part.length) % CHUNK_BYTES];
      if (filled === 0) yield buffer;
    }
  }
  yield buffer.subarray(0, filled);
}
