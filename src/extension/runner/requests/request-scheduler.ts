// Every rule for when a run's requests are sent, repeated and given up.

import pLimit, { type LimitFunction } from 'p-limit';
import { notice, problem } from '../../../core/model/notices.ts';
import type { ConnectorRequest } from '../../../kit/launcher.ts';
import { allowsUrl, type Manifest } from '../../../kit/manifest.ts';
import type {
  HttpRequest,
  PageRequestLimits,
  Redirect,
  SessionRequest,
  SessionResult,
} from '../../../messaging/worker-api.ts';
import { abortable, type Clock } from '../../platform/timeouts.ts';
import { assertAllowed, type RunEnvironment } from '../environment/run-environment.ts';
import { followRedirects, type NotFollowed } from './redirects.ts';

const REQUESTS_PER_HOST = 4;
const KONNECTOR_DOWNLOADS = 3;
const TRIES = 3;
const TRIES_WHEN_THROTTLED = 5;
const FIRST_DELAY = 500;
/** A site that asks for a longer pause than this is left for the next run. */
const MAX_PAUSE = 120_000;
/** Long enough for the scheduler to hear of a throttled request and pause the host. */
const PAGE_HOLD = 400;

/** The page starts each request the moment that another ends, without a trip to the scheduler. */
export function pageRequestLimits(manifest: Manifest): PageRequestLimits {
  const concurrency = manifest.concurrency ?? REQUESTS_PER_HOST;
  return { concurrency, holdAfter: [429, 503], holdFor: PAGE_HOLD };
}

/** One hop's result. It is `not-sent` if the page held it back. */
export type HopResult = SessionResult | Redirect | { kind: 'not-sent' };

/** Sends one hop of a request, once, and follows no redirect. */
export interface Transport {
  /** Whether the page makes all of this run's requests, and so can count them itself. */
  isAllInPage(): boolean;
  /** Undefined, with nothing sent, if the page cannot make this request. */
  sendFromPage(request: SessionRequest, hop: HttpRequest): Promise<HopResult | undefined>;
  sendFromBackground(request: SessionRequest, hop: HttpRequest): Promise<HopResult>;
}

/** What all runs share about one host. */
export interface HostState {
  slots: LimitFunction;
  pausedUntil: number;
}

export type RequestResult = SessionResult | NotFollowed;

interface Attempt {
  result: RequestResult;
  /** How long to wait before the next one. */
  delay: number;
  isThrottled: boolean;
}

/** Owns the pace, retries, cancelling and redirects of one run's requests. */
export class RequestScheduler {
  readonly #environment: RunEnvironment;
  readonly #transport: Transport;
  readonly #hosts: Map<string, HostState>;
  readonly #clock: Clock;
  readonly #slots: LimitFunction;
  /** The requests under way in the page, and as many again waiting there. */
  readonly #pageWindow: LimitFunction;

  constructor(
    environment: RunEnvironment,
    transport: Transport,
    hosts: Map<string, HostState>,
    clock: Clock,
  ) {
    this.#environment = environment;
    this.#transport = transport;
    this.#hosts = hosts;
    this.#clock = clock;
    const { concurrency } = pageRequestLimits(environment.manifest);
    this.#slots = pLimit(concurrency);
    this.#pageWindow = pLimit(concurrency * 2);
  }

  /** A konnector's own way of downloading may keep state in the session between its steps. */
  paceForKonnector(hasOwnDownloads: boolean): void {
    this.#slots.concurrency = hasOwnDownloads ? 1 : KONNECTOR_DOWNLOADS;
  }

  /** Runs a connector's own way of downloading at the same pace. It is never repeated. */
  schedule<Result>(host: string, send: () => Promise<Result>): Promise<Result> {
    const { slots } = this.#stateOf(host);
    return this.#cancellable(this.#slots(() => slots(() => this.#afterPause(host, send))));
  }

