import { pbkdf2, scrypt } from 'node:crypto';
import { promisify } from 'node:util';
import { hashSecret, matchesHash, randomSecret } from './secrets.ts';

export const ITERATIONS = 650_000;
const SCRYPT = { N: 2 ** 15, r: 8, p: 1, maxmem: 2 ** 26 };
/** 32 bytes in base 64. */
export const DERIVED_KEY = /^[\w+/]{43}=$/;

/**
 * A Cozy client sends not the passphrase but a key that it derives with `domain` and
 * `iterations`. The locker derives the same from what is typed, and stores a hash of that.
 */
export interface StoredPassphrase {
  domain: string;
  iterations: number;
  salt: string;
  hash: string;
}

const derive = promisify(pbkdf2);

async function deriveKey(typed: string, domain: string, iterations: number): Promise<string> {
  const passphrase = typed.normalize('NFC');
  const master = await derive(passphrase, `me@${domain}`, iterations, 32, 'sha256');
  return (await derive(master, passphrase, 1, 32, 'sha256')).toString('base64');
}

function stretch(key: string, salt: string): Promise<string> {
  return new Promise((resolve, reject) => {
    scrypt(key, salt, 32, SCRYPT, (error, bytes) =>
      error ? reject(error) : resolve(bytes.toString('hex')),
    );
  });
}

export async function hashDerivedKey(
  key: string,
  domain: string,
  iterations: number,
): Promise<StoredPassphrase> {
  const salt = randomSecret(16);
  return { domain, iterations, salt, hash: hashSecret(await stretch(key, salt)) };
}

export async function hashPassphrase(
  typed: string,
  domain: string,
  iterations = ITERATIONS,
): Promise<StoredPassphrase> {
  return hashDerivedKey(await deriveKey(typed, domain, iterations), domain, iterations);
}

/** Takes the passphrase as typed, or the key derived from it. */
export async function verifyPassphrase(given: string, stored: StoredPassphrase): Promise<boolean> {
  const isKey = async (key: string): Promise<boolean> =>
    matchesHash(await stretch(key, stored.salt), stored.hash);
  if (DERIVED_KEY.test(given) && (await isKey(given))) return true;
  return isKey(await deriveKey(given, stored.domain, stored.iterations));
}

/** For the password of a link: a salt and a hash, as one text. */
export async function hashPassword(typed: string, salt = randomSecret(16)): Promise<string> {
  return `${salt} ${await stretch(typed.normalize('NFC'), salt)}`;
}

export async function verifyPassword(typed: string, hashed: string): Promise<boolean> {
  return matchesHash(await hashPassword(typed, hashed.split(' ')[0]), hashSecret(hashed));
}
