import { notice } from '../model/notices.ts';
import { badRecipe, MAX_RECIPE_KILOBYTES, parseRecipe } from '../model/recipe-schema.ts';
import { isStartOnly, type Recipe } from '../model/recipes.ts';
import { parseJsonFile } from './files/json-file.ts';

export function recipeText(recipe: Recipe): string {
  return `${JSON.stringify(recipe, null, 2)}\n`;
}

export async function readRecipe(file: Blob): Promise<Recipe> {
  if (file.size > MAX_RECIPE_KILOBYTES * 1024) {
    throw badRecipe(notice('recipe_too_large', { kilobytes: MAX_RECIPE_KILOBYTES }));
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  let parsed: unknown;
  try {
    parsed = parseJsonFile(bytes);
  } catch (error) {
    // Each engine words this in its own way, and not every one names a line.
    const line = Number(/\bline (\d+) column/.exec(`${error}`)?.[1]);
    throw badRecipe(line ? notice('recipe_bad_line', { line }) : notice('recipe_not_json', {}));
  }
  const recipe = parseRecipe(parsed);
  if (isStartOnly(recipe)) throw badRecipe(notice('recipe_no_lists', {}));
  return recipe;
}
