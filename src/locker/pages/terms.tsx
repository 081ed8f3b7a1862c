import * as z from 'zod';
import { TERMS_PATH } from '../http/terms.ts';
import { hasOverdueTerms, signTerms, unsignedTerms } from '../store/terms.ts';
import { Alert, Form, sendCard } from './layout.tsx';
import type { Pages } from './pages.ts';
import { askToSignIn } from './sign-in.tsx';

export function termsPages({ get, post }: Pages): void {
  get(TERMS_PATH, 'Asks the owner to accept the terms of service', z.object({}), async (visit) => {
    const { say, locale, request, reply } = visit;
    if (!(await visit.isSignedIn())) return askToSignIn(visit, TERMS_PATH);
    const terms = unsignedTerms(request.instance);
    if (!terms) return reply.redirect('/', 303);
    const { version, url, deadline } = terms;
    const day = new Intl.DateTimeFormat(locale, { dateStyle: 'long', timeZone: 'UTC' });
    return sendCard(
      visit,
      say('page_terms_title'),
      <Form visit={visit} action={TERMS_PATH} values={{ version }} class="fields">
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
  });

  post(TERMS_PATH, 'Accepts the terms', z.object({ version: z.string() }), async (visit, form) => {
    if (!(await visit.isSignedIn())) return askToSignIn(visit, TERMS_PATH);
    await signTerms(visit.request.tenant, form.version);
    // That page leads on, unless newer terms have come meanwhile.
    return visit.reply.redirect(TERMS_PATH, 303);
  });
}
