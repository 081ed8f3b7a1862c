// What the migrations of every stored format share. Each format keeps one list, oldest step first.

/** The format that the first release stored. No step leads to it. */
export const FIRST_FORMAT = 1;

/** One step, from format `to - 1` to format `to`. Once released, it never changes. */
export interface Migration<Input, Output = Promise<unknown>> {
  to: number;
  up(input: Input): Output;
}

type Steps = readonly { to: number }[];

/** The format that the steps lead to. Throws if one is missing, repeated or out of order. */
export function latestFormat(migrations: Steps): number {
  return migrations.reduce((format, { to }) => {
    if (to !== format + 1) throw new Error(`A migration to format ${to} cannot follow ${format}.`);
    return to;
  }, FIRST_FORMAT);
}

/** The steps that something in this format still needs. */
export function migrationsFrom<Step extends { to: number }>(
  format: number,
  migrations: readonly Step[],
): Step[] {
  return migrations.filter(({ to }) => to > format);
}

/** A step for a JSON file. It returns the new form, and need not set `format`. */
export type JsonMigration = Migration<Record<string, unknown>, Record<string, unknown>>;

/**
 * A JSON file's content in the latest format. The file itself is never rewritten. Content that
 * names no format is returned as it is, for its schema to refuse.
 */
export function migrateJson(
  content: unknown,
  migrations: readonly JsonMigration[],
  newerFormatError: (version: number) => Error,
): unknown {
  const { format } = Object(content) as { format?: unknown };
  if (typeof format !== 'number') return content;
  if (format > latestFormat(migrations)) throw newerFormatError(format);
  if (!Number.isInteger(format) || format < FIRST_FORMAT) return content;
  return migrationsFrom(format, migrations).reduce(
    (older, { to, up }) => ({ ...up(older), format: to }),
    structuredClone(content) as Record<string, unknown>,
  );
}
