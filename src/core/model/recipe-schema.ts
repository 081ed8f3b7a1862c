import * as z from 'zod';
import { latestFormat, migrateJson } from './migrations.ts';
import { Problem, problem } from './notices.ts';
import { RECIPE_MIGRATIONS, type Recipe } from './recipes.ts';

export const MAX_RECIPE_KILOBYTES = 64;

const selector = z.string().min(1).max(1000);
const field = z.object({ selector, label: z.string().max(200).optional() });
const list = z.object({
  row: selector,
  date: field,
  amount: field.optional(),
  reference: field.optional(),
  document: field.optional(),
});

const fields = z.object({
  site: z.string().regex(/^[\w.:[\]-]{1,260}$/, 'expected a host name such as shop.example'),
  vendor: z.string().trim().min(1).max(200),
  lists: z.array(list).max(8),
  dateOrder: z.enum(['dmy', 'mdy']).optional(),
  currency: z
    .string()
    .regex(/^[A-Z]{3}$/, 'expected a code such as EUR')
    .optional(),
  account: selector.optional(),
  downloads: z.boolean().optional(),
});

/** Fields that a recipe does not have are dropped. */
export function parseRecipe(given: unknown, migrations = RECIPE_MIGRATIONS): Recipe {
  const schema = z.object({ format: z.literal(latestFormat(migrations)), ...fields.shape });
  const { data, error } = schema.safeParse(migrateRecipe(given, migrations));
  const issue = error?.issues[0];
  if (!data)
    throw problem('bad_recipe', {
      reason: `${issue?.path.join('.') || 'recipe'}: ${issue?.message}`,
    });
  if (data.lists.length === 0 && !data.downloads)
    throw problem('bad_recipe', { reason: 'lists: empty' });
  return data;
}

function migrateRecipe(given: unknown, migrations: typeof RECIPE_MIGRATIONS): unknown {
  try {
    return migrateJson(given, migrations, (version) => problem('newer_recipe', { version }));
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw problem('bad_recipe', { reason: `recipe: ${(error as Error).message}` });
  }
}
