// What the script that starts each page of a run's tab shares with the rest of Garner. It lives
// among the page's own scripts, so all that it says is the page's word.

export const PAGE_EVENTS = {
  /** To the page. It is cancelled if the script is there. */
  hello: 'garner:hello',
  /** To the page. It is cancelled if the script came before all of the page's own. */
  cameFirst: 'garner:came-first',
  /** From the page, with a number of milliseconds after which it wants `wake`. */
  sleep: 'garner:sleep',
  wake: 'garner:wake',
  /** To the page. It is cancelled if the page may yet change without being touched. */
  isWatching: 'garner:is-watching',
  /** To the page, which answers with a `reply` for each that is new: its address, a line break, its text. */
  takeReplies: 'garner:take-replies',
  reply: 'garner:reply',
};

/** A longer reply is not kept. */
export const MAX_REPLY_LENGTH = 2_000_000;

/** Whether the script in the page cancels an event. */
export function askPage(name: string): boolean {
  return !dispatchEvent(new Event(name, { cancelable: true }));
}

// A browser can run a script ahead of a site's own by address, but not by tab. So the run's tab is
// marked: first at the end of its address, in the part that no server is sent, and from then on in
// `sessionStorage`, which belongs to one tab. A mark is a time, so that it dies in a copy of the
// tab or of the address.

const STORAGE_KEY = 'garner:run';
const IN_ADDRESS = /#garner-(\d+)$/;
const MARK_LIFETIME = 300_000;

/** From the same page, a mark would only move within it and load nothing. That tab has its mark. */
export function markedAddress(url: string, from = ''): string {
  const isSamePage = url.split('#')[0] === from.split('#')[0];
  return isSamePage || !/^https?:/.test(url) ? url : `${url}#garner-${Date.now()}`;
}

/** Marks the tab for the next documents of this origin. */
export function markTab(): void {
  try {
    sessionStorage.setItem(STORAGE_KEY, `${Date.now()}`);
  } catch {
    // Without storage, the next document is found to be unmarked and is dealt with then.
  }
}

/** Whether this is a run's tab. It takes the mark out of the address before the page can see it. */
export function takeMark(): boolean {
  const isFresh = (time?: string | null): boolean => Date.now() - Number(time) < MARK_LIFETIME;
  const inAddress = IN_ADDRESS.exec(location.href);
  try {
    if (!inAddress) return isFresh(sessionStorage.getItem(STORAGE_KEY));
    history.replaceState(history.state, '', location.href.slice(0, inAddress.index));
  } catch {
    return false;
  }
  if (!isFresh(inAddress[1])) return false;
  markTab();
  return true;
}
