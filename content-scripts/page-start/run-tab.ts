/** Set on each window that `page-start/main.ts` has prepared. */
export const RUN_TAB = Symbol.for('garner:run');

/** Whether the tab's page is a run's. A frame of another origin cannot see it, and is left alone. */
export function isInRunTab(): boolean {
  try {
    return RUN_TAB in (top ?? window);
  } catch {
    return false;
  }
}
