// An imported recipe may name a button for the documents. It is pressed only once the person has seen it.

import type { SiteRecipe } from '../../../../kit/index.ts';
import { isDocument } from '../../shared/page-api.ts';
import { readBills } from '../bills/read-bills.ts';
import type { Control } from '../controls/controls.ts';
import type { PageText } from '../text/page-text.ts';

const MAX_LABEL = 60;

/** In each row where Garner would not find the document without it. */
export function importedButtons(pageText: PageText, siteRecipe: SiteRecipe): Control[] {
  const { recipe, origin } = siteRecipe;
  if (origin !== 'imported' || recipe.lists.every(({ document }) => !document)) return [];
  const own = new Map(readBills(pageText, siteRecipe).rows.map(({ box, link }) => [box, link]));
  return readBills(pageText, { recipe, origin: 'taught' }).rows.flatMap(({ box, link }) =>
    link && !isDocument(own.get(box)) && link.control.element !== own.get(box)?.control.element
      ? [link.control]
      : [],
  );
}

/** What the page calls that button, if there is one. */
export function importedButtonLabel(
  pageText: PageText,
  siteRecipe: SiteRecipe,
): string | undefined {
  const [button] = importedButtons(pageText, siteRecipe);
  return button && (button.text || button.names[0] || button.marks || '…').slice(0, MAX_LABEL);
}
