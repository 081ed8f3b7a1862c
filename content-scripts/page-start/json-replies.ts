// Runs after `main.ts`, and keeps the JSON that a page of the run's tab gets from its own site,
// until the worker takes it.

import { MAX_REPLY_LENGTH, PAGE_EVENTS } from '../../src/messaging/page-start.ts';
import { copyResponses, type Exchange } from '../copy-responses.ts';
import { listenPermanently } from '../dom-events.ts';
import { RUN_TAB } from './run-tab.ts';

/** Beyond this, the oldest replies go: a page that polls must not fill the memory. */
const MAX_KEPT_LENGTH = 5 * MAX_REPLY_LENGTH;
/** Servers send JSON under each of these. */
const MAY_BE_JSON = /json|text\/(?:plain|html)/i;
const IS_COPYING = Symbol.for('garner:json-replies');

const kept: string[] = [];
let keptLength = 0;

/** An API often has a host of its own. Only what agrees with the rows is used, whoever sent it. */
function isOwnSite(url: string): boolean {
  const domainOf = (address: string): string | undefined =>
    URL.parse(address)?.hostname.split('.').slice(-2).join();
  return domainOf(url) === domainOf(origin);
}

/** Gives up at the first character that JSON cannot begin with, and at the limit. */
async function readJsonText({ body }: Response): Promise<string | undefined> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  for (let text = ''; reader; ) {
    const { value, done } = await reader.read();
    if (done) return text;
    text += value;
    if (text.length > MAX_REPLY_LENGTH || (text === value && /^\s*[^\s[{]/.test(text))) break;
  }
  await reader?.cancel();
}

async function keep(
  { url, status, responseHeaders }: Exchange,
  body: () => Response,
): Promise<void> {
  const type = responseHeaders['content-type'] ?? '';
  if (status !== 200 || !MAY_BE_JSON.test(type) || !isOwnSite(url)) return;
  const text = await readJsonText(body());
  if (!text) return;
  const reply = `${url}\n${text}`;
  kept.push(reply);
  for (keptLength += reply.length; keptLength > MAX_KEPT_LENGTH; )
    keptLength -= kept.shift()?.length ?? 0;
}

if (RUN_TAB in window && !(IS_COPYING in window)) {
  Object.defineProperty(window, IS_COPYING, { value: true });
  copyResponses(keep);
  listenPermanently(top ?? window, PAGE_EVENTS.takeReplies, () => {
    keptLength = 0;
    for (const detail of kept.splice(0))
      top?.dispatchEvent(new CustomEvent(PAGE_EVENTS.reply, { detail }));
  });
}
