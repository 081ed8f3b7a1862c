// Garner keeps a bill's date as a calendar day, and Cozy as an instant.

import { DAY_MS } from '../model/dates.ts';

/** Cozy's apps show an instant in local time, and noon UTC is the same day in most zones. */
export function dayToCozy(day: string): string {
  return /^\d{4}-\d\d-\d\d$/.test(day) ? `${day}T12:00:00.000Z` : day;
}

/**
 * The day as it is written, whatever the machine's zone. Konnectors write a day as its midnight,
 * and the last three whole hours of a day in UTC are Europe's midnights of the next.
 */
export function dayFromCozy(date: string): string {
  if (!/^\d{4}-\d\d-\d\d[T ]/.test(date)) return date;
  const next = /T2[1-3]:00:00(?:\.0+)?Z$/.test(date) && new Date(Date.parse(date) + DAY_MS);
  return (next ? (next.toJSON() ?? '') : date).slice(0, 10);
}
