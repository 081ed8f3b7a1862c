const CODE_NAME = /otp|2fa|mfa|two.?factor|one.?time|(?:auth|verif\w*|security|sms|email).?code/i;
const SIGN_IN_PATH =
  /log-?[io]n|sign-?[io]n|sso|oauth|connexion|anmeld|iniciar|acced[io]|inloggen|entrar/i;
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
      (all.length === 1 && /^(?:code|pin|tan)$/i.test(field.getAttribute('name') ?? '')),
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
