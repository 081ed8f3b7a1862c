import { isProblem, notice, Problem, problem } from '../../../core/model/notices.ts';
import { isSignInAddress } from '../../../kit/challenges.ts';
import type { ConnectorRequest } from '../../../kit/launcher.ts';
import { assertAllowed, type RunEnvironment } from '../environment/run-environment.ts';
import type { RequestResult, RequestScheduler } from './request-scheduler.ts';

/** The site wants the person. `url` is the page at which it said so. */
export class SignInNeeded extends Problem {
  readonly url: string;

  constructor(site: string, url: string) {
    super(notice('signed_out', { site }));
    this.url = url;
  }
}

/** Turns the result of a run's request into a value, an error or a demand to sign in. */
export class RunRequests {
  readonly #environment: RunEnvironment;
  readonly #scheduler: RequestScheduler;
  #sessionCheck: Promise<boolean> | undefined;

  constructor(environment: RunEnvironment, scheduler: RequestScheduler) {
    this.#environment = environment;
    this.#scheduler = scheduler;
  }

  async send(request: ConnectorRequest): Promise<unknown> {
    const { site, home } = this.#environment;
    const result = await this.#resultOf(request);
    switch (result.kind) {
      case 'ok':
        return result.value;
      case 'status':
        throw problem('http_status', { status: result.status });
      case 'unreachable':
        throw problem('unreachable', { site: new URL(request.url).host });
    }
    // A page can be shown to the person. A file or a form's answer cannot.
    if (result.kind === 'challenge' && typeof request.as === 'object' && request.method !== 'POST')
      throw new SignInNeeded(site, request.url);
    if (await this.#isSignedOut()) throw new SignInNeeded(site, home);
    // Files are often kept on another host, which the error names so that the person can allow it.
    if (
      result.kind === 'left-site' &&
      request.as === 'file' &&
      result.to &&
      !isSignInAddress(result.to)
    )
      assertAllowed(this.#environment, result.to);
    if (result.kind === 'not-signed-in') throw problem('unreadable', { what: 'account page' });
    throw problem(result.kind === 'left-site' ? 'left_site' : 'asked_to_sign_in', {});
  }

  #isSignedOut(): Promise<boolean> {
    this.#sessionCheck ??= this.#resultOf({
      url: this.#environment.home,
      as: { method: 'checkAuthenticated', args: [] },
    })
      .then(({ kind }) => ['challenge', 'not-signed-in', 'left-site'].includes(kind))
      .finally(() => {
        this.#sessionCheck = undefined;
      });
    return this.#sessionCheck;
  }

  async #resultOf(request: ConnectorRequest): Promise<RequestResult> {
    const { site, home } = this.#environment;
    try {
      return await this.#scheduler.send(request);
    } catch (error) {
      // A page that leaves by itself has gone to sign in elsewhere.
      throw isProblem(error, 'left_site') ? new SignInNeeded(site, home) : error;
    }
  }
}
