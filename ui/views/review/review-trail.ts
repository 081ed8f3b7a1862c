import type { JsonObject } from '../../../src/core/model/json.ts';

/** The bills that a sitting has come to, in that order, and which of them is shown. */
export interface Trail {
  ids: string[];
  /** One past the last id, where the trail has run out. */
  position: number;
  /** Oldest first. The archive's list of waiting bills lags a moment behind these. */
  decisions: Decision[];
}

export interface Decision {
  id: string;
  /** What was done, in a sentence. */
  text: string;
  /** What a document that is no bill could be kept as. */
  paper?: JsonObject;
  /** Once it has been kept so, taking this back would make it both. */
  isFinal?: boolean;
}

export function startTrail(id?: string): Trail {
  return { ids: id ? [id] : [], position: 0, decisions: [] };
}

/** Of the bills that the archive says are waiting: those still to come, and those passed over. */
export function remaining(trail: Trail, waiting: string[]): { ahead: string[]; skipped: string[] } {
  const seen = new Set(trail.ids);
  const decided = new Set(trail.decisions.map(({ id }) => id));
  const open = waiting.filter((id) => !decided.has(id));
  return { ahead: open.filter((id) => !seen.has(id)), skipped: open.filter((id) => seen.has(id)) };
}

/** Takes up the next waiting bill, if the trail has run out. */
export function extended(trail: Trail, waiting: string[]): Trail {
  const [next] = trail.position < trail.ids.length ? [] : remaining(trail, waiting).ahead;
  return next ? { ...trail, ids: [...trail.ids, next] } : trail;
}

export function moved(trail: Trail, step: 1 | -1): Trail {
  return { ...trail, position: Math.min(Math.max(trail.position + step, 0), trail.ids.length) };
}

/** Moves on to the next bill that has no decision. */
export function decided(trail: Trail, decision: Decision): Trail {
  const decisions = [...trail.decisions.filter(({ id }) => id !== decision.id), decision];
  const from = trail.ids.indexOf(decision.id);
  const next = trail.ids.findIndex(
    (id, index) => index > from && !decisions.some((one) => one.id === id),
  );
  return { ...trail, decisions, position: next < 0 ? trail.ids.length : next };
}

/** Says that a decision can no longer be taken back, and why. */
export function finalised(trail: Trail, id: string, text: string): Trail {
  const decisions = trail.decisions.map((one) =>
    one.id === id ? { id, text, isFinal: true } : one,
  );
  return { ...trail, decisions };
}

/** Goes back to a bill whose decision has been taken back. */
export function undone(trail: Trail, id: string): Trail {
  const ids = trail.ids.includes(id) ? trail.ids : trail.ids.toSpliced(trail.position, 0, id);
  const decisions = trail.decisions.filter((one) => one.id !== id);
  return { ids, position: ids.indexOf(id), decisions };
}
