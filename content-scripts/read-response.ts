import { asksForCode, asksForPerson, isSignInAddress } from '../src/kit/challenges.ts';
import type { Page } from '../src/kit/page.ts';
import { callPageMethod, type PageModule } from '../src/kit/page-methods.ts';
import { decodeText } from '../src/messaging/http.ts';
import type { HttpResponse, SessionRequest, SessionResult } from '../src/messaging/worker-api.ts';

const LOOKS_LIKE_HTML = /^\s*<(?:!doctype html|html|head|body|form|!--)/i;

/** Reads a response as its request asks, and tells real content from a demand to sign in. */
export async function readResponse(
  request: SessionRequest,
  { status, bytes, url, headers, start }: HttpResponse,
  module: PageModule,
  pageOf: (document: Document, url: string) => Page,
): Promise<SessionResult> {
  const retryAfter = headers['retry-after'] ?? null;
  if (status === 401) return { kind: 'challenge' };

  const { as } = request;
  const failed = status >= 400;
  const isPage = typeof as === 'object' || LOOKS_LIKE_HTML.test(start);
  if (!isPage) {
    if (failed) return { kind: 'status', status, retryAfter };
    return {
      kind: 'ok',
      value: as === 'file' ? bytes : { text: await decodeText(bytes), headers },
    };
  }

  const text = await decodeText(bytes);
  const page = pageOf(new DOMParser().parseFromString(text, 'text/html'), url);
  const signedIn = await page.checkAuthenticated();
  const sentToSignIn = url !== request.url && isSignInAddress(url);
  if (!signedIn && module.isChallenge?.(page)) return { kind: 'challenge' };
  const challenged = !signedIn && (sentToSignIn || asksForPerson(page.document));
  // Error pages often carry a sign-in box in their header; only these statuses mean it.
  const mayChallenge = !failed || ([403, 429, 503].includes(status) && retryAfter === null);
  if (challenged && mayChallenge) return { kind: 'challenge' };
  if (failed) return { kind: 'status', status, retryAfter };
  if (typeof as !== 'object')
    return { kind: 'ok', value: as === 'file' ? bytes : { text, headers } };
  if (!signedIn) return { kind: 'not-signed-in' };

  try {
    return { kind: 'ok', value: await callPageMethod(module, page, as.method, as.args) };
  } catch (error) {
    // A settings page may show a code field too, so it counts only where the content is missing.
    if (asksForCode(page.document)) return { kind: 'challenge' };
    throw error;
  }
}
