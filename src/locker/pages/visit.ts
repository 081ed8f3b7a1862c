import { createHmac } from 'node:crypto';
import type { CookieSerializeOptions } from '@fastify/cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isLoopbackHost } from '../../model/hosts.ts';
import { LANGUAGES, type Language } from '../../model/languages.ts';
import { hashOf, matchesHash, randomSecret } from '../access/secrets.ts';
import { isLiveToken, issueToken, LIFETIMES, spendToken } from '../store/tokens.ts';

const [SESSION_COOKIE, CSRF_COOKIE] = ['cozysessid', '_csrf'];

/** A person's request for a page, and its reply. */
export class Visit {
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
  readonly locale: keyof typeof LANGUAGES;
  readonly say: Language['say'];
  #visitor: string | undefined;

  constructor(request: FastifyRequest, reply: FastifyReply) {
    this.request = request;
    this.reply = reply;
    const preferred = /\b(en|fr)\b/.exec(request.headers['accept-language'] ?? '')?.[1];
    this.locale = preferred === 'fr' ? 'fr' : 'en';
    this.say = LANGUAGES[this.locale].say;
    this.#visitor = request.cookies?.[SESSION_COOKIE] || request.cookies?.[CSRF_COOKIE];
  }

  /** Any host but loopback is reached through TLS, which ends at a proxy. */
  get origin(): string {
    const { host, hostname } = new URL(`http://${this.request.headers.host}`);
    return `${isLoopbackHost(hostname) && this.request.protocol === 'http' ? 'http' : 'https'}://${host}`;
  }

  get wantsJson(): boolean {
    return this.request.headers.accept === 'application/json';
  }

  isSignedIn(): Promise<boolean> {
    return isLiveToken(this.request.tenant, 'session', this.request.cookies[SESSION_COOKIE]);
  }

  async signIn(): Promise<void> {
    const secret = await issueToken(this.request.tenant, 'session');
    this.reply.setCookie(SESSION_COOKIE, secret, {
      ...this.#cookie(),
      maxAge: Number(LIFETIMES.session) / 1000,
    });
  }

  async signOut(): Promise<void> {
    await spendToken(this.request.tenant, 'session', this.request.cookies[SESSION_COOKIE] ?? '');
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
    return isFromHere && typeof token === 'string' && matchesHash(token, hashOf(this.csrfToken()));
  }

  #cookie(): CookieSerializeOptions {
    return { path: '/', httpOnly: true, sameSite: 'lax', secure: this.origin.startsWith('https:') };
  }
}
