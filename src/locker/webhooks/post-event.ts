import { createHmac } from 'node:crypto';
import { lookup } from 'node:dns';
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { LookupFunction } from 'node:net';
import { ApiError } from '../errors/api-error.ts';
import { isPublicAddress, mayBePublic } from '../policy/public-addresses.ts';

export const POST_TIME_LIMIT = 10_000;
const MAX_URL = 2000;

/** Refuses, with `status`, an address that cannot be a webhook's. */
export function webhookUrl(text: string, status: number): URL {
  const url = text.length <= MAX_URL && URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return url;
  throw new ApiError(
    status,
    'Give a whole http or https address, without a user name or password.',
  );
}

/** Checked as the connection is made, so that a name cannot lead elsewhere after it was allowed. */
const lookUpPublic: LookupFunction = (hostname, options, done) => {
  lookup(hostname, options, (error, found, family) => {
    const addresses = error
      ? []
      : [found].flat().map((one) => (typeof one === 'string' ? one : one.address));
    done(addresses.every(isPublicAddress) ? error : privateAddress(), found, family);
  });
};

function privateAddress(): Error {
  return new Error('its address is on a private network');
}

export interface Post {
  url: string;
  secret: string;
  /** The same each time that one event is sent. */
  id: string;
  body: string;
  mayBePrivate: boolean;
  signal: AbortSignal;
}

/** Signed as Standard Webhooks has it. Rejects unless the reply is a 2xx: no redirect is followed. */
export function postEvent({ url, secret, id, body, mayBePrivate, signal }: Post): Promise<void> {
  const target = new URL(url);
  if (!mayBePrivate && !mayBePublic(target)) return Promise.reject(privateAddress());
  const timestamp = Math.floor(Date.now() / 1000);
  const key = Buffer.from(secret.replace('whsec_', ''), 'base64');
  const signature = createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64');
  const headers = {
    'content-type': 'application/json',
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    'webhook-signature': `v1,${signature}`,
  };
  // Without a shared connection, which may have been opened under another allowance.
  const options = {
    method: 'POST',
    headers,
    signal,
    agent: false,
    ...(!mayBePrivate && { lookup: lookUpPublic }),
  };
  return new Promise((resolve, reject) => {
    const request = (target.protocol === 'https:' ? httpsRequest : httpRequest)(
      target,
      options,
      (response) => {
        const status = response.statusCode ?? 0;
        if (status >= 200 && status < 300) resolve();
        else reject(new Error(`it answered ${status}`));
        response.destroy();
      },
    );
    const timer = setTimeout(
      () => request.destroy(new Error('it did not answer in time')),
      POST_TIME_LIMIT,
    );
    request.on('error', reject).on('close', () => clearTimeout(timer));
    request.end(body);
  });
}
