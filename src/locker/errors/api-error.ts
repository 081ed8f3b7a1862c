import { getSystemErrorMap } from 'node:util';
import type { ErrorCode } from '../../core/protocol/sync-protocol.ts';

/** Something that the locker will not do, with the HTTP status that says why. */
export class ApiError extends Error {
  override name = 'ApiError';
  readonly status: number;
  /** Goes into the reply beside `error`. */
  readonly details: { code?: ErrorCode } & Record<string, unknown>;
  readonly headers: Record<string, string>;

  constructor(
    status: number,
    message: string,
    details: ApiError['details'] = {},
    headers: ApiError['headers'] = {},
  ) {
    super(message);
    this.status = status;
    this.details = details;
    this.headers = headers;
  }
}

/** An error of the system's, with what was being done and without its code and call. */
export function explainSystemError(what: string, error: unknown): unknown {
  const { errno, code, message } = error as NodeJS.ErrnoException;
  const reason = getSystemErrorMap().get(errno ?? 0)?.[1] ?? (message || code);
  return code ? new Error(`Cannot ${what}: ${reason}.`) : error;
}
