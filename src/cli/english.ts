import messages from '../../public/_locales/en/messages.json' with { type: 'json' };
import { createWording, type Wording } from '../model/wording.ts';

const texts = new Map(Object.entries(messages).map(([name, { message }]) => [name, message]));

/** The command line speaks English, in the extension's own words. */
export const english: Wording<keyof typeof messages> = createWording('en', (name) =>
  texts.get(name),
);