  /** Sends a request to allowed hosts only, and repeats it where that may help. */
  async send(request: ConnectorRequest): Promise<RequestResult> {
    const { reporter, signal } = this.#environment;
    assertAllowed(this.#environment, request.url);
    const { host } = new URL(request.url);
    for (let tries = 1; ; tries++) {
      const backOff = FIRST_DELAY * 2 ** (tries - 1);
      const { result, delay, isThrottled } = await this.#attempt(request, host, backOff);
      if (isThrottled) {
        if (tries >= TRIES_WHEN_THROTTLED || delay > MAX_PAUSE)
          throw problem('rate_limited', { site: host });
        reporter.step(notice('backing_off', { site: host, seconds: Math.ceil(delay / 1000) }));
        continue;
      }
      const isTransient =
        result.kind === 'unreachable' || (result.kind === 'status' && result.status >= 500);
      if (!isTransient || tries >= TRIES || request.method === 'POST') return result;
      await this.#clock.sleep(Math.min(delay, MAX_PAUSE), signal);
    }
  }

  /** A request keeps its slot through all its hops, so that a signed address has no time to expire. */
  #attempt(
    { mayFollow, ...request }: ConnectorRequest,
    host: string,
    backOff: number,
  ): Promise<Attempt> {
    const isInWindow = this.#transport.isAllInPage();
    const { as: _, ...first } = request;
    const attempt = async (): Promise<Attempt> => {
      const result = await followRedirects(
        first,
        (hop) => this.#sendHop(request, hop, host, isInWindow),
        (url) => this.#mayFollow(url, mayFollow),
      );
      if (result.kind !== 'status') return { result, delay: backOff, isThrottled: false };
      const asked = retryDelay(result.retryAfter, this.#clock.now());
      const isThrottled = result.status === 429 || (result.status === 503 && asked !== undefined);
      const delay = Math.max(backOff, asked ?? 0);
      // Before the slot is given up, so that no queued request slips through.
      if (isThrottled) this.#pause(host, delay);
      return { result, delay, isThrottled };
    };
    return isInWindow ? this.#cancellable(this.#pageWindow(attempt)) : this.schedule(host, attempt);
  }

  async #sendHop(
    request: SessionRequest,
    hop: HttpRequest,
    host: string,
    isInWindow: boolean,
  ): Promise<SessionResult | Redirect> {
    const transport = this.#transport;
    const fromBackground = (): Promise<HopResult> => transport.sendFromBackground(request, hop);
    for (;;) {
      const result =
        (await this.#afterPause(host, () => transport.sendFromPage(request, hop))) ??
        // The page counts only what it sends itself.
        (await (isInWindow ? this.schedule(host, fromBackground) : fromBackground()));
      if (result.kind !== 'not-sent') return result;
      await this.#clock.sleep(FIRST_DELAY, this.#environment.signal);
    }
  }

  /** A connector's own check can narrow the allowed hosts, and never widen them. */
  #mayFollow(url: string, ownCheck: ConnectorRequest['mayFollow']): boolean {
    const { manifest, home } = this.#environment;
    if (!allowsUrl(manifest, home, url)) return false;
    if (ownCheck && !ownCheck(url)) throw problem('unsafe_link', {});
    return true;
  }

  async #afterPause<Result>(host: string, send: () => Promise<Result>): Promise<Result> {
    const { signal } = this.#environment;
    const state = this.#stateOf(host);
    for (;;) {
      signal.throwIfAborted();
      const left = state.pausedUntil - this.#clock.now();
      if (left <= 0) return this.#cancellable(send());
      if (left > MAX_PAUSE) throw problem('rate_limited', { site: host });
      await this.#clock.sleep(left, signal);
    }
  }

  #pause(host: string, milliseconds: number): void {
    const state = this.#stateOf(host);
    state.pausedUntil = Math.max(state.pausedUntil, this.#clock.now() + milliseconds);
  }

  #stateOf(host: string): HostState {
    const state = this.#hosts.get(host) ?? { slots: pLimit(REQUESTS_PER_HOST), pausedUntil: 0 };
    this.#hosts.set(host, state);
    return state;
  }

  #cancellable<Result>(work: Promise<Result>): Promise<Result> {
    return abortable(work, this.#environment.signal);
  }
}

/** `Retry-After` is a number of seconds or an HTTP date. */
export function retryDelay(header: string | null, now: number): number | undefined {
  if (header === null) return undefined;
  const delay = /^\s*[\d.]+\s*$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return Number.isNaN(delay) ? undefined : Math.max(0, delay);
}
