import { withChanges } from '../../../src/core/collections/compose.ts';
import { DATA_MAPS } from '../../../src/core/model/data-maps.ts';
import type { JsonObject } from '../../../src/core/model/json.ts';
import type { PrimaryType } from '../../../src/core/model/service-types.ts';
import { say } from '../../components/format.ts';

/** What the archive would refuse of some changes, in plain words, by the field's name. */
export function faultsOf(
  type: PrimaryType,
  body: JsonObject,
  changes: JsonObject,
): Map<string, string> {
  const faults = new Map<string, string>();
  for (const issue of DATA_MAPS[type].schema.safeParse(withChanges(body, changes)).error?.issues ??
    []) {
    const name = String(issue.path[0]);
    if (!Object.hasOwn(changes, name)) continue;
    if (changes[name] === null) faults.set(name, say('edit_needed'));
    else if (issue.code === 'too_big' && issue.origin === 'string')
      faults.set(name, say('edit_too_long', { limit: Number(issue.maximum) }));
    else faults.set(name, say('edit_invalid'));
  }
  return faults;
}
