import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import type { Grant } from '../access/grant.ts';
import type { Verb } from '../access/scope.ts';
import type { ServiceToken } from '../access/service-tokens.ts';
import type { ServiceRuntime } from '../jobs/service-runtime.ts';
import type { Message } from '../mail/mailer.ts';
import type { Engine } from '../store/engine.ts';
import type { InstanceRow, Tenant } from '../store/schema.ts';
import type { ShareLink } from '../store/share-links.ts';

/**
 * Who may use a route. Each must say, or the server does not start.
 * - `anywhere`: anyone, under any host name.
 * - `anyone`: anyone, at an instance's address. The route checks its own secrets.
 * - `page`: the same, for a person's browser. No other site may read the reply.
 * - `everything`: a token with the scope `*`.
 * - Verbs: a token with one of them on some type. The route then checks the type at hand.
 * - `token`: any app's token, whatever its scope.
 * - `token or code`: that, or a link's share code.
 * - A `DoctypeAccess`, for Cozy's routes: a token or a share code that has it.
 */
export type Access =
  | 'anywhere'
  | 'anyone'
  | 'page'
  | 'everything'
  | 'token'
  | 'token or code'
  | readonly Verb[]
  | DoctypeAccess;

export interface DoctypeAccess {
  /** Any one of several will do. */
  verb: Verb | Verb[];
  /** The route's own `:doctype` unless given. */
  doctype?: string;
  /** Lets in a token that has only some documents. The route then checks the one at hand. */
  isPerDocument?: boolean;
}

declare module 'fastify' {
  interface FastifyContextConfig {
    access?: Access;
    /** The owner's cookie does in place of a token, from the locker's own origin only. */
    takesSession?: boolean;
  }
  interface FastifyRequest {
    /** The instance that the host name leads to, as it was when the request came. */
    instance: InstanceRow;
    tenant: Tenant;
    /** Only where a token is needed. */
    grant: Grant;
    clientId: string;
    /** Where the token is a share code. There is then no client. */
    link?: ShareLink;
    /** Where the token is that of a service's process. */
    serviceToken?: ServiceToken;
  }
}

export type App = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;

export interface LockerContext {
  engine: Engine;
  /** What runs the installed services and konnectors. */
  runtime: ServiceRuntime;
  /** Call after a write, so that its events go out at once. */
  wake(): void;
  /** Fails with a 502 if it cannot be sent. Not inside a transaction, since it can take long. */
  mail(message: Message): Promise<void>;
}
