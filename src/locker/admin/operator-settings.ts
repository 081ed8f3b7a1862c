// What whoever runs the server decides for owners: flags, limits, contexts and terms.

import * as z from 'zod';
import { canonicalJson, isPlainObject, type JsonObject, patched } from '../../core/model/json.ts';
import { mailAddress } from '../mail/mailer.ts';
import { CLIENT_LIMIT_FLAG } from '../owner/client-limit.ts';
import { setAddress } from '../owner/email-address.ts';
import { ratiosSchema } from '../owner/flags.ts';
import type { Engine } from '../store/engine.ts';
import {
  changeOperatorSettings,
  readOperatorSettings,
  readShared,
  type SharedName,
  writeShared,
} from '../store/operator-settings.ts';
import { changeProfile } from '../store/profile.ts';
import type { Tenant } from '../store/schema.ts';
import type { TermsOfService } from '../store/terms.ts';

export function plainName(typed: string): string {
  if (/^\w[\w.-]{0,63}$/.test(typed)) return typed;
  throw new Error(`“${typed}” is not a name. Use letters, digits, dots, hyphens and underscores.`);
}

export function jsonPatch(typed: string): JsonObject {
  try {
    const patch: unknown = JSON.parse(typed);
    if (isPlainObject(patch) && canonicalJson(patch)) return patch as JsonObject;
  } catch {
    // The same words serve for what is not JSON and for what is not an object.
  }
  throw new Error('Give a JSON object, such as \'{"a": true, "b": null}\'. Null removes a key.');
}

export interface OwnerChange {
  email?: string;
  /** Null removes it, here and in `maxClients`. */
  movedFrom?: string | null;
  maxClients?: number | null;
  flags?: JsonObject;
  flagSets?: string[];
  context?: string;
  hasBlockingSubscription?: boolean;
  cancelsDeletion?: boolean;
}

/** Inside the instance's lock. */
export async function changeOwner(locked: Tenant, change: OwnerChange): Promise<void> {
  const { email, movedFrom, maxClients, cancelsDeletion } = change;
  if (email !== undefined) {
    if (!mailAddress.safeParse(email).success)
      throw new Error(`“${email}” is not an email address.`);
    await setAddress(locked, email);
  }
  if (movedFrom !== undefined) await changeProfile(locked, { movedFrom: movedFrom ?? undefined });
  if (cancelsDeletion) await changeProfile(locked, { deletionAskedAt: undefined });

  const held = await readOperatorSettings(locked);
  const hosting = {
    context: plainName(change.context ?? held.context),
    flags: patched(held.flags, { [CLIENT_LIMIT_FLAG]: maxClients, ...change.flags }),
    flagSets: (change.flagSets ?? held.flagSets).map(plainName),
    hasBlockingSubscription: change.hasBlockingSubscription ?? held.hasBlockingSubscription,
  };
  if (canonicalJson(hosting) !== canonicalJson(held)) await changeOperatorSettings(locked, hosting);
}

const contextSchema = z.looseObject({ features: z.record(z.string(), z.unknown()).optional() });

/** Gives the values as they then are. */
export function changeShared(
  engine: Engine,
  name: SharedName,
  patch: JsonObject,
): Promise<JsonObject> {
  return engine.db.transaction().execute(async (db) => {
    await engine.lockSchema(db);
    const values = patched(await readShared(db, name), patch);
    const schema = { context: contextSchema, ratios: ratiosSchema }[name.split(' ')[0] as string];
    const [issue] = schema?.safeParse(values).error?.issues ?? [];
    if (issue) throw new Error(`${issue.path.join('.')}: ${issue.message}`);
    await writeShared(db, name, values);
    return values;
  });
}

/** `day` begins in UTC. */
export function termsFrom(version: string, url = '', day = ''): Omit<TermsOfService, 'signed'> {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url))
    throw new Error('Give --url, the web address at which the terms can be read.');
  if (!z.iso.date().safeParse(day).success)
    throw new Error('Give --deadline, a day such as 2027-01-31.');
  return { version: plainName(version), url, deadline: new Date(day).toISOString() };
}
