// The words that matching needs. They are apart from those of pages, since no script in a page does.

import type { PaymentWords } from '../schema/payment-words.ts';
import { mergeWords } from '../schema/word-list.ts';
import { cs } from './cs.ts';
import { da } from './da.ts';
import { de } from './de.ts';
import { en } from './en.ts';
import { es } from './es.ts';
import { fi } from './fi.ts';
import { fr } from './fr.ts';
import { it } from './it.ts';
import { ja } from './ja.ts';
import { nl } from './nl.ts';
import { no } from './no.ts';
import { pl } from './pl.ts';
import { pt } from './pt.ts';
import { sv } from './sv.ts';
import { tr } from './tr.ts';
import { zh } from './zh.ts';

// biome-ignore format: a list of languages reads best in rows
export const PAYMENT_WORDS: PaymentWords = /* @__PURE__ */ mergeWords(en, [
  fr, de, es, it, nl, pt, pl, cs, sv, da, no, fi, tr, ja, zh,
]);
