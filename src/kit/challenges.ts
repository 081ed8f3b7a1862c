import { PAGE_WORDS } from '../core/languages/index.ts';
import { printedPattern } from '../core/model/word-patterns.ts';

const { signIn } = PAGE_WORDS;
const CODE_NAME = new RegExp(printedPattern(signIn.codeFields), 'i');
const LONE_CODE_NAME = new RegExp(`^${printedPattern(signIn.loneCodeFields)}$`, 'i');
const SIGN_IN_PATH = new RegExp(printedPattern(signIn.paths), 'i');
const CAPTCHA = [
  'iframe[src*="captcha" i]',
  'img[src*="captcha" i]',
  'form[action*="captcha" i]',
  'input[name*="captcha" i]:not([type="hidden"])',
  '.g-recaptcha, .h-captcha, .cf-turnstile, #challenge-form, #challenge-error-text',
].join();

function fields(document: Document): Element[] {
  return [...document.querySelectorAll('input:not([type="hidden"], [type="checkbox"])')];
}

/** The page has a field for a one-time code. */
export function asksForCode(document: Document): boolean {
  const all = fields(document);
  return all.some(
    (field) =>
      field.getAttribute('autocomplete') === 'one-time-code' ||
      CODE_NAME.test(`${field.getAttribute('name')} ${field.id}`) ||
      (all.length === 1 && LONE_CODE_NAME.test(field.getAttribute('name') ?? '')),
  );
}

/** The page wants a password, a code or a captcha. Ask only of a page that is not signed in. */
export function asksForPerson(document: Document): boolean {
  return (
    asksForCode(document) || document.querySelector(`input[type="password"], ${CAPTCHA}`) !== null
  );
}

export function isSignInAddress(url: string): boolean {
  return new URL(url).pathname.split('/').some((part) => part.search(SIGN_IN_PATH) === 0);
}
