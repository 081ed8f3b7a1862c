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
