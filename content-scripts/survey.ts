// Runs in the person's own tab when they click the icon on a page that no connector claims.
// It reads, and draws over the page. It presses nothing.

import { readBills } from '../src/connectors/general/page/bills/read-bills.ts';
import { findStatementLinks } from '../src/connectors/general/page/controls/statement-links.ts';
import {
  importedButtonLabel,
  importedButtons,
} from '../src/connectors/general/page/recipes/imported-button.ts';
import { draftRecipe, previewOf, survey } from '../src/connectors/general/page/recipes/survey.ts';
import {
  documentChoices,
  type PointedRow,
  recipeFromPointedRow,
  rowChoices,
  valueChoices,
} from '../src/connectors/general/page/recipes/taught-recipe.ts';
import { isLoading } from '../src/connectors/general/page/state/site-info.ts';
import { type PageText, readPageText } from '../src/connectors/general/page/text/page-text.ts';
import { isProblem } from '../src/core/model/notices.ts';
import type { Recipe, SiteRecipe, Survey } from '../src/core/model/recipes.ts';
import { translator } from '../src/extension/platform/locale.ts';
import type { SurveyApi } from '../src/messaging/worker-api.ts';
import { highlighter, type Mark } from './highlight.ts';
import { Cancelled, Picker } from './picker.ts';

const LOADING_TIMEOUT = 4000;
const POLL_INTERVAL = 150;

let taught: SiteRecipe | undefined;
let clear = (): void => {};

function currentPageText(): PageText {
  return readPageText(document, location.href);
}

/** The person may click before the page has drawn its rows. */
async function loadedPageText(): Promise<PageText> {
  let pageText = currentPageText();
  for (
    const deadline = Date.now() + LOADING_TIMEOUT;
    isLoading(pageText) && Date.now() < deadline;
    pageText = currentPageText()
  ) {
    await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL));
  }
  return pageText;
}

function isErrorPage(): boolean {
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  return (navigation?.responseStatus ?? 0) >= 400;
}

/** Pointing says where the values are, and leaves the rest of a recipe as it was. */
function withEarlierChoices(pageText: PageText, given: SiteRecipe, before?: Recipe): SiteRecipe {
  if (!before) return given;
  const { vendor, currency, dateOrder } = before;
  const keepsOrder = dateOrder && previewOf(pageText, given)?.isOrderOpen;
  const kept = { vendor, ...(currency && { currency }), ...(keepsOrder && { dateOrder }) };
  return { ...given, recipe: { ...given.recipe, ...kept } };
}

function marksOf(pageText: PageText, given: SiteRecipe): Mark[] {
  const { rows } = readBills(pageText, given);
  const downloads = given.recipe.downloads ? findStatementLinks(pageText, rows.length > 0) : [];
  return [
    ...rows.flatMap(({ box, fields, link }): Mark[] => [
      { box, look: 'row' },
      ...[
        ...fields,
        ...(link && !link.control.isHidden && link.purpose !== 'detail' ? [link.control] : []),
      ].map((part): Mark => ({ box: part.box, look: 'field' })),
    ]),
    ...importedButtons(pageText, given).map(({ box }): Mark => ({ box, look: 'pointed' })),
    ...downloads.map(({ box }): Mark => ({ box, look: 'row' })),
  ];
}

async function askForRow(picker: Picker, pageText: PageText): Promise<PointedRow | undefined> {
  const { say } = translator;
  const choices = rowChoices(pageText);
  const row =
    choices.length > 0
      ? await picker.ask({ text: say('teach_row'), choices, marks: [] })
      : undefined;
  if (!row) return undefined;
  const marks: Mark[] = [{ box: row.box, look: 'row' }];
  async function ask<Choice extends Pick<Mark, 'box'>>(
    what: 'date' | 'amount' | 'reference' | 'document',
    choices: Choice[],
  ): Promise<Choice | undefined> {
    const none = what === 'date' ? undefined : say('teach_none');
    const choice =
      choices.length > 0
        ? await picker.ask({ text: say(`teach_${what}`), choices, marks, none })
        : undefined;
    if (choice) marks.push({ box: choice.box, look: 'field' });
    return choice;
  }
  const date = await ask('date', valueChoices(pageText, row.box, 'date'));
  return (
    date && {
      row,
      date,
      amount: await ask('amount', valueChoices(pageText, row.box, 'amount')),
      reference: await ask('reference', valueChoices(pageText, row.box, 'reference')),
      document: await ask('document', documentChoices(pageText, row.box)),
    }
  );
}

const api: SurveyApi = {
  async look({ known, imported, isInDirectory }): Promise<Survey> {
    const pageText = await loadedPageText().catch((error: unknown) => {
      if (isProblem(error, 'page_too_large')) return error;
      throw error;
    });
    if ('notice' in pageText) return { fits: false, saysEmpty: false, refusal: pageText.notice };
    const proposals = [
      taught && withEarlierChoices(pageText, taught, imported ?? known?.recipe),
      imported && { recipe: imported, origin: 'imported' as const },
      known && importedButtonLabel(pageText, known) !== undefined && known,
    ];
    for (const given of proposals) {
      const preview = given && previewOf(pageText, given);
      if (!preview) continue;
      const button = importedButtonLabel(pageText, given);
      return { fits: false, preview: { ...preview, button }, saysEmpty: false };
    }
    const found = survey(pageText, known, isInDirectory);
    // An error page says nothing against the recipe. A sync tells whether the site still fails.
    return known && !found.preview?.count && isErrorPage()
      ? { fits: true, saysEmpty: false }
      : found;
  },

  highlight(given) {
    clear();
    const over = new AbortController();
    const marks = marksOf(currentPageText(), given);
    marks[0]?.box.element.scrollIntoView({ block: 'nearest' });
    highlighter(over.signal)(marks);
    clear = () => over.abort();
    for (const name of ['pointerdown', 'keydown'])
      addEventListener(name, clear, { capture: true, signal: over.signal });
  },

  async teach() {
    api.forget();
    const picker = new Picker();
    clear = () => picker.close();
    const pageText = currentPageText();
    try {
      const pointed = await askForRow(picker, pageText);
      const draft =
        pointed && draftRecipe(pageText, [recipeFromPointedRow(pageText, pointed)], 'taught');
      const count = (draft && previewOf(pageText, draft)?.count) ?? 0;
      taught = count > 0 ? draft : undefined;
      picker.tell(
        taught ? translator.say('teach_done', { count }) : translator.say('teach_nothing'),
        taught ? marksOf(pageText, taught) : [],
      );
    } catch (error) {
      picker.close();
      if (!(error instanceof Cancelled)) throw error;
    }
    return taught !== undefined;
  },

  forget() {
    taught = undefined;
    clear();
  },
};

// Two calls at once may each inject the script, and the first copy keeps what was taught.
if (!Reflect.has(globalThis, 'garnerSurvey')) Reflect.set(globalThis, 'garnerSurvey', api);
