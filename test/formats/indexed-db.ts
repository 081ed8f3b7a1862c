// IndexedDB as JSON and back, with no help from Garner. A browser's own files would tie a sample to
// one version of that browser.

/** A key that cannot be exported is written as these bytes, so a sample must be made with them. */
const KEY = Array(32).fill(7);

export function plantKnownKey(page) {
  return page.evaluate(async (bytes) => {
    const key = await crypto.subtle.importKey('raw', Uint8Array.from(bytes), 'AES-GCM', false, [
      'encrypt',
      'decrypt',
    ]);
    const db = await new Promise((resolve) => {
      indexedDB.open('garner').onsuccess = ({ target }) => resolve(target.result);
    });
    db.transaction('settings', 'readwrite').objectStore('settings').add(key, 'secretKey');
    db.close();
  }, KEY);
}

/** Each database's version, stores, indexes and rows. */
export function dumpDatabases(page, names) {
  return page
    .evaluate(
      async ([names, key]) => {
        const settle = (request) =>
          new Promise((resolve, reject) =>
            Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }),
          );
        async function plain(value) {
          const base64 = (buffer) => new Uint8Array(buffer).toBase64();
          if (value instanceof CryptoKey) return { $: 'key', bytes: base64(key) };
          if (value instanceof Blob)
            return { $: 'blob', type: value.type, bytes: base64(await value.arrayBuffer()) };
          if (value instanceof ArrayBuffer) return { $: 'buffer', bytes: base64(value) };
          if (value instanceof Uint8Array) return { $: 'bytes', bytes: base64(value) };
          if (Array.isArray(value)) return Promise.all(value.map(plain));
          if (typeof value !== 'object' || value === null) return value;
          if (value.constructor !== Object)
            throw new Error(`Cannot write a ${value.constructor.name}`);
          const values = await plain(Object.values(value));
          return Object.fromEntries(Object.keys(value).map((name, at) => [name, values[at]]));
        }
        const dump = {};
        for (const name of names) {
          const db = await settle(indexedDB.open(name));
          dump[name] = { version: db.version, stores: {} };
          for (const storeName of db.objectStoreNames) {
            const store = db.transaction(storeName).objectStore(storeName);
            const indexes = [...store.indexNames].map((index) => {
              const { name, keyPath, unique, multiEntry } = store.index(index);
              return { name, keyPath, unique, multiEntry };
            });
            const [keys, rows] = await Promise.all([
              settle(store.getAllKeys()),
              settle(store.getAll()),
            ]);
            const { keyPath } = store;
            dump[name].stores[storeName] = {
              keyPath,
              indexes,
              ...(keyPath === null && { keys }),
              rows: await plain(rows),
            };
          }
          db.close();
        }
        return JSON.stringify(dump);
      },
      [names, KEY],
    )
    .then(JSON.parse);
}

export function loadDatabases(page, dump) {
  return page.evaluate(async (text) => {
    const key = await crypto.subtle.importKey(
      'raw',
      Uint8Array.fromBase64(/"\$":"key","bytes":"(.*?)"/.exec(text)[1]),
      'AES-GCM',
      false,
      ['encrypt', 'decrypt'],
    );
    const databases = JSON.parse(text, (_, value) => {
      if (!value?.$) return value;
      const bytes = Uint8Array.fromBase64(value.bytes);
      return { key, bytes, buffer: bytes.buffer, blob: new Blob([bytes], { type: value.type }) }[
        value.$
      ];
    });
    for (const [name, { version, stores }] of Object.entries(databases)) {
      const opening = indexedDB.open(name, version);
      opening.onupgradeneeded = () => {
        for (const [storeName, { keyPath, indexes, keys, rows }] of Object.entries(stores)) {
          const store = opening.result.createObjectStore(storeName, { keyPath });
          for (const index of indexes) store.createIndex(index.name, index.keyPath, index);
          for (const [at, row] of rows.entries()) store.add(row, keys?.[at]);
        }
      };
      await new Promise((onsuccess, onerror) => Object.assign(opening, { onsuccess, onerror }));
      opening.result.close();
    }
  }, JSON.stringify(dump));
}
