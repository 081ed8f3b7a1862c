import en from '../../../public/_locales/en/messages.json' with { type: 'json' };
import fr from '../../../public/_locales/fr/messages.json' with { type: 'json' };
import { createWording, type Wording } from './translator.ts';

// The extension's own words, for where the browser does not hand them out.

export type Language = Wording<keyof typeof en>;

function languageOf(locale: string, messages: Record<string, { message: string }>): Language {
  const texts = new Map(Object.entries(messages).map(([name, { message }]) => [name, message]));
  return createWording(locale, (name) => texts.get(name));
}

/** The command line and the locker's API speak English. */
export const english = languageOf('en', en);

export const LANGUAGES = { en: english, fr: languageOf('fr', fr) };
