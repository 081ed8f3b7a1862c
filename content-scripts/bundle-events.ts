// How a bundle's worker, in the page's own world, and Garner's relay find each other.

/** The name of the `Server-Timing` entry, and of the `sessionStorage` item, that mark the run's tab. */
export const TAB_MARK = 'garner';

/** The events of one run. `channel` is random, so a page that is not watching cannot guess them. */
export function eventNames(channel: string): Record<'listen' | 'toBundle' | 'fromBundle', string> {
  return {
    listen: `${channel} listen`,
    toBundle: `${channel} in`,
    fromBundle: `${channel} out`,
  };
}
