/** Everything that the extension keeps, in every database and storage area, as one text. */
export async function everythingStored(garner) {
  const { stores, areas } = await garner.own.evaluate(async () => {
    const stores = [];
    for (const { name } of await indexedDB.databases()) {
      const db = await new Promise((resolve) => {
        indexedDB.open(name).onsuccess = ({ target }) => resolve(target.result);
      });
      stores.push(...[...db.objectStoreNames].map((store) => [store, name]));
      db.close();
    }
    const areas = ['local', 'session', 'sync'].map((area) => chrome.storage[area].get());
    return { stores, areas: [...(await Promise.all(areas)), { ...localStorage }] };
  });
  const rows = await Promise.all(stores.map((store) => garner.store(...store)));
  return JSON.stringify([rows, areas]);
}
