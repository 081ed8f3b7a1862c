import {
  type Fields,
  fieldsOf,
  isProblem,
  type ListPage,
  type Pilot,
  problem,
  siteOf,
} from '../../../kit/index.ts';

/** The longest of Mastodon's periods is 15 minutes. */
const MAX_WAIT = 16 * 60_000;
/** The person's own tab draws on the same allowance. */
const SHARE_LEFT_UNUSED = 0.03;

/** The instance's API, under the web app's own token. */
export class MastodonApi {
  readonly #pilot: Pilot;
  readonly #token: string;
  #notBefore = 0;

  constructor(pilot: Pilot, token: string) {
    pilot.conceal(token);
    this.#pilot = pilot;
    this.#token = token;
  }

  async get(path: string): Promise<{ json: unknown; next?: string }> {
    const site = siteOf(this.#pilot.home);
    const wait = this.#notBefore - Date.now();
    if (wait > MAX_WAIT) throw problem('rate_limited', { site });
    if (wait > 0) {
      this.#pilot.log('info', `Waiting ${Math.ceil(wait / 1000)} s for the rate limit of ${site}`);
      await this.#pilot.sleep(wait);
    }
    const { text, headers } = await this.#pilot
      .fetchResponse(path, { headers: { authorization: `Bearer ${this.#token}` } })
      .catch((error: unknown) => {
        throw isProblem(error, 'asked_to_sign_in') ? problem('signed_out', { site }) : error;
      });
    this.#notBefore = Date.now() + pauseAfter(headers);
    try {
      return { json: JSON.parse(text), next: nextPath(path, headers.link) };
    } catch {
      throw problem('unreadable', { what: 'JSON' });
    }
  }

  async list(path: string): Promise<ListPage<Fields>> {
    const { json, next } = await this.get(path);
    if (!Array.isArray(json)) throw problem('unreadable', { what: 'list' });
    // A full last page still links to an empty one.
    const ended = json.length === 0 && !next;
    return { items: json.map(fieldsOf), next, empty: ended, ended };
  }
}

/** Only the link's query is used, so that no link can lead the token elsewhere. */
export function nextPath(path: string, link = ''): string | undefined {
  const query = /<[^<>?]*(\?[^<>]*)>\s*;\s*rel="?next\b/.exec(link)?.[1];
  return query && `${path.split('?')[0]}${query}`;
}

/** Measured by the server's clock, as the person's may be wrong. */
export function pauseAfter(headers: Record<string, string>): number {
  const reserve = Number(headers['x-ratelimit-limit'] ?? 0) * SHARE_LEFT_UNUSED;
  const isSpent = Number(headers['x-ratelimit-remaining']) <= reserve;
  const now = Date.parse(headers.date ?? '') || Date.now();
  const left = Date.parse(headers['x-ratelimit-reset'] ?? '') - now;
  return isSpent && left > 0 ? left : 0;
}
