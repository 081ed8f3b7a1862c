import type { JsonObject } from '../../core/model/json.ts';
import {
  type Database,
  inTransaction,
  readSetting,
  type SealedSecret,
  writeSetting,
} from './database.ts';

/** One AES key for this browser. It cannot be exported, so no script can carry it off. */
async function secretKey(db: Database): Promise<CryptoKey> {
  const held = await readSetting(db, 'secretKey');
  if (held) return held;
  const fresh = await crypto.subtle.generateKey({ name: 'AES-GCM', length: 256 }, false, [
    'encrypt',
    'decrypt',
  ]);
  return inTransaction(db, 'rw', ['settings'], async (stores) => {
    const madeMeanwhile = await readSetting(stores, 'secretKey');
    if (!madeMeanwhile) await writeSetting(stores, 'secretKey', fresh);
    return madeMeanwhile ?? fresh;
  });
}

/** The account is bound into the seal, so that one account's secret cannot stand for another's. */
function algorithm(source: string, iv: Uint8Array<ArrayBuffer>): AesGcmParams {
  return { name: 'AES-GCM', iv, additionalData: new TextEncoder().encode(source) };
}

/** Ready for the `secrets` store. `source` names whom the credentials are for. */
export async function encryptCredentials(
  db: Database,
  source: string,
  credentials: JsonObject,
): Promise<SealedSecret> {
  const iv = crypto.getRandomValues(new Uint8Array(12));
  const plain = new TextEncoder().encode(JSON.stringify(credentials));
  const ciphertext = await crypto.subtle.encrypt(algorithm(source, iv), await secretKey(db), plain);
  return { source, iv, ciphertext };
}

/** Stores credentials if the person has opted in for this account, and says whether it did. */
export async function storeCredentials(
  db: Database,
  source: string,
  credentials: JsonObject,
): Promise<boolean> {
  if (!(await db.accounts.get(source))?.remembersCredentials) return false;
  const sealed = await encryptCredentials(db, source, credentials);
  return inTransaction(db, 'rw', ['accounts', 'secrets'], async (stores) => {
    const stillWanted = Boolean((await stores.accounts.get(source))?.remembersCredentials);
    if (stillWanted) await stores.secrets.put(sealed);
    return stillWanted;
  });
}

export async function loadCredentials(db: Database, source: string): Promise<JsonObject | null> {
  const sealed = await db.secrets.get(source);
  if (!sealed) return null;
  const key = await secretKey(db);
  const plain = await crypto.subtle.decrypt(algorithm(source, sealed.iv), key, sealed.ciphertext);
  return JSON.parse(new TextDecoder().decode(plain)) as JsonObject;
}

/** Opting out deletes what was stored. */
export function setRemembersCredentials(
  db: Database,
  source: string,
  remember: boolean,
): Promise<void> {
  return inTransaction(db, 'rw', ['accounts', 'secrets'], async (stores) => {
    await stores.accounts.update(source, { remembersCredentials: remember });
    if (!remember) await stores.secrets.delete(source);
  });
}
