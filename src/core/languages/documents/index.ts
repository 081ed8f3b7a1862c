// The words of documents. They are apart from those of pages, since no script in a page needs them.

import type { DocumentWords } from '../schema/document-words.ts';
import { cs } from './cs.ts';
import { da } from './da.ts';
import { de } from './de.ts';
import { el } from './el.ts';
import { en } from './en.ts';
import { es } from './es.ts';
import { fi } from './fi.ts';
import { fr } from './fr.ts';
import { hr } from './hr.ts';
import { hu } from './hu.ts';
import { it } from './it.ts';
import { ja } from './ja.ts';
import { ms } from './ms.ts';
import { nl } from './nl.ts';
import { no } from './no.ts';
import { pl } from './pl.ts';
import { pt } from './pt.ts';
import { ro } from './ro.ts';
import { ru } from './ru.ts';
import { sk } from './sk.ts';
import { sv } from './sv.ts';
import { tr } from './tr.ts';
import { zh } from './zh.ts';

// biome-ignore format: a list of languages reads best in rows
export const DOCUMENT_WORDS: Record<string, Partial<DocumentWords>> = {
  en, fr, de, es, it, nl, pt, pl, cs, sv, da, no, fi, tr, ja, zh,
  el, hr, hu, ms, ro, ru, sk,
};
