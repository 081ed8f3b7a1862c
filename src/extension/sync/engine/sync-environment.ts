import { httpOriginOf } from '../../../core/model/connections.ts';
import { problem } from '../../../core/model/notices.ts';
import type { Clock } from '../../platform/timeouts.ts';
import { type HttpOptions, httpClient, type SendRequest } from '../http/http-client.ts';

/** All that the engine needs from the browser. */
export interface SyncEnvironment extends Pick<HttpOptions, 'fetch' | 'timeLimit'> {
  clock: Clock;
  /** Whether the person lets data leave the browser at all. */
  hasConsent(): Promise<boolean>;
  /** Asks for `syncAll('due')` at a time, even if the engine is stopped before. One for each `id`. */
  setAlarm(id: string, time: number): void;
  /** Keeps the engine from being stopped while `work` lasts. */
  keepAlive<Result>(work: () => Promise<Result>): Promise<Result>;
}

/**
 * The only way out of the browser for a destination. Consent is asked before every request, even
 * one without a body, since a path can name an account or a file.
 */
export function consentedClient(
  environment: SyncEnvironment,
  address: string,
  options: Pick<HttpOptions, 'signal' | 'timeLimit'> = {},
): SendRequest {
  const origin = httpOriginOf(address);
  if (!origin) return () => Promise.reject(problem('no_permission', { site: address }));
  return httpClient({
    timeLimit: environment.timeLimit,
    ...options,
    origin,
    async fetch(url, init) {
      if (!(await environment.hasConsent()))
        throw problem('sending_not_allowed', { site: new URL(origin).host });
      return environment.fetch(url, init);
    },
  });
}
