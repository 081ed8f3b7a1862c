import { createHmac, hash, randomBytes, timingSafeEqual } from 'node:crypto';

/** Hex, so that it is safe in an address, a header and a command line. */
export function randomSecret(bytes = 32): string {
  return randomBytes(bytes).toString('hex');
}

/** For secrets that the locker made. They cannot be guessed, so a fast hash is enough. */
export function hashSecret(secret: string): string {
  return hash('sha256', secret);
}

export function matchesHash(secret: string, stored: string): boolean {
  return timingSafeEqual(
    hash('sha256', hashSecret(secret), 'buffer'),
    hash('sha256', stored, 'buffer'),
  );
}

/** Cozy gives a client its secret again on request. Deriving it does that without storing it. */
export function deriveClientSecret(registrationToken: string, salt: string): string {
  return createHmac('sha256', registrationToken).update(salt).digest('hex');
}
