import { problem } from '../model/notices.ts';
import { MAX_RECIPE_KILOBYTES, parseRecipe } from '../model/recipe-schema.ts';
import type { Recipe } from '../model/recipes.ts';
import { decodeFileText } from './encoding/text-decoding.ts';

export function recipeText(recipe: Recipe): string {
  return `${JSON.stringify(recipe, null, 2)}\n`;
}

export async function readRecipe(file: Blob): Promise<Recipe> {
  if (file.size > MAX_RECIPE_KILOBYTES * 1024) {
    throw problem('bad_recipe', { reason: `larger than ${MAX_RECIPE_KILOBYTES} KB` });
  }
  // Mail and chat programs turn the spaces of a pasted recipe into no-break ones.
  const text = decodeFileText(new Uint8Array(await file.arrayBuffer())).replaceAll('\u00a0', ' ');
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    throw problem('bad_recipe', { reason: (error as Error).message });
  }
  return parseRecipe(parsed);
}
