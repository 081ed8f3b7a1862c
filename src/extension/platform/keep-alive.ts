import browser from 'webextension-polyfill';

/** Chromium stops a service worker that has called no API for 30 seconds, open ports or not. */
export async function withKeepAlive<Result>(work: () => Promise<Result>): Promise<Result> {
  const heartbeat = setInterval(() => void browser.runtime.getPlatformInfo(), 20_000);
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
  }
}
