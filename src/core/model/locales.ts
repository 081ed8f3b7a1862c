import en from '../../../public/_locales/en/messages.json' with { type: 'json' };
import fr from '../../../public/_locales/fr/messages.json' with { type: 'json' };
import { createTranslator, type Translator } from './translator.ts';

// The extension's own words, for where the browser does not hand them out.

export type MessageName = keyof typeof en;

declare module '../record-types/record-type.ts' {
  interface Messages extends Record<MessageName, unknown> {}
}

export type Locale = Translator<MessageName>;

function languageOf(locale: string, messages: Record<string, { message: string }>): Locale {
  const texts = new Map(Object.entries(messages).map(([name, { message }]) => [name, message]));
  return createTranslator(locale, (name) => texts.get(name));
}

/** The command line and the locker's API speak English. */
export const english = languageOf('en', en);

export const LOCALES = { en: english, fr: languageOf('fr', fr) };
