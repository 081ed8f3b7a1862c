// Accounts' secrets are encrypted with a key that is not in the database, so that neither a copy
// of that nor a backup gives them away.

import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import { linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { randomSecret } from '../access/secrets.ts';

const KEY_FILE = 'secret-key';
const FORMAT = '1';
const CIPHER = 'aes-256-gcm';

export class SecretCipher {
  readonly #data: string;
  #key: Buffer | undefined;

  constructor(data: string) {
    this.#data = data;
  }

  /** `context` says whose it is, so that it cannot be opened as another's. */
  seal(context: string, text: string): string {
    const key = this.#readKey() ?? this.#createKey();
    const nonce = randomBytes(12);
    const cipher = createCipheriv(CIPHER, key, nonce).setAAD(Buffer.from(context));
    const parts = [
      nonce,
      Buffer.concat([cipher.update(text), cipher.final()]),
      cipher.getAuthTag(),
    ];
    return [FORMAT, ...parts.map((part) => part.toString('base64url'))].join('.');
  }

  /** Undefined if it was sealed with another key. */
  open(context: string, sealed: string): string | undefined {
    const key = this.#readKey();
    const [format, ...parts] = sealed.split('.');
    const [nonce, bytes, tag] = parts.map((part) => Buffer.from(part, 'base64url'));
    if (!key || format !== FORMAT || !nonce || !bytes || !tag) return undefined;
    try {
      const cipher = createDecipheriv(CIPHER, key, nonce, { authTagLength: 16 });
      cipher.setAAD(Buffer.from(context)).setAuthTag(tag);
      return Buffer.concat([cipher.update(bytes), cipher.final()]).toString();
    } catch {
      return undefined;
    }
  }

  #readKey(): Buffer | undefined {
    if (this.#key) return this.#key;
    let text = process.env.GARNER_SECRET_KEY?.trim();
    try {
      text ||= readFileSync(join(this.#data, KEY_FILE), 'utf8').trim();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
      throw error;
    }
    if (text.length < 32)
      throw new Error(
        `GARNER_SECRET_KEY, or the file ${KEY_FILE}, must have 32 characters or more.`,
      );
    this.#key = Buffer.from(hkdfSync('sha256', text, '', 'accounts', 32));
    return this.#key;
  }

  /** Of two processes that make one at once, both end up with the first's. */
  #createKey(): Buffer {
    const [path, part] = [
      join(this.#data, KEY_FILE),
      join(this.#data, `${KEY_FILE}.${randomSecret(4)}`),
    ];
    mkdirSync(this.#data, { recursive: true, mode: 0o700 });
    try {
      writeFileSync(part, `${randomSecret()}\n`, { mode: 0o600, flush: true });
      linkSync(part, path);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    } finally {
      rmSync(part, { force: true });
    }
    return this.#readKey() as Buffer;
  }
}
