import type { Page } from '../../../kit/index.ts';
import { BUSINESS_NAME } from './business-orders.ts';
import { HELLO, matchesLabel, SIGN_IN } from './labels.ts';
import { DETAILS_BOX } from './order-details.ts';
import { CARD } from './order-list.ts';
import { PAYMENT_LINK } from './payment-feed.ts';
import { PAYMENT } from './payment-list.ts';

export const CHALLENGE = [
  'form[name="signIn"], #ap_email, #ap_email_login, #ap_password',
  '#auth-mfa-form, #auth-select-device-form, form[action*="/ap/cvf"], .cvf-widget-form',
  'form[action*="validateCaptcha"], #challenge-container, #captcha-container',
  '#aa-challenge-page-captcha-container',
  'script[src*="awswaf.com"][src*="captcha"]',
].join();

const GREETING = '#nav-link-accountList-nav-line-1, #nav-link-accountList .nav-line-1';
const SIGN_IN_LINK =
  'a#nav-link-accountList[href*="/ap/signin"], #nav-link-accountList > a[href*="/ap/signin"]';
const OWN_CONTENT = `${CARD}, .num-orders, ${DETAILS_BOX}, ${PAYMENT}, ${PAYMENT_LINK}, ${BUSINESS_NAME}, #nav-item-signout`;
const CUSTOMER_ID = /\bcustomerId["']?\s*[:=,]\s*["'](A[\dA-Z]{8,20})["']/i;

export function isChallenge(page: Page): boolean {
  return page.checkForElement(CHALLENGE);
}

export function checkAuthenticated(page: Page): boolean {
  if (isChallenge(page)) return false;
  return page.checkForElement(OWN_CONTENT) || greetedName(page) !== undefined;
}

/**
 * The order pages show only a first name, so the end of the customer id tells namesakes apart.
 * "Buy it again" links hold that id too, but they come and go with the orders.
 */
export function readAccountName(page: Page): string | undefined {
  const name = greetedName(page) ?? page.text(BUSINESS_NAME);
  const id = page
    .all('script')
    .map((script) => CUSTOMER_ID.exec(script.textContent)?.[1])
    .find(Boolean)
    ?.slice(-6);
  return name && id ? `${name} (${id})` : (name ?? id);
}

function greetedName(page: Page): string | undefined {
  const name = page.text(GREETING)?.replace(HELLO, '');
  return !name || matchesLabel(name, SIGN_IN) || page.checkForElement(SIGN_IN_LINK)
    ? undefined
    : name;
}
