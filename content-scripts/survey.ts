// Runs in the person's own tab when they click the icon on a page that no connector claims.
// It reads, and draws over the page. It presses nothing.

import { read } from '../src/connectors/general/reading.ts';
import { type Sheet, sheetOf } from '../src/connectors/general/sheet.ts';
import { isLoading } from '../src/connectors/general/site.ts';
import { statementsIn } from '../src/connectors/general/statements.ts';
import { draftOf, previewOf, survey } from '../src/connectors/general/survey.ts';
import {
  documentChoices,
  type Lesson,
  listOf,
  rowChoices,
  valueChoices,
} from '../src/connectors/general/teaching.ts';
import type { SiteRecipe, Survey } from '../src/core/model/recipes.ts';
import { translator } from '../src/extension/platform/locale.ts';
import type { SurveyApi } from '../src/messaging/worker-api.ts';
import { highlighter, type Mark } from './highlight.ts';
import { Cancelled, Picker } from './picker.ts';

const LOADING_LIMIT = 4000;
const BEAT = 150;

let taught: SiteRecipe | undefined;
let clear = (): void => {};

function sheetNow(): Sheet {
  return sheetOf(document, location.href);
}

/** The person may click before the page has drawn its rows. */
async function drawnSheet(): Promise<Sheet> {
  let sheet = sheetNow();
  for (
    const deadline = Date.now() + LOADING_LIMIT;
    isLoading(sheet) && Date.now() < deadline;
    sheet = sheetNow()
  ) {
    await new Promise((resolve) => setTimeout(resolve, BEAT));
  }
  return sheet;
}

function marksOf(sheet: Sheet, given: SiteRecipe): Mark[] {
  const { rows } = read(sheet, given);
  const downloads = given.recipe.downloads ? statementsIn(sheet, rows.length > 0) : [];
  return [
    ...rows.flatMap(({ box, fields, lead }): Mark[] => [
      { box, look: 'row' },
      ...[
        ...fields,
        ...(lead && !lead.control.isHidden && lead.purpose !== 'detail' ? [lead.control] : []),
      ].map((part): Mark => ({ box: part.box, look: 'field' })),
    ]),
    ...downloads.map(({ box }): Mark => ({ box, look: 'row' })),
  ];
}

async function lessonFrom(picker: Picker, sheet: Sheet): Promise<Lesson | undefined> {
  const { say } = translator;
  const choices = rowChoices(sheet);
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
  const date = await ask('date', valueChoices(sheet, row.box, 'date'));
  return (
    date && {
      row,
      date,
      amount: await ask('amount', valueChoices(sheet, row.box, 'amount')),
      reference: await ask('reference', valueChoices(sheet, row.box, 'reference')),
      document: await ask('document', documentChoices(sheet, row.box)),
    }
  );
}

const api: SurveyApi = {
  async look({ known, imported }): Promise<Survey> {
    const sheet = await drawnSheet();
    const proposals = [taught, imported && { recipe: imported, origin: 'imported' as const }];
    const preview = proposals.map((given) => given && previewOf(sheet, given)).find(Boolean);
    return preview ? { fits: false, preview, saysEmpty: false } : survey(sheet, known);
  },

  highlight(given) {
    clear();
    const over = new AbortController();
    const marks = marksOf(sheetNow(), given);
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
    const sheet = sheetNow();
    try {
      const lesson = await lessonFrom(picker, sheet);
      const draft = lesson && draftOf(sheet, [listOf(sheet, lesson)], 'taught');
      const count = (draft && previewOf(sheet, draft)?.count) ?? 0;
      taught = count > 0 ? draft : undefined;
      picker.tell(
        taught ? translator.say('teach_done', { count }) : translator.say('teach_nothing'),
        taught ? marksOf(sheet, taught) : [],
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

// The script is injected for each call, and the first copy keeps what was taught.
if (!Reflect.has(globalThis, 'garnerSurvey')) Reflect.set(globalThis, 'garnerSurvey', api);
