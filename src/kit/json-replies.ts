import { askPage, MAX_REPLY_LENGTH, PAGE_EVENTS } from '../messaging/page-start.ts';

export { MAX_REPLY_LENGTH };

export interface JsonReply {
  url: string;
  text: string;
}

/**
 * For a page method: the JSON that the page has had from its own site since the last call, the
 * oldest first. It needs `hearsTraffic` in the manifest. The text is the page's word, and unparsed.
 */
export function takeJsonReplies(): JsonReply[] {
  const replies: JsonReply[] = [];
  const listener = (event: Event): void => {
    const { detail } = event as CustomEvent<unknown>;
    if (typeof detail !== 'string') return;
    const end = detail.indexOf('\n');
    const url = detail.slice(0, Math.max(0, end));
    if (URL.canParse(url)) replies.push({ url, text: detail.slice(end + 1) });
  };
  addEventListener(PAGE_EVENTS.reply, listener);
  askPage(PAGE_EVENTS.takeReplies);
  removeEventListener(PAGE_EVENTS.reply, listener);
  return replies;
}
