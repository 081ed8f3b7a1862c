import { createHmac } from 'node:crypto';
import type { CookieSerializeOptions } from '@fastify/cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { LOCALES, type Locale } from '../../core/model/locales.ts';
import { hashSecret, matchesHash, randomSecret } from '../access/secrets.ts';
import type { SessionRow } from '../store/schema.ts';
import { endSession, openSession, resumeSession, SESSION_LIFETIME } from '../store/sessions.ts';
import { requestOrigin, SESSION_COOKIE } from './session.ts';

const CSRF_COOKIE = '_csrf';

/** A person's request for a page, and its reply. */
export class PageRequest {
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
  readonly locale: keyof typeof LOCALES;
  readonly say: Locale['say'];
  #visitor: string | undefined;

  constructor(request: FastifyRequest, reply: FastifyReply) {
    this.request = request;
    this.reply = reply;
    const preferred = /\b(en|fr)\b/.exec(request.headers['accept-language'] ?? '')?.[1];
    this.locale = preferred === 'fr' ? 'fr' : 'en';
    this.say = LOCALES[this.locale].say;
    this.#visitor = request.cookies?.[SESSION_COOKIE] || request.cookies?.[CSRF_COOKIE];
  }

  get origin(): string {
    return requestOrigin(this.request);
  }

  get wantsJson(): boolean {
    return this.request.headers.accept === 'application/json';
  }

  async isSignedIn(): Promise<boolean> {
    return (await this.#session()) !== undefined;
  }

  async signIn(): Promise<void> {
    const secret = await openSession(this.request.tenant, this.request.headers['user-agent']);
    this.reply.setCookie(SESSION_COOKIE, secret, {
      ...this.#cookie(),
      maxAge: SESSION_LIFETIME / 1000,
    });
  }

  async signOut(): Promise<void> {
    const session = await this.#session();
    if (session) await endSession(this.request.tenant, session.id);
    this.reply.clearCookie(SESSION_COOKIE, this.#cookie());
  }

  /** It lasts until the browser closes. */
  setCookie(name: string, value: string): void {
    this.reply.setCookie(name, value, this.#cookie());
  }

  /** Bound to the session where there is one, so that a cookie planted by a neighbour is no use. */
  csrfToken(): string {
    if (!this.#visitor) {
      this.#visitor = randomSecret();
      this.reply.setCookie(CSRF_COOKIE, this.#visitor, this.#cookie());
    }
    return createHmac('sha256', this.#visitor).update('csrf').digest('hex');
  }

  /** Whether a form was sent from one of the locker's own pages. */
  isOwnForm(): boolean {
    const { origin, host } = this.request.headers;
    const token = (this.request.body as { csrf_token?: unknown } | undefined)?.csrf_token;
    const isFromHere = origin === undefined || origin.replace(/^https?:\/\//, '') === host;
    return (
      isFromHere && typeof token === 'string' && matchesHash(token, hashSecret(this.csrfToken()))
    );
  }

  #session(): Promise<SessionRow | undefined> {
    return resumeSession(this.request.tenant, this.request.cookies[SESSION_COOKIE]);
  }

  #cookie(): CookieSerializeOptions {
    return { path: '/', httpOnly: true, sameSite: 'lax', secure: this.origin.startsWith('https:') };
  }
}
