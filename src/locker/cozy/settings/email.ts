import * as z from 'zod';
import type { App, LockerContext } from '../../http/context.ts';
import { mailAddress } from '../../mail/mailer.ts';
import { proposeAddress, resendLink, withdrawAddress } from '../../owner/email-address.ts';
import { assertPassphrase } from '../../owner/passphrase.ts';
import { whileLocked } from '../../store/instances.ts';
import { needs, sendNoContent, tags } from './access-and-replies.ts';

export function emailRoutes(app: App, context: LockerContext): void {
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
      await proposeAddress(context, request, request.body.email);
      return sendNoContent(reply);
    },
  );

  app.post(
    '/settings/email/resend',
    { config: needs('POST'), schema: { tags, summary: 'Mails the link again' } },
    async (request, reply) => {
      await resendLink(context, request);
      return sendNoContent(reply);
    },
  );

  app.delete(
    '/settings/email',
    { config: needs('DELETE'), schema: { tags, summary: 'Cancels a change of address' } },
    async ({ tenant }, reply) => {
      await whileLocked(tenant, withdrawAddress);
      return sendNoContent(reply);
    },
  );
}
