import pLimit, { type LimitFunction } from 'p-limit';
import { isProblem, notice, Problem, problem } from '../../../core/model/notices.ts';
import { isSignInAddress } from '../../../kit/challenges.ts';
import type { GuardedRequest } from '../../../kit/launcher.ts';
import { allowsUrl, DETECTED_SITE } from '../../../kit/manifest.ts';
import { ChannelClosed } from '../../../messaging/channel.ts';
import { isFailure, transfer } from '../../../messaging/transfer.ts';
import type { Hop, SessionAnswer, SessionRequest } from '../../../messaging/worker-api.ts';
import { sleep } from '../../platform/timeouts.ts';
import { assertAllowed, type RunEnvironment } from '../environment/run-environment.ts';
import type { RunTab, Worker } from '../tab/run-tab.ts';
import { GuardedRequests } from './guarded-requests.ts';
import { HostLimiter, MAX_PAUSE, REQUESTS_PER_HOST, retryDelay } from './host-limiter.ts';
import { exitOf } from './redirects.ts';

const TRIES = 3;
const TRIES_WHEN_THROTTLED = 5;
const FIRST_DELAY = 500;

/** The site wants the person. `url` is the page at which it said so. */
export class SignInNeeded extends Problem {
  readonly url: string;

  constructor(site: string, url: string) {
    super(notice('signed_out', { site }));
    this.url = url;
  }
}

/** A run's requests: only to declared hosts, a few at a time, and repeated where that may help. */
export class RunRequests {
  readonly #environment: RunEnvironment;
  readonly #tab: RunTab;
  readonly #slots: LimitFunction;
  /** Those under way in the page, and as many again waiting there. */
  readonly #handedToPage: LimitFunction;
  /** Those made here in the page's place, which the page does not count. */
  readonly #outsidePage: LimitFunction;
  readonly #guarded: GuardedRequests;
  /** The site's policy keeps its pages from making Garner's requests. */
  #isPageBarred = false;
  #sessionCheck: Promise<boolean> | undefined;

  constructor(environment: RunEnvironment, tab: RunTab) {
    this.#environment = environment;
    this.#tab = tab;
    this.#slots = pLimit(environment.manifest.concurrency ?? REQUESTS_PER_HOST);
    this.#handedToPage = pLimit(this.#slots.concurrency * 2);
    this.#outsidePage = pLimit(this.#slots.concurrency);
    this.#guarded = new GuardedRequests(environment, (request) => this.#hop(request));
  }

