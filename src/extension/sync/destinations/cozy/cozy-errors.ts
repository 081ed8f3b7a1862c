import * as z from 'zod';
import { type Notice, notice, noticeOf } from '../../../../core/model/notices.ts';
import { HttpError } from '../../http/http-client.ts';

const apiError = z
  .object({
    title: z.string(),
    detail: z.string(),
    links: z.object({ related: z.string() }).partial(),
  })
  .partial();

/** A Cozy has three forms: JSON:API's, a bare list of those when it is blocked, and CouchDB's. */
const errorBodySchema = z
  .union([
    z.array(apiError),
    z.object({ errors: z.array(apiError) }).transform(({ errors }) => errors),
    z
      .object({ error: z.string(), reason: z.string().optional() })
      .transform(({ error, reason }): z.infer<typeof apiError>[] => [{ detail: reason ?? error }]),
  ])
  .catch([]);

export function hasStatus(error: unknown, ...statuses: number[]): error is HttpError {
  return error instanceof HttpError && statuses.includes(error.status);
}

/** For `catch`: undefined where the Cozy has no such thing. */
export function unlessMissing(error: unknown): undefined {
  if (!hasStatus(error, 404)) throw error;
}

/** Any error of the code that is shared with the locker, as it applies to a Cozy. */
export function cozyNotice(error: unknown, origin: string): Notice {
  const site = new URL(origin).host;
  if (error instanceof HttpError) return explain(error);
  const given = noticeOf(error);
  if (given.code === 'not_a_locker') return notice('not_a_cozy', { site });
  return given.code === 'locker_revoked' ? notice('cozy_revoked', {}) : given;
}

function explain({ status, body, isTokenError }: HttpError): Notice {
  const [{ title, detail, links } = {}] = errorBodySchema.parse(body);
  const reason = detail ?? title;
  // It has refused a token that it had just given.
  if (isTokenError) return notice('cozy_revoked', {});
  // Only an overdue payment or unsigned terms are a 402. Any other block is a 503.
  if (status === 402 || (status === 503 && Array.isArray(body))) return notice('cozy_blocked', {});
  if (status === 410 && links?.related) return notice('cozy_moved', { address: links.related });
  // A renamed Cozy redirects, and a browser shows a redirect that it did not follow as status 0.
  if (status === 410 || status < 400) return notice('cozy_elsewhere', {});
  if (status === 413)
    return notice(/quota|full/i.test(reason ?? '') ? 'cozy_full' : 'cozy_too_large', {});
  if (status === 408 || status === 429 || status >= 500) return notice('cozy_busy', { status });
  return notice('cozy_refused', { reason: reason ?? `HTTP ${status}` });
}
