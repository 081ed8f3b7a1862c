import type { FastifyError, FastifyReply } from 'fastify';
import { english } from '../../core/model/locales.ts';
import { type NoticeCode, Problem } from '../../core/model/notices.ts';
import { ApiError } from '../errors/api-error.ts';
import type { App } from './context.ts';

const STATUSES: Partial<Record<NoticeCode, number>> = {
  invalid_record: 422,
  entry_refused: 422,
  edit_before_record: 422,
  query_bad_parameter: 412,
  bad_selector: 400,
};

const DISK_FULL = ['ENOSPC', 'EDQUOT', 'SQLITE_FULL', '53100'];

/** Any error, as a reply. One that nobody foresaw is a 500 that says nothing of the inside. */
export function toApiError(error: unknown): ApiError {
  if (error instanceof ApiError) return error;
  if (error instanceof Problem) {
    const { code, params } = error.notice;
    // Terms that cannot be parsed are a bad request, as they were in Locker.
    const status = params.name === 'terms' ? 400 : (STATUSES[code] ?? 500);
    return new ApiError(status, english.explain(error.notice));
  }
  const { validation, validationContext, statusCode = 500, message, code } = error as FastifyError;
  const [fault] = validation ?? [];
  if (fault) {
    const place = fault.instancePath.slice(1).replaceAll('/', '.') || validationContext;
    const status = { body: 422, params: 404, querystring: 412, headers: 412 }[
      validationContext ?? 'body'
    ];
    return new ApiError(status, `${place}: ${fault.message}`);
  }
  if (DISK_FULL.includes(code))
    return new ApiError(507, 'The locker’s disk is full. Nothing of this request was stored.');
  if (code === 'ECONNRESET' && message === 'aborted')
    return new ApiError(400, 'The request was cut short.');
  if (statusCode < 500) return new ApiError(statusCode, message);
  return new ApiError(500, 'The locker failed. Its log says why.');
}

/** Closing on a body that is still coming would lose the reply, and a proxy would say 502. */
export function discardBody(reply: FastifyReply): void {
  const { raw } = reply.request;
  if (!raw.complete) reply.header('connection', 'keep-alive');
  raw.resume();
}

/** Has a group of routes answer each error with the body that `shape` gives. */
export function replyToErrors(
  app: App,
  shape: (failure: ApiError) => object,
  recast = (failure: ApiError): ApiError => failure,
): void {
  app.setErrorHandler((error, _, reply) => {
    const failure = recast(toApiError(error));
    discardBody(reply);
    return reply
      .status(failure.status)
      .headers(failure.headers)
      .type('application/json')
      .send(shape(failure));
  });
}
