import { problem } from '../../core/model/notices.ts';
import { type Channel, ChannelClosed, openChannel, type Port } from '../../messaging/channel.ts';
import { isIdempotent } from './idempotent-calls.ts';
import type { PagesApi } from './pages-api.ts';

const MAX_TRIES = 3;

/**
 * The service worker, as a page calls it. The browser may stop it at any moment, which closes the
 * port, and a new port wakes it. An idempotent call is then sent again. Any other is sent once.
 */
export function pagesApiClient(openPort: () => Port): PagesApi {
  let channel: Channel<PagesApi> | undefined;

  function send(name: keyof PagesApi, args: unknown[]): Promise<unknown> {
    if (!channel?.isOpen()) channel = openChannel<PagesApi>(openPort());
    return Reflect.apply(channel.remote[name], undefined, args);
  }

  async function sendWithRetries(name: keyof PagesApi, args: unknown[]): Promise<unknown> {
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      try {
        return await send(name, args);
      } catch (error) {
        if (!(error instanceof ChannelClosed)) throw error;
      }
    }
    throw problem('background_stopped', {});
  }

  async function sendOnce(name: keyof PagesApi, args: unknown[]): Promise<unknown> {
    // A page hears late that its port has closed. The ping finds that out while nothing is at stake.
    await sendWithRetries('ping', []);
    try {
      return await send(name, args);
    } catch (error) {
      throw error instanceof ChannelClosed ? problem('outcome_unknown', {}) : error;
    }
  }

  return new Proxy({} as PagesApi, {
    get:
      (_, name: keyof PagesApi) =>
      (...args: unknown[]) =>
        isIdempotent(name, args) ? sendWithRetries(name, args) : sendOnce(name, args),
  });
}
