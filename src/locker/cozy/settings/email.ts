import * as z from 'zod';
import type { App, Services } from '../../http/context.ts';
import { mailAddress } from '../../mail/mailer.ts';
import { proposeAddress, resendLink, withdrawAddress } from '../../owner/email-address.ts';
import { assertPassphrase } from '../../owner/passphrase.ts';
import { whileLocked } from '../../store/instances.ts';
import { done, needs, tags } from './access-and-replies.ts';

export function emailRoutes(app: App, services: Services): void {
  app.post(
    '/settings/email',
    {
      config: needs('POST'),
      schema: {
        tags,
        summary: 'Mails a link that confirms a new address',
        body: z.object({ passphrase: z.string(), email: mailAddress }),
      },
    },
    async (request, reply) => {
      await assertPassphrase(request, request.body.passphrase);
      await proposeAddress(services, request, request.body.email);
      return done(reply);
    },
  );

  app.post(
    '/settings/email/resend',
    { config: needs('POST'), schema: { tags, summary: 'Mails the link again' } },
    async (request, reply) => {
      await resendLink(services, request);
      return done(reply);
    },
  );

  app.delete(
    '/settings/email',
    { config: needs('DELETE'), schema: { tags, summary: 'Cancels a change of address' } },
    async ({ tenant }, reply) => {
      await whileLocked(tenant, withdrawAddress);
      return done(reply);
    },
  );
}
