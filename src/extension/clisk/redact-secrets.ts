// Bundles handle passwords and tokens freely, and log them. None may reach a record or a run's log.

import { isPlainObject, type Json, type JsonObject } from '../../core/model/json.ts';

const SECRET_NAME =
  /pass(?:word|wd|code|phrase)|pwd|mdp|secret|token|authoriz|cookie|csrf|xsrf|credential|api.?key|jwt/i;
const TOKEN = /\beyJ[\w-]+\.[\w-]+\.[\w-]*|(?<=Bearer )\S+/g;
const NAMED_IN_TEXT = new RegExp(
  String.raw`((?:${SECRET_NAME.source})\w*\\?"? ?[:=] ?\\?"?)[^\s"\\,}]+`,
  'gi',
);
/** Shorter texts, such as "true", would blank half of a log. */
const MIN_SECRET_LENGTH = 4;
const MAX_DEPTH = 32;

/** The texts within a value that stand under a secret's name. */
export function secretsIn(value: Json | undefined, isSecret = false, depth = 0): string[] {
  if (typeof value === 'string')
    return isSecret && value.length >= MIN_SECRET_LENGTH ? [value.replace(/^Bearer /, '')] : [];
  if (value === null || typeof value !== 'object' || depth > MAX_DEPTH) return [];
  return Object.entries(value).flatMap(([name, inner]) =>
    secretsIn(
      inner,
      (isSecret && !/login|user|mail/i.test(name)) || SECRET_NAME.test(name),
      depth + 1,
    ),
  );
}

export function withoutSecretsInText(text: string): string {
  return text.replace(TOKEN, '•••').replace(NAMED_IN_TEXT, '$1•••');
}

/** Without nulls, fields that are named like secrets, and the queries of addresses. Texts are trimmed. */
export function storable(body: JsonObject): JsonObject {
  const clean = (value: Json | undefined, depth: number): Json | undefined => {
    if (typeof value === 'string')
      return value
        .trim()
        .replace(/^((?:https?:\/)?\/\S*?)[?#]\S*$/, '$1')
        .replace(TOKEN, '•••');
    // Whatever is nested deeper is refused when it is saved.
    if (value === null || typeof value !== 'object' || depth > MAX_DEPTH) return value ?? undefined;
    if (!isPlainObject(value))
      return value.map((item) => clean(item, depth + 1)).filter((item) => item !== undefined);
    const fields = Object.entries(value).map(([name, inner]) => [
      name,
      SECRET_NAME.test(name) ? undefined : clean(inner, depth + 1),
    ]);
    return Object.fromEntries(fields.filter(([, inner]) => inner !== undefined));
  };
  return clean(body, 0) as JsonObject;
}
