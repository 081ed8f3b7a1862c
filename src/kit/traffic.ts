/** The requests that the page in the run's tab makes of its own host. */
export interface Traffic {
  isWaiting: boolean;
  /** The status of one that was refused since the last query. */
  refusal?: number;
}

/** Lists answer with these for the page after their last. */
const PAST_THE_END = [400, 404, 410, 416];

export function isRefusal(status: number): boolean {
  return status >= 400 && !PAST_THE_END.includes(status);
}
