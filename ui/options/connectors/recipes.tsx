import type { VNode } from 'preact';
import { readRecipe, recipeText } from '../../../src/core/formats/recipe-file.ts';
import { safeFileName } from '../../../src/core/model/file-names.ts';
import { notice, noticeOf, Problem } from '../../../src/core/model/notices.ts';
import type { Recipe } from '../../../src/core/model/recipes.ts';
import { useTask } from '../../components/dialog.tsx';
import { downloadText } from '../../components/download.ts';
import { FileChooser } from '../../components/file-chooser.tsx';
import { say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { useExtension } from '../../shared/clients.ts';
import { Loaded } from '../../views/state/live.tsx';

async function importAll(files: File[]): Promise<void> {
  const failures: Problem[] = [];
  for (const file of files) {
    await readRecipe(file)
      .then(background.importRecipe)
      .catch((error: unknown) =>
        failures.push(new Problem(notice('item_skipped', { item: file.name }, noticeOf(error)))),
      );
  }
  if (failures[0]) throw failures[0];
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
  return (
    <section class="card account" aria-labelledby="recipes">
      <header>
        <h2 id="recipes">{say('recipes_title')}</h2>
        <FileChooser
          label={say('recipes_import')}
          onChoose={(files) => task.run(() => importAll(files))}
        />
      </header>
      <p class="muted">{say('recipes_lead')}</p>
      {task.failure}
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
                  {recipe && (
                    <button
                      type="button"
                      aria-label={say('recipe_export_named', { site })}
                      onClick={() => task.run(() => exportRecipe(recipe.recipe))}
                    >
                      {say('recipe_export')}
                    </button>
                  )}
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
    </section>
  );
}
