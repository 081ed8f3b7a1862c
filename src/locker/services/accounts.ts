// An account is what a service signs in with. Only a process that runs for it reads its secrets.

import { revisionOf } from '../../core/model/entry.ts';
import { canonicalJson, isPlainObject, type Json, type JsonObject } from '../../core/model/json.ts';
import { randomSecret } from '../access/secrets.ts';
import { ApiError } from '../errors/api-error.ts';
import { dropCredentials, listCredentials, writeCredentials } from '../store/credentials.ts';
import type { CredentialsRow, Tenant } from '../store/schema.ts';
import { listServices, writeService } from '../store/services.ts';
import { dropTrigger, listTriggers } from '../store/triggers.ts';
import type { SecretCipher } from './secret-cipher.ts';

const MAX_ACCOUNTS = 500;
const MAX_LENGTH = 1_000_000;
const LOGINS = ['login', 'identifier', 'email', 'username', 'user', 'accountName'];
/** In `auth` all is secret but who signs in. Beside it, what goes by its name. */
const SECRET = /^(?:oauth|data|twoFACode)$|pass|secret|token|cookie|session|credential|key$/i;

function authOf({ auth }: JsonObject): JsonObject {
  return isPlainObject(auth) ? (auth as JsonObject) : {};
}

function splitSecrets(fields: JsonObject): { shown: JsonObject; secrets: JsonObject } {
  const part = (from: JsonObject, matches: (name: string) => boolean): JsonObject =>
    Object.fromEntries(Object.entries(from).filter(([name]) => matches(name)));
  const isSecret = (name: string): boolean => SECRET.test(name) || name === 'auth';
  const [shown, secrets] = [part(fields, (name) => !isSecret(name)), part(fields, isSecret)];
  if (isPlainObject(fields.auth))
    shown.auth = part(authOf(fields), (name) => LOGINS.includes(name));
  if (isPlainObject(fields.auth))
    secrets.auth = part(authOf(fields), (name) => !LOGINS.includes(name));
  return { shown, secrets };
}

function mergeFields(under: JsonObject, over: JsonObject): JsonObject {
  const hasBoth = isPlainObject(under.auth) && isPlainObject(over.auth);
  return { ...under, ...over, ...(hasBoth && { auth: { ...authOf(under), ...authOf(over) } }) };
}

function cipherContext({ instance, id }: Pick<CredentialsRow, 'instance' | 'id'>): string {
  return `${instance} ${id}`;
}

/** Its fields without its secrets. */
export function publicFields({ fields }: CredentialsRow): JsonObject {
  return JSON.parse(fields) as JsonObject;
}

/** All its fields. Undefined where this locker lacks the key. */
export function decryptFields(cipher: SecretCipher, row: CredentialsRow): JsonObject | undefined {
  const secrets = row.sealed === null ? '{}' : cipher.open(cipherContext(row), row.sealed);
  return secrets === undefined ? undefined : mergeFields(publicFields(row), JSON.parse(secrets));
}

/** What someone who never saw its secrets has written, with those that they left out. */
export function withStoredSecrets(
  cipher: SecretCipher,
  row: CredentialsRow,
  given: JsonObject,
): JsonObject {
  const opened = decryptFields(cipher, row);
  if (opened) return mergeFields(splitSecrets(opened).secrets, given);
  throw new ApiError(
    409,
    'This locker lacks the key to the account’s secrets, so it cannot change it.',
  );
}

export function signInFields(fields: JsonObject | undefined): JsonObject {
  return authOf(fields ?? {});
}

export function loginOf(fields: JsonObject): string | undefined {
  const found = [...LOGINS.map((name) => authOf(fields)[name]), fields.login, fields.name];
  return found.find((value) => typeof value === 'string' && value !== '') as string | undefined;
}

/** The texts that no log may show. A short one in what it keeps for itself would blank ordinary words. */
export function secretTexts(fields: JsonObject, harmless: string[] = []): string[] {
  const texts = (value: Json | undefined): string[] =>
    typeof value === 'object' ? Object.values(value ?? {}).flatMap(texts) : [`${value}`];
  const { auth: _, ...others } = splitSecrets(fields).secrets;
  const typed = Object.entries(authOf(splitSecrets(fields).secrets)).filter(
    ([name]) => !harmless.includes(name),
  );
  return [
    ...texts(typed.map(([, value]) => value ?? null)).filter((text) => text.length >= 3),
    ...texts(others).filter((text) => text.length >= 8),
  ];
}

/** Inside the instance's lock. */
export async function saveAccount(
  tenant: Tenant,
  cipher: SecretCipher,
  existing: { id?: string; rev?: string } | undefined,
  fields: JsonObject,
): Promise<CredentialsRow> {
  const { id = randomSecret(16), rev } = existing ?? {};
  if (canonicalJson(fields).length > MAX_LENGTH)
    throw new ApiError(413, `An account has ${MAX_LENGTH} characters at most.`);
  if (!rev && (await listCredentials(tenant)).length >= MAX_ACCOUNTS)
    throw new ApiError(409, `A locker has ${MAX_ACCOUNTS} accounts at most.`);
  const { shown, secrets } = splitSecrets(fields);
  const [row, text] = [{ instance: tenant.id, id }, JSON.stringify(secrets)];
  const saved = {
    ...row,
    // Not a hash of its fields, against which a password could be guessed.
    rev: revisionOf(rev, 'update', randomSecret()),
    fields: JSON.stringify(shown),
    sealed: /^\{(?:"auth":\{\})?\}$/.test(text) ? null : cipher.seal(cipherContext(row), text),
  };
  await writeCredentials(tenant.db, saved);
  return saved;
}

/** Inside the instance's lock. Its triggers go too, and its services have to be set up again. */
export async function removeAccount(tenant: Tenant, id: string): Promise<void> {
  for (const trigger of await listTriggers(tenant))
    if (trigger.message.account === id) await dropTrigger(tenant, trigger.id);
  for (const service of await listServices(tenant))
    if (service.account === id)
      await writeService(tenant.db, {
        ...service,
        account: undefined,
        revision: service.revision + 1,
      });
  await dropCredentials(tenant, id);
}