  async send(request: GuardedRequest): Promise<unknown> {
    const { site, home } = this.#environment;
    const answer = await this.#persist(request);
    switch (answer.kind) {
      case 'ok':
        return answer.value;
      case 'status':
        throw problem('http_status', { status: answer.status });
      case 'unreachable':
        throw problem('unreachable', { site: new URL(request.url).host });
    }
    // A page can be shown to the person. A file or a form's answer cannot.
    if (
      answer.kind === 'challenge' &&
      typeof request.as === 'object' &&
      request.method !== 'POST'
    ) {
      throw new SignInNeeded(site, request.url);
    }
    if (await this.#isSignedOut()) throw new SignInNeeded(site, home);
    if (answer.kind === 'left-site' && answer.to && !isSignInAddress(answer.to))
      assertAllowed(this.#environment, answer.to);
    if (answer.kind === 'stranger') throw problem('unreadable', { what: 'account page' });
    throw problem(answer.kind === 'left-site' ? 'left_site' : 'asked_to_sign_in', {});
  }

  /** Runs a connector's own way of downloading under the same limits. */
  throughGate<Result>(url: string, request: () => Promise<Result>): Promise<Result> {
    assertAllowed(this.#environment, url);
    return this.#slots(() =>
      HostLimiter.for(new URL(url).host).pass(request, this.#environment.signal),
    );
  }

  /** Where the page makes every request of a run, it is the page that counts them. */
  #inTurn(url: string, send: () => Promise<SessionAnswer>): Promise<SessionAnswer> {
    const isAllInPage = !this.#hasOtherHosts() && this.#tab.ownsDownloads === false;
    if (!isAllInPage) return this.throughGate(url, send);
    return this.#handedToPage(() =>
      HostLimiter.for(new URL(url).host).afterPause(send, this.#environment.signal),
    );
  }

  #hasOtherHosts(): boolean {
    return this.#environment.manifest.hosts.some((host) => host !== DETECTED_SITE);
  }

  #isSignedOut(): Promise<boolean> {
    const { home } = this.#environment;
    this.#sessionCheck ??= this.#persist({
      url: home,
      as: { method: 'checkAuthenticated', args: [] },
    })
      .then(({ kind }) => ['challenge', 'stranger', 'left-site'].includes(kind))
      .finally(() => {
        this.#sessionCheck = undefined;
      });
    return this.#sessionCheck;
  }

  async #persist(request: GuardedRequest): Promise<SessionAnswer> {
    const { reporter, signal } = this.#environment;
    assertAllowed(this.#environment, request.url);
    const { host } = new URL(request.url);

    for (let tries = 1; ; tries++) {
      let delay = FIRST_DELAY * 2 ** (tries - 1);
      let throttled = false;
      const answer = await this.#inTurn(request.url, async () => {
        const answer = await this.#once(request);
        if (answer.kind !== 'status') return answer;
        const asked = retryDelay(answer.retryAfter);
        throttled = answer.status === 429 || (answer.status === 503 && asked !== undefined);
        delay = Math.max(delay, asked ?? 0);
        // Before the slot is given up, so that no queued request slips through.
        if (throttled) HostLimiter.for(host).pause(delay);
        return answer;
      });

      if (answer.kind === 'not-sent') {
        tries--;
        await sleep(FIRST_DELAY, signal);
        continue;
      }
      if (throttled) {
        if (tries >= TRIES_WHEN_THROTTLED || delay > MAX_PAUSE) {
          throw problem('rate_limited', { site: host });
        }
        reporter.step(notice('backing_off', { site: host, seconds: Math.ceil(delay / 1000) }));
        continue;
      }
      const passing =
        answer.kind === 'unreachable' || (answer.kind === 'status' && answer.status >= 500);
      if (!passing || tries >= TRIES || request.method === 'POST') return answer;
      await sleep(Math.min(delay, MAX_PAUSE), signal);
    }
  }

  /** The page makes the request if it can, as that carries the whole session. */
  async #once(request: GuardedRequest): Promise<SessionAnswer> {
    const { manifest, home, site, signal } = this.#environment;
    try {
      if (request.mayFollow) return await this.#guarded.send(request);
      const worker = await this.#tab.worker();
      let outside: SessionRequest = request;
      if (new URL(request.url).origin === worker.origin) {
        const answer = await this.#inPage(worker, request);
        // Step by step, since nothing else here would stop a redirect to another site.
        if (!answer) return await this.#guarded.send({ ...request, mayFollow: () => true });
        if (answer.kind !== 'left-site') return answer;
        // Files are often kept on another host, behind a signed address.
        const url = request.as === 'file' ? await exitOf(request, signal) : undefined;
        if (url !== undefined && !allowsUrl(manifest, home, url)) return { ...answer, to: url };
        if (url !== undefined) outside = { url, as: 'file' };
        else if (!this.#hasOtherHosts()) return answer;
      }
      const fetched = await transfer(outside, { mode: 'cors' });
      if (isFailure(fetched)) return fetched;
      if (!allowsUrl(manifest, home, fetched.url)) return { kind: 'left-site' };
      return await worker.remote.request(request, fetched);
    } catch (error) {
      if (error instanceof ChannelClosed) return { kind: 'unreachable' };
      // A page that leaves by itself has gone to sign in elsewhere.
      throw isProblem(error, 'left_site') ? new SignInNeeded(site, home) : error;
    }
  }

  async #hop(request: Hop): Promise<SessionAnswer> {
    const worker = await this.#tab.worker();
    const answer =
      new URL(request.hop).origin === worker.origin && (await this.#inPage(worker, request));
    if (answer) return answer;
    const fetched = await this.#outsidePage(() => {
      this.#environment.signal.throwIfAborted();
      return transfer({ ...request, url: request.hop }, { mode: 'cors', redirect: 'manual' });
    });
    return isFailure(fetched) ? fetched : worker.remote.request(request, fetched);
  }

  /** Undefined if the page may not make it. */
  async #inPage(worker: Worker, request: SessionRequest): Promise<SessionAnswer | undefined> {
    if (this.#isPageBarred) return undefined;
    const answer = await worker.remote.request(request);
    if (answer.kind !== 'barred') return answer;
    this.#isPageBarred = true;
    return undefined;
  }
}
