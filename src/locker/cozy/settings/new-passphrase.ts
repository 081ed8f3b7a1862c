// A passphrase as an app sends it: typed, or as the key that Cozy's clients derive from it.

import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import { PASSPHRASE_LENGTH } from '../../../core/model/locker-requests.ts';
import {
  DERIVED_KEY,
  hashDerivedKey,
  hashPassphrase,
  ITERATIONS,
  type StoredPassphrase,
  verifyPassphrase,
} from '../../access/passphrase.ts';
import { ApiError } from '../../errors/api-error.ts';
import { requestOrigin } from '../../http/session.ts';
import { passphraseOf } from '../../owner/passphrase.ts';

const ITERATION_RANGE = { least: 10_000, most: 5_000_000 };

export const newPassphrase = z.string().min(PASSPHRASE_LENGTH.least).max(PASSPHRASE_LENGTH.most);
export const hintText = z.string().trim().max(500);
export const vaultKey = z.string().max(10_000).optional();
/** A form gives it as text. Cozy's clients send 0 or nothing for "as before". */
export const iterationCount = z
  .union([z.int(), z.string().regex(/^\d*$/).transform(Number)])
  .refine(
    (count) => count === 0 || (count >= ITERATION_RANGE.least && count <= ITERATION_RANGE.most),
    `expected ${ITERATION_RANGE.least} to ${ITERATION_RANGE.most}`,
  )
  .optional();

/** How a client derives its key. The salt outlives a change of host name, as the hash does. */
export function keyDerivation(request: FastifyRequest): { domain: string; iterations: number } {
  const { domain = new URL(requestOrigin(request)).hostname, iterations = ITERATIONS } =
    passphraseOf(request.instance) ?? {};
  return { domain, iterations };
}

export function hashNewPassphrase(
  request: FastifyRequest,
  given: string,
  iterations?: number,
): Promise<StoredPassphrase> {
  const usual = keyDerivation(request);
  return DERIVED_KEY.test(given)
    ? hashDerivedKey(given, usual.domain, iterations || usual.iterations)
    : hashPassphrase(given, request.instance.host, iterations || ITERATIONS);
}

/** A hint is stored and mailed as it is. */
export async function assertIsOnlyAHint(hint = '', stored?: StoredPassphrase): Promise<void> {
  if (hint && stored && (await verifyPassphrase(hint, stored)))
    throw new ApiError(422, 'hint: it cannot be the passphrase itself');
}
