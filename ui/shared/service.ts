import browser from 'webextension-polyfill';
import { PAGES_PORT, type PagesApi } from '../../src/extension/api/pages-api.ts';
import { type Channel, ChannelClosed, openChannel } from '../../src/messaging/channel.ts';

let channel: Channel<PagesApi> | undefined;

function connect(): Channel<PagesApi> {
  const opened = openChannel<PagesApi>(browser.runtime.connect({ name: PAGES_PORT }));
  void opened.closed.then(() => {
    if (channel === opened) channel = undefined;
  });
  return opened;
}

async function call(name: keyof PagesApi, args: unknown[], triesLeft: number): Promise<unknown> {
  channel ??= connect();
  try {
    return await Reflect.apply(channel.remote[name], undefined, args);
  } catch (error) {
    if (!(error instanceof ChannelClosed) || triesLeft === 0) throw error;
    return call(name, args, triesLeft - 1);
  }
}

/** The service worker. If the browser has stopped it, a call wakes it and is made again. */
export const service = new Proxy({} as PagesApi, {
  get:
    (_, name: keyof PagesApi) =>
    (...args: unknown[]) =>
      call(name, args, 2),
});
