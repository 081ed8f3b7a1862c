import browser from 'webextension-polyfill';
import type { MessageName } from '../../core/model/locales.ts';
import { createTranslator, type Translator } from '../../core/model/translator.ts';

/** The language that the messages are in, with the person's region if it is of that language. */
export const locale: string = ((language, preferred) =>
  preferred.startsWith(language) ? preferred : language)(
  browser.i18n.getMessage('language'),
  browser.i18n.getUILanguage(),
);

export const translator: Translator<MessageName> = createTranslator(locale, (name) =>
  browser.i18n.getMessage(name),
);
