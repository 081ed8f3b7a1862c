import type { JsonObject } from '../../../core/model/json.ts';
import { notice, problem } from '../../../core/model/notices.ts';
import { IS_SIGNED_IN } from '../../../messaging/worker-api.ts';
import type { Database } from '../../archive/database.ts';
import { loadCredentials, storeCredentials } from '../../archive/secrets.ts';
import { translator } from '../../platform/locale.ts';
import { withTimeout } from '../../platform/timeouts.ts';
import type { RunEnvironment } from '../environment/run-environment.ts';
import type { RunTab } from './run-tab.ts';

/** Time for a page to draw itself, or to pass through single sign-on, before the person is asked. */
const GRACE_PERIOD = 1500;
/** With nobody kept waiting, a slow page gets longer. */
const UNATTENDED_GRACE_PERIOD = 5000;
const SUBMIT_TIMEOUT = 10_000;

/** Gets a run's tab signed in, and looks after credentials for a person who has opted in. */
export class SignIn {
  readonly #db: Database;
  readonly #environment: RunEnvironment;
  readonly #timeout: number;
  /** Whose credentials may be used. Undefined while it could be any of several accounts. */
  #source: string | undefined;
  #isConfirmed = false;
  #unsaved: JsonObject | undefined;
  #triedPassword = false;

  constructor(
    db: Database,
    environment: RunEnvironment,
    timeout: number,
    likelySource: string | undefined,
  ) {
    this.#db = db;
    this.#environment = environment;
    this.#timeout = timeout;
    this.#source = likelySource;
  }

  async ensure(tab: RunTab): Promise<void> {
    const { site, reporter } = this.#environment;
    const deadline = Date.now() + this.#timeout;
    if (await tab.callUntilTrue(IS_SIGNED_IN, [], GRACE_PERIOD)) return;

    const status = (await tab.worker().catch(() => undefined))?.errorStatus;
    if (status) throw problem('http_status', { status });
    this.#isConfirmed = false;
    if ((await this.#tryPassword(tab)) && (await tab.callUntilTrue(IS_SIGNED_IN, [], GRACE_PERIOD)))
      return;

    if (this.#environment.isUnattended) {
      if (await tab.callUntilTrue(IS_SIGNED_IN, [], UNATTENDED_GRACE_PERIOD)) return;
      throw problem('signed_out', { site });
    }
    const asking = notice('waiting_for_person', { site });
    reporter.step(asking);
    await tab.setOverlay({ blocked: false, banner: translator.explain(asking) });
    await tab.show();
    if (!(await tab.callUntilTrue(IS_SIGNED_IN, [], Math.max(0, deadline - Date.now())))) {
      throw problem('signed_out', { site });
    }
    reporter.update({ step: undefined });
    await tab.setOverlay({ banner: undefined });
    await tab.hide();
  }

  /** The site has said who is signed in, so what they typed can be filed under that account. */
  async confirm(source: string): Promise<void> {
    this.#source = source;
    this.#isConfirmed = true;
    const credentials = this.#unsaved;
    this.#unsaved = undefined;
    if (credentials && (await storeCredentials(this.#db, source, credentials))) {
      this.#environment.reporter.log('info', notice('password_saved', {}));
    }
  }

  /** Held until the site has accepted them and said whose they are. */
  onSubmitted(credentials: JsonObject): void {
    this.#conceal(credentials);
    this.#unsaved = credentials;
  }

  async save(credentials: JsonObject): Promise<void> {
    this.onSubmitted(credentials);
    if (this.#isConfirmed && this.#source) await this.confirm(this.#source);
  }

  async load(): Promise<JsonObject | null> {
    const credentials = this.#source ? await loadCredentials(this.#db, this.#source) : null;
    if (credentials) this.#conceal(credentials);
    return credentials;
  }

  #conceal({ login: _, username: __, email: ___, ...secrets }: JsonObject): void {
    for (const secret of Object.values(secrets)) this.#environment.reporter.conceal(secret);
  }

  /** Once a run, so that an outdated password cannot lock the account. */
  async #tryPassword(tab: RunTab): Promise<boolean> {
    const { login, password } = (!this.#triedPassword && (await this.load())) || {};
    if (typeof login !== 'string' || typeof password !== 'string') return false;
    const worker = await tab.worker().catch(() => undefined);
    // The port may close under a call that has submitted the form.
    if (!worker || !(await worker.remote.signIn(login, password).catch(() => true))) return false;
    this.#triedPassword = true;
    this.#environment.reporter.log('info', notice('password_used', {}));
    await withTimeout(SUBMIT_TIMEOUT, worker.closed, this.#environment.signal);
    return true;
  }
}
