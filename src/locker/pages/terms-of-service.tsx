import * as z from 'zod';
import { TERMS_PATH } from '../http/terms-of-service.ts';
import { hasOverdueTerms, signTerms, unsignedTerms } from '../store/terms-of-service.ts';
import { Alert, Form, sendCard } from './layout.tsx';
import type { Pages } from './page-router.ts';
import { askToSignIn } from './sign-in.tsx';

export function termsPages({ get, post }: Pages): void {
  get(
    TERMS_PATH,
    'Asks the owner to accept the terms of service',
    z.object({}),
    async (pageRequest) => {
      const { say, locale, request, reply } = pageRequest;
      if (!(await pageRequest.isSignedIn())) return askToSignIn(pageRequest, TERMS_PATH);
      const terms = unsignedTerms(request.instance);
      if (!terms) return reply.redirect('/', 303);
      const { version, url, deadline } = terms;
      const day = new Intl.DateTimeFormat(locale, { dateStyle: 'long', timeZone: 'UTC' });
      return sendCard(
        pageRequest,
        say('page_terms_title'),
        <Form pageRequest={pageRequest} action={TERMS_PATH} values={{ version }} class="fields">
          {hasOverdueTerms(request.instance) ? (
            <Alert text={say('page_terms_overdue')} />
          ) : (
            <p class="muted">{say('page_terms_due', { date: day.format(Date.parse(deadline)) })}</p>
          )}
          <a href={url}>{say('page_terms_read', { version })}</a>
          <button type="submit" class="primary">
            {say('page_terms_accept')}
          </button>
        </Form>,
      );
    },
  );

  post(
    TERMS_PATH,
    'Accepts the terms',
    z.object({ version: z.string() }),
    async (pageRequest, form) => {
      if (!(await pageRequest.isSignedIn())) return askToSignIn(pageRequest, TERMS_PATH);
      await signTerms(pageRequest.request.tenant, form.version);
      // That page leads on, unless newer terms have come meanwhile.
      return pageRequest.reply.redirect(TERMS_PATH, 303);
    },
  );
}
