// Firefox has the person agree to the kinds of data that leave the browser. Chromium has no such prompt.

import browser from 'webextension-polyfill';
import { problem } from '../../core/model/notices.ts';
import { originPattern } from '../../core/protocol/server-address.ts';

function consent(): browser.Permissions.Permissions | undefined {
  const { gecko } = browser.runtime.getManifest().browser_specific_settings ?? {};
  const kinds = gecko?.data_collection_permissions?.optional;
  return kinds && { data_collection: kinds };
}

/** Asks for all that sending to a server needs. Firefox asks only straight from a click. */
export async function requestSending(origin: string): Promise<void> {
  if (!(await browser.permissions.request({ origins: [originPattern(origin)], ...consent() })))
    throw problem('sending_not_allowed', { site: new URL(origin).host });
}

/** False until the person has agreed to every kind, and once they have withdrawn any. */
export async function hasDataConsent(): Promise<boolean> {
  const needed = consent();
  return !needed || browser.permissions.contains(needed);
}
