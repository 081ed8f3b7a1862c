import { hash } from 'node:crypto';
import * as z from 'zod';
import type { Json, JsonObject } from '../../core/model/json.ts';
import { readOperatorSettings, readSharedSettings } from '../store/operator-settings.ts';
import type { Tenant } from '../store/schema.ts';

/** For each flag, its values and the share of a context's instances that gets each. */
export const ratiosSchema = z.record(
  z.string(),
  z.array(z.strictObject({ ratio: z.number().min(0).max(1), value: z.json() })).refine(
    // Such as 0.1 + 0.2 + 0.7 can come to a hair more than 1.
    (shares) => shares.reduce((sum, { ratio }) => sum + ratio, 0) < 1 + 1e-9,
    'the ratios add up to more than 1',
  ),
);

export interface Flags {
  values: JsonObject;
  /** As each was set, under Cozy's names, the strongest first. */
  sources: Record<'instance' | 'manager' | 'config' | 'context' | 'default', JsonObject>;
}

/** An instance always draws the same lot for a flag, so raising a ratio takes it from no one. */
function flagsByRatio(host: string, ratios: JsonObject): JsonObject {
  const entries = Object.entries(ratiosSchema.parse(ratios)).flatMap(([name, shares]) => {
    let lot = hash('sha256', `${host} ${name}`, 'buffer').readUInt32BE() / 2 ** 32;
    for (const { ratio, value } of shares) {
      lot -= ratio;
      if (lot < 0) return [[name, value as Json]];
    }
    return [];
  });
  return Object.fromEntries(entries);
}

/** Each flag has the whole value of the strongest source that names it. */
export async function flagsOf(tenant: Tenant, host: string): Promise<Flags> {
  const { db } = tenant;
  const { context, flags, flagSets } = await readOperatorSettings(tenant);
  let ofSets: JsonObject = {};
  for (const name of flagSets)
    ofSets = { ...ofSets, ...(await readSharedSettings(db, `set ${name}`)) };
  const config = ((await readSharedSettings(db, `context ${context}`)).features ??
    {}) as JsonObject;
  const ratios = await readSharedSettings(db, `ratios ${context}`);
  const defaults = await readSharedSettings(db, 'defaults');
  return {
    values: { ...defaults, ...flagsByRatio(host, ratios), ...config, ...ofSets, ...flags },
    sources: {
      instance: flags,
      manager: flagSets.length > 0 ? { ...ofSets, sets: flagSets } : {},
      config,
      context: ratios,
      default: defaults,
    },
  };
}
