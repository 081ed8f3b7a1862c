import cookie from '@fastify/cookie';
import formbody from '@fastify/formbody';
import icon from '../../../public/icons/garner.svg?raw';
import base from '../../theme/base.css?raw';
import forms from '../../theme/forms.css?raw';
import { ApiError } from '../errors/api-error.ts';
import type { App, LockerContext } from '../http/context.ts';
import { discardBody, toApiError } from '../http/error-replies.ts';
import { PageRequest } from '../http/page-request.ts';
import { consentPages } from './consent.tsx';
import { drivePages } from './drives.tsx';
import { homePages } from './home.tsx';
import { sendCard } from './layout.tsx';
import own from './locker.css?raw';
import type { AddPage } from './page-router.ts';
import { linkPasswordRoute, publicLinkPages } from './public-link.tsx';
import { settingsPages } from './settings.tsx';
import { signInPages } from './sign-in.tsx';
import { termsPages } from './terms-of-service.tsx';
import { twoFactorPages } from './two-factor.tsx';

const ASSETS = {
  '/assets/locker.css': ['text/css; charset=utf-8', [base, forms, own].join('\n')],
  '/assets/garner.svg': ['image/svg+xml', icon],
} as const;

export async function pageRoutes(app: App, context: LockerContext): Promise<void> {
  await app.register(cookie);
  await app.register(formbody);
  const tags = ['Pages'];

  app.setErrorHandler((error, request, reply) => {
    const { status, message, headers } = toApiError(error);
    const pageRequest = new PageRequest(request, reply);
    discardBody(reply);
    // As in Cozy, a page that is asked for wrongly is a bad request.
    reply.status(request.validationError ? 400 : status).headers(headers);
    if (pageRequest.wantsJson) return reply.send({ error: message });
    return sendCard(
      pageRequest,
      pageRequest.say('page_failed_title'),
      <p class="muted">{message}</p>,
    );
  });

  for (const [path, [type, text]] of Object.entries(ASSETS)) {
    app.get(
      path,
      { config: { access: 'anywhere' }, schema: { tags, summary: 'Part of the pages’ looks' } },
      (_, reply) => reply.type(type).header('cache-control', 'max-age=3600').send(text),
    );
  }

  const adder =
    (method: 'GET' | 'POST'): AddPage =>
    (url, summary, schema, handle) => {
      const isForm = method === 'POST';
      const input = isForm
        ? { body: schema, consumes: ['application/x-www-form-urlencoded'] }
        : { querystring: schema };
      app.route({
        method,
        url,
        config: { access: 'page' },
        attachValidation: true,
        schema: { tags, summary, ...input },
        async preValidation(request, reply) {
          const pageRequest = new PageRequest(request, reply);
          if (isForm && !pageRequest.isOwnForm())
            throw new ApiError(403, pageRequest.say('page_stale_form'));
        },
        async handler(request, reply) {
          if (request.validationError) throw request.validationError;
          return handle(
            new PageRequest(request, reply),
            (isForm ? request.body : request.query) as never,
          );
        },
      });
    };
  const pages = { get: adder('GET'), post: adder('POST') };
  signInPages(pages, context);
  for (const add of [twoFactorPages, termsPages, settingsPages, consentPages, homePages])
    add(pages);
  for (const add of [publicLinkPages, drivePages]) add(pages, context.engine);
  linkPasswordRoute(app);
}
