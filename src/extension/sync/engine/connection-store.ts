// Connections live in the archive's own database, so their positions never outlive the log.

import type { Connection } from '../../../core/model/connections.ts';
import type { JsonObject } from '../../../core/model/json.ts';
import { type Database, inTransaction, writeTo } from '../../archive/database.ts';
import { encryptCredentials, loadCredentials } from '../../archive/secrets.ts';
import { allReceipts } from './send-receipts.ts';

const STORES = ['connections', 'secrets', 'syncReceipts'] as const;

/** It is part of the seal, so a secret cannot be opened under another name. */
const secretName = (id: string): string => `${id}://credentials`;

/** Receipts hold for one place, so they outlive only a new connection to the same address. */
export async function storeConnection(
  db: Database,
  connection: Connection,
  secret: JsonObject,
): Promise<void> {
  const { id, address } = connection;
  const sealed = await encryptCredentials(db, secretName(id), secret);
  await inTransaction(db, 'rw', [...STORES], async (stores) => {
    if ((await stores.connections.get(id))?.address !== address)
      await allReceipts(stores, id).delete();
    await Promise.all([stores.connections.put(connection), stores.secrets.put(sealed)]);
  });
}

export function updateConnection(
  db: Database,
  id: string,
  change: Partial<Connection>,
): Promise<void> {
  return inTransaction(db, 'rw', ['connections'], async ({ connections }) => {
    const stored = await connections.get(id);
    if (stored) await connections.put({ ...stored, ...change });
  });
}

export async function removeConnection(db: Database, id: string): Promise<void> {
  await inTransaction(db, 'rw', [...STORES], (stores) =>
    Promise.all([
      stores.connections.delete(id),
      stores.secrets.delete(secretName(id)),
      allReceipts(stores, id).delete(),
    ]),
  );
}

export async function loadSecret(db: Database, id: string): Promise<JsonObject> {
  return (await loadCredentials(db, secretName(id))) ?? {};
}

export async function saveSecret(db: Database, id: string, secret: JsonObject): Promise<void> {
  const sealed = await encryptCredentials(db, secretName(id), secret);
  await writeTo(db, 'secrets', (secrets) => secrets.put(sealed));
}
