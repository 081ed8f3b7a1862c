import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { readRecipe, recipeText } from '../../../src/core/formats/recipe-file.ts';
import { safeFileName } from '../../../src/core/model/file-names.ts';
import { type Notice, notice, noticeOf } from '../../../src/core/model/notices.ts';
import { badRecipe } from '../../../src/core/model/recipe-schema.ts';
import { isStartOnly, type Recipe } from '../../../src/core/model/recipes.ts';
import { Dialog, useTask } from '../../components/dialog.tsx';
import { downloadText } from '../../components/download.ts';
import { FileChooser } from '../../components/file-chooser.tsx';
import { explain, say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { useExtension } from '../../shared/clients.ts';
import { Loaded } from '../../views/state/live.tsx';

/** Gives what was wrong with each file that was refused. */
async function importAll(files: File[]): Promise<Notice[]> {
  const refusals: Notice[] = [];
  for (const file of files) {
    try {
      const recipe = await readRecipe(file);
      assertSelectors(recipe);
      await background.importRecipe(recipe);
    } catch (error) {
      refusals.push(notice('item_skipped', { item: file.name }, noticeOf(error)));
    }
  }
  return refusals;
}

/** A selector that is no CSS would only ever find nothing. It takes a page to tell. */
function assertSelectors({ lists, account }: Recipe): void {
  const selectors = lists.flatMap(({ row, ...fields }, index) => [
    [`lists.${index}.row`, row],
    ...Object.entries(fields).map(([name, { selector }]) => [`lists.${index}.${name}`, selector]),
  ]);
  for (const [field = '', selector = '*'] of [...selectors, ['account', account]]) {
    try {
      document.body.matches(selector);
    } catch {
      throw badRecipe(notice('recipe_field_wrong', { field }));
    }
  }
}

function exportRecipe(recipe: Recipe): Promise<void> {
  return downloadText(safeFileName(`Garner recipe ${recipe.site}`, 'json'), recipeText(recipe));
}

export function Recipes(): VNode {
  const live = useExtension(
    async (extension) =>
      (await extension.sites()).filter(({ recipe, imported }) => recipe ?? imported),
    [],
  );
  const task = useTask();
  const [refusals, setRefusals] = useState<Notice[]>([]);
  const [removing, setRemoving] = useState<string>();
  return (
    <section class="card account" aria-labelledby="recipes">
      <header>
        <h2 id="recipes">{say('recipes_title')}</h2>
        <FileChooser
          label={say('recipes_import')}
          onChoose={(files) => task.run(() => importAll(files).then(setRefusals))}
        />
      </header>
      <p class="muted">{say('recipes_lead')}</p>
      {task.failure}
      {refusals.length > 0 && (
        <div class="alert" role="alert">
          {refusals.map((refusal, index) => (
            <p key={index}>{explain(refusal)}</p>
          ))}
        </div>
      )}
      <Loaded live={live}>
        {(sites) =>
          sites.length === 0 ? (
            <p>{say('recipes_none')}</p>
          ) : (
            <ul class="recipes">
              {sites.map(({ site, recipe, imported }) => (
                <li key={site}>
                  <span>
                    <strong>{site}</strong>
                    <small class="muted">
                      {say(imported || !recipe ? 'recipe_waiting' : `recipe_${recipe.origin}`)}
                    </small>
                  </span>
                  <div class="actions">
                    {recipe && !isStartOnly(recipe.recipe) && (
                      <button
                        type="button"
                        aria-label={say('recipe_export_named', { site })}
                        onClick={() => task.run(() => exportRecipe(recipe.recipe))}
                      >
                        {say('recipe_export')}
                      </button>
                    )}
                    <button
                      type="button"
                      aria-label={say('recipe_remove_named', { site })}
                      onClick={() => setRemoving(site)}
                    >
                      {say('account_remove')}
                    </button>
                  </div>
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
      {removing && (
        <Dialog
          title={say('recipe_remove_title', { site: removing })}
          confirm={{ label: say('remove_confirm'), work: () => background.removeRecipe(removing) }}
          onClose={() => setRemoving(undefined)}
        >
          <p>{say('recipe_remove_body')}</p>
        </Dialog>
      )}
    </section>
  );
}
