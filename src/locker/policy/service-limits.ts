import { LOCKER_ERRORS, type LockerError } from '../../core/model/services.ts';

/** What the operator can set for each service. Sizes are bytes, and times milliseconds. */
export interface Limits {
  /** Of all its processes together. */
  memory: number;
  /** For a run, and for an answer to a request. */
  time: number;
  /** After this long without a request it is stopped. */
  idle: number;
  /** Of its own folder. */
  disk: number;
}

export const DEFAULT_LIMITS: Limits = {
  memory: 512 * 2 ** 20,
  time: 15 * 60_000,
  idle: 5 * 60_000,
  disk: 2 ** 30,
};

export function limitsOf({ limits }: { limits: Partial<Limits> }): Limits {
  return { ...DEFAULT_LIMITS, ...limits };
}

export const MAX_PROCESSES = 32;
export const MAX_THREADS = 256;
export const MAX_FILES = 100_000;
export const MAX_OUTPUT = 16 * 2 ** 20;
export const TMP_BYTES = 256 * 2 ** 20;

/** Why a process or a run ended badly. */
export class RunError extends Error {
  override name = 'RunError';
  readonly code: string;

  constructor(code: LockerError, detail?: string);
  constructor(code: string, message: string, isOwn: true);
  constructor(code: string, detail = '', isOwn = false) {
    super(isOwn ? detail : `${LOCKER_ERRORS[code as LockerError]} ${detail}`.trim());
    this.code = code;
  }
}

/** From a service's own words, which start with a code such as `LOGIN_FAILED.TOO_MANY_ATTEMPTS` if it has one. */
export function reportedError(words: string, message = words): RunError {
  const code = /^(?:Error: )?([A-Z]{2,30}(?:[_.][A-Z\d]{1,30}){1,8})\b/.exec(words)?.[1];
  return new RunError(code ?? 'UNKNOWN_ERROR', message.slice(0, 1000), true);
}
