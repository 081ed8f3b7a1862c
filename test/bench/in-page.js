// Evaluated in one of the extension's own pages, so that every case uses the same storage.

const BATCH = 1000;
const { billOf } = library;

async function timeBatches(count, write) {
  const batches = Array.from({ length: count / BATCH }, (_, batch) =>
    Array.from({ length: BATCH }, (_bill, index) => ({
      number: batch * BATCH + index,
      body: billOf(batch * BATCH + index),
    })),
  );
  const start = performance.now();
  for (const batch of batches) await write(batch);
  return performance.now() - start;
}

const docOf = ({ number, body }) => ({ _id: `${number}`.padStart(8, '0'), ...body });

const settled = (target, done = 'onsuccess') =>
  new Promise((resolve, reject) =>
    Object.assign(target, { [done]: () => resolve(target.result), onerror: reject }),
  );

globalThis.bench = {
  /** The browser's storage compacts for some seconds after many writes. */
  settle: () => new Promise((resolve) => setTimeout(resolve, 4000)),

  /** One store, ascending keys, no index. */
  async raw(count) {
    const opening = indexedDB.open('raw');
    opening.onupgradeneeded = () => opening.result.createObjectStore('bills');
    const db = await settled(opening);
    return timeBatches(count, (batch) => {
      const transaction = db.transaction('bills', 'readwrite');
      const store = transaction.objectStore('bills');
      for (const { number, body } of batch) store.put(body, number);
      return settled(transaction, 'oncomplete');
    });
  },

  /** Through the service worker, as an import does: checked, hashed, logged and composed. */
  garner: (count) =>
    timeBatches(count, async (batch) => {
      const records = batch.map(({ number, body }) => ({ type: 'bill', key: `${number}`, body }));
      const { value, failure } = await garner.call('importRecords', [records]);
      if (failure || value.some((outcome) => outcome !== 'create'))
        throw new Error(JSON.stringify(failure));
    }),

  /** Until the index can answer, as PouchDB builds it only when it is first asked. */
  async pouch(count) {
    const db = new PouchDB('bills');
    await db.createIndex({ index: { fields: ['date'] } });
    const writing = await timeBatches(count, (batch) => db.bulkDocs(batch.map(docOf)));
    const start = performance.now();
    await db.find({ selector: { date: '2020-01-01' } });
    return writing + performance.now() - start;
  },

  /** With no index, so that the time is replication's alone. */
  async pouchPush(count, url) {
    const db = new PouchDB('bills');
    await timeBatches(count, (batch) => db.bulkDocs(batch.map(docOf)));
    await bench.settle();
    const start = performance.now();
    const { docs_written } = await db.replicate.to(url, { batch_size: BATCH });
    if (docs_written !== count) throw new Error(`Only ${docs_written} were written`);
    return performance.now() - start;
  },

  /** Each of `ranges` as a query, five times over: the median pass's time a query, and its yield. */
  async queries(ranges, ask) {
    await new Promise((resolve) => setTimeout(resolve, 3000));
    const times = [];
    let found;
    for (let pass = 0; pass < 5; pass++) {
      const start = performance.now();
      found = 0;
      for (const range of ranges) found += (await ask(range)).length;
      times.push((performance.now() - start) / ranges.length);
    }
    return { took: times.sort((a, b) => a - b)[2], found };
  },

  /** Milliseconds a search, by the index and by two kinds of scan, each with the number found. */
  async searches(queries) {
    const engine = library.newSearchEngine();
    await engine.search({ list: 'bill' });
    await engine.indexed();
    const held = await library.readTexts();
    const among = (texts, words) =>
      texts.filter((text) => words.every((word) => text.includes(word))).length;
    const ways = {
      index: async (words) =>
        (await engine.search({ list: 'bill', q: words.join(' ') })).ids.length,
      archive: async (words) => among(await library.readTexts(), words),
      memory: (words) => among(held, words),
    };
    const rounds = [];
    for (const words of queries) {
      const round = {};
      for (const [name, search] of Object.entries(ways)) {
        const start = performance.now();
        round[name] = { found: await search(words), took: performance.now() - start };
      }
      rounds.push(round);
    }
    return rounds;
  },

  /** Bills with a PDF of `megabytes` each, all different. */
  async billsWithFiles(count, megabytes) {
    const bytes = new Uint8Array(megabytes * 2 ** 20);
    for (let at = 0; at < bytes.length; at += 65_536)
      crypto.getRandomValues(bytes.subarray(at, at + 65_536));
    for (let number = 0; number < count; number++) {
      new DataView(bytes.buffer).setUint32(0, number);
      const sha256 = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes)).toHex();
      const file = {
        name: `${number}.bin`,
        mime: 'application/octet-stream',
        size: bytes.length,
        sha256,
      };
      const records = [
        { type: 'file', key: `${number}`, body: file, bytes: new Blob([bytes]) },
        {
          type: 'bill',
          key: `${number}`,
          body: { ...billOf(number), invoice: library.importedFile(`${number}`) },
        },
      ];
      const { failure } = await garner.call('importRecords', [records]);
      if (failure) throw new Error(JSON.stringify(failure));
    }
  },
};
