// Numbers in a bill's title that say which period it is for, and not which bill it is.

/** The weight of such a number, which no label makes up for. */
export const PERIOD = -5;

const ORDINAL = /^\d\d?[a-z]{1,3}$/;
const QUARTER = /^(?:[QTHS][1-4]|[1-4][QT])(?:[ /-]?20\d\d)?$/;
const YEARS = /^(20\d\d)(?:[/-](?:20)?(\d\d))?$/;
const YEARS_BACK = 12;

/** As in "4e kwartaal", "1. Quartal", "Q1 2026" and "Annual bill 2025/26". */
export function namesPeriod(printed: string, after: string): boolean {
  if (ORDINAL.test(printed) || QUARTER.test(printed)) return true;
  if (/^\d\d?$/.test(printed)) return /^(?:\.|\.?°) \p{L}/u.test(after);
  const [, year, next] = YEARS.exec(printed) ?? [];
  const age = new Date().getFullYear() - Number(year);
  return age >= -1 && age <= YEARS_BACK && (!next || Number(next) === (Number(year) + 1) % 100);
}
