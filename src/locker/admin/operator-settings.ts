// What whoever runs the server decides for owners: flags, limits, contexts and terms.

import * as z from 'zod';
import {
  applyPatch,
  canonicalJson,
  isPlainObject,
  type JsonObject,
} from '../../core/model/json.ts';
import { mailAddress } from '../mail/mailer.ts';
import { CLIENT_LIMIT_FLAG } from '../owner/client-limit.ts';
import { setAddress } from '../owner/email-address.ts';
import { ratiosSchema } from '../owner/flags.ts';
import type { Engine } from '../store/engine.ts';
import {
  changeOperatorSettings,
  readOperatorSettings,
  readSharedSettings,
  type SharedName,
  writeSharedSettings,
} from '../store/operator-settings.ts';
import { changeProfile } from '../store/profile.ts';
import type { Tenant } from '../store/schema.ts';
import type { TermsOfService } from '../store/terms-of-service.ts';

export function parseName(typed: string): string {
  if (/^\w[\w.-]{0,63}$/.test(typed)) return typed;
  throw new Error(`“${typed}” is not a name. Use letters, digits, dots, hyphens and underscores.`);
}

export function parseJsonPatch(typed: string): JsonObject {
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

  const current = await readOperatorSettings(locked);
  const settings = {
    context: parseName(change.context ?? current.context),
    flags: applyPatch(current.flags, { [CLIENT_LIMIT_FLAG]: maxClients, ...change.flags }),
    flagSets: (change.flagSets ?? current.flagSets).map(parseName),
    hasBlockingSubscription: change.hasBlockingSubscription ?? current.hasBlockingSubscription,
  };
  if (canonicalJson(settings) !== canonicalJson(current))
    await changeOperatorSettings(locked, settings);
}

const contextSchema = z.looseObject({ features: z.record(z.string(), z.unknown()).optional() });

/** Gives the values as they then are. */
export function changeSharedSettings(
  engine: Engine,
  name: SharedName,
  patch: JsonObject,
): Promise<JsonObject> {
  return engine.db.transaction().execute(async (db) => {
    await engine.lockSchema(db);
    const values = applyPatch(await readSharedSettings(db, name), patch);
    const schema = { context: contextSchema, ratios: ratiosSchema }[name.split(' ')[0] as string];
    const [issue] = schema?.safeParse(values).error?.issues ?? [];
    if (issue) throw new Error(`${issue.path.join('.')}: ${issue.message}`);
    await writeSharedSettings(db, name, values);
    return values;
  });
}

/** `day` begins in UTC. */
export function parseTermsOfService(
  version: string,
  url = '',
  day = '',
): Omit<TermsOfService, 'signed'> {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url))
    throw new Error('Give --url, the web address at which the terms can be read.');
  if (!z.iso.date().safeParse(day).success)
    throw new Error('Give --deadline, a day such as 2027-01-31.');
  return { version: parseName(version), url, deadline: new Date(day).toISOString() };
}
