import { isPlainObject, type Json, type JsonObject } from '../model/json.ts';

/**
 * The parts of a contact's name once the person has typed the whole of it anew. A part that is
 * still there keeps its role, and the other words take the place of what went.
 */
export function renamedParts(name: Json | undefined, fullname: string): Json | undefined {
  if (!isPlainObject(name)) return name;
  const parts: JsonObject = {};
  let rest = ` ${fullname.replaceAll(',', ' ').replace(/\s+/g, ' ').trim()} `;
  for (const role of ['namePrefix', 'nameSuffix', 'familyName', 'givenName', 'additionalName']) {
    const part = name[role];
    if (typeof part !== 'string' || !part || !rest.includes(` ${part} `)) continue;
    parts[role] = part;
    rest = rest.replace(` ${part} `, ' ');
  }
  const words = rest.split(' ').filter(Boolean);
  if (words.length === 0) return parts;
  if (parts.givenName && parts.familyName) {
    const middle = [parts.additionalName ?? [], words].flat().join(' ');
    return { ...parts, additionalName: middle };
  }
  if (parts.givenName) return { ...parts, familyName: words.join(' ') };
  if (!parts.familyName && words.length > 1) parts.familyName = words.pop();
  return { ...parts, givenName: words.join(' ') };
}
