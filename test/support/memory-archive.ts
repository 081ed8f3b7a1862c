import { IDBFactory, IDBKeyRange } from 'fake-indexeddb';
import fc from 'fast-check';
import { sha256Of, shortDigest } from '../../src/core/model/digest.ts';
import { Problem } from '../../src/core/model/notices.ts';
import { Archive } from '../../src/extension/archive/archive.ts';
import { openDatabase } from '../../src/extension/archive/database.ts';
import { listBetween, readTallies, recordOfMember } from '../../src/extension/archive/lookups.ts';
import { openSearchCache } from '../../src/extension/archive/search-cache.ts';
import { DocumentReading } from '../../src/extension/background/document-reading.ts';
import {
  finishRestore,
  restoreFiles,
  restoreLines,
} from '../../src/extension/background/import-records.ts';
import { matchingApi } from '../../src/extension/background/matching-api.ts';
import { PaymentLinker } from '../../src/extension/background/payment-linker.ts';
import { RecordEditor } from '../../src/extension/background/record-editor.ts';

globalThis.IDBKeyRange = IDBKeyRange;

export const idOf = (name) => shortDigest(name);

/** What a source says of the record that a test calls `name`. `type` is such as `bill/shop`. */
export function said(name, type, body, account = 1) {
  return { id: idOf(name), type, source: `connector://${type.split('/')[1]}/${account}`, body };
}

export const link = (name, body, type = 'link/test') =>
  said(name, type, body && { url: name, ...body });

/** The real archive code on an IndexedDB held in memory. Pass `indexedDB` to open one again. */
export function memoryArchive({ indexedDB = new IDBFactory(), afterCommit } = {}) {
  const db = openDatabase({ indexedDB, IDBKeyRange });
  const archive = new Archive(db, afterCommit);
  const curator = new RecordEditor(archive);
  const linker = new PaymentLinker(archive);
  const recordOf = (name) => recordOfMember(db, idOf(name));
  return {
    db,
    indexedDB,
    archive,
    curator,
    cache: openSearchCache({ indexedDB, IDBKeyRange }),
    recordOf,
    save: (...changes) => archive.commit({ changes }),
    link: () => linker.link(),
    matching: matchingApi(curator, linker),
    /** What the service worker does after a sync. `reader` finds nothing, unless one is given. */
    readWaiting: (reader = { extract: async () => ({ readings: [], pages: [], notices: [] }) }) =>
      new DocumentReading(archive, reader).readWaiting(),
    bodies: async (list) => (await listBetween(db, list).toArray()).map(({ body }) => body),
    logText: async () => (await db.segments.toArray()).map(({ text }) => text).join(''),

    async saveFile(name, content, type = 'file/shop', mime = 'text/plain') {
      const bytes = new Blob([content]);
      const body = { name, mime, size: bytes.size, sha256: await sha256Of(bytes) };
      await archive.commit({
        changes: [said(name, type, body)],
        blobs: [{ sha256: body.sha256, bytes }],
      });
      return `io.cozy.files:${idOf(name)}`;
    },

    /** Does something to the collection records that hold the named members. */
    async curate(names, operation) {
      const records = await Promise.all(names.map(recordOf));
      await curator.apply(
        records.map(({ id }) => id),
        operation,
      );
    },

    state: async () => ({ records: await db.records.toArray(), tallies: await readTallies(db) }),

    restoreTarget: {
      restoreFiles: (files) => restoreFiles(archive, files),
      restoreLines: (lines) => restoreLines(archive, lines),
      finishRestore: (accounts) => finishRestore(archive, accounts),
    },
  };
}

// Few values, so that records often share a key, a day or an amount.
const pick = (...values) => fc.constantFrom(...values);
const day = pick('2025-01-05', '2025-01-20', '2025-02-05');
const some = (item) => fc.uniqueArray(item, { maxLength: 2, selector: JSON.stringify });
const BODIES = {
  bill: fc.record({
    vendor: pick('Volt', 'VOLT', 'Aqua'),
    vendorRef: pick('1', '2', undefined),
    date: day,
    amount: pick(10, 20, null),
  }),
  transaction: fc.record({
    label: pick('CB VOLT', 'AQUA SA'),
    date: day,
    amount: pick(-10, -20),
    vendorId: pick('x', undefined),
    account: pick('A', 'A', undefined),
  }),
  contact: fc.record({
    fullname: pick('A', 'B'),
    email: some(fc.record({ address: pick('a@x.example', 'b@x.example', 'c@x.example') })),
    phone: some(
      fc.record({ number: pick('+33 1 99 00 00 01', '01 99 00 00 01', '01 99 00 00 02') }),
    ),
  }),
  message: fc.record({
    subject: pick('S', 'T'),
    to: fc.constant([]),
    text: pick('one', 'two'),
    messageId: pick('m', 'n', undefined),
    date: pick(null, '2025-01-05T23:30:00-08:00', '2025-01-20T00:10:00Z'),
  }),
};

const nameOf = (type) => fc.nat(3).map((number) => `${type} ${number}`);
const types = pick(...Object.keys(BODIES));

export const arbitraryChange = types.chain((type) =>
  fc
    .tuple(fc.nat(3), fc.option(BODIES[type], { freq: 12 }))
    .map(([number, body]) => said(`${type} ${number}`, `${type}/source${number % 2}`, body)),
);

const operation = types.chain((type) =>
  fc.record({
    names: fc.uniqueArray(nameOf(type), { minLength: 1, maxLength: 2 }),
    do: pick('edit', 'tag', 'untag', 'merge', 'merge', 'split', 'delete', 'restore', 'erase'),
  }),
);

/** Syncs, things that the person does, and passes of the payment linker, in any order. */
export const arbitraryLife = fc.array(
  fc.oneof(
    { arbitrary: fc.array(arbitraryChange, { minLength: 1, maxLength: 6 }), weight: 3 },
    { arbitrary: operation, weight: 3 },
    fc.constant('link'),
  ),
  { minLength: 4, maxLength: 14 },
);

export async function live(steps, opened = memoryArchive()) {
  for (const step of steps) {
    if (step === 'link') await opened.link();
    else if (Array.isArray(step)) await opened.save(...step);
    else if ((await Promise.all(step.names.map(opened.recordOf))).every(Boolean)) {
      const details = { fields: { note: 'mine' }, tag: 't', member: idOf(step.names[0]) };
      await opened.curate(step.names, { do: step.do, ...details }).catch((error) => {
        if (!(error instanceof Problem && error.notice.code === 'cannot_merge')) throw error;
      });
    }
  }
  return opened;
}
