import * as z from 'zod';
import { latestFormat, migrateJson } from './migrations.ts';
import { type Notice, notice, Problem, problem } from './notices.ts';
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
  site: z
    .string()
    .regex(/^[\w.:[\]-]{1,260}$/)
    .toLowerCase(),
  vendor: z.string().trim().min(1).max(200),
  lists: z.array(list).max(8),
  dateOrder: z.enum(['dmy', 'mdy']).optional(),
  currency: z
    .string()
    .regex(/^[A-Z]{3}$/)
    .optional(),
  account: selector.optional(),
  downloads: z.boolean().optional(),
});

/** Fields that a recipe does not have are dropped. */
export function parseRecipe(given: unknown, migrations = RECIPE_MIGRATIONS): Recipe {
  const schema = z.object({ format: z.literal(latestFormat(migrations)), ...fields.shape });
  const { data, error } = schema.safeParse(migrateRecipe(given, migrations), { reportInput: true });
  if (!data) throw badRecipe(error.issues[0] && causeOf(error.issues[0]));
  return data;
}

export function badRecipe(cause?: Notice): Problem {
  return new Problem(notice('bad_recipe', {}, cause));
}

function causeOf({ path, input }: z.core.$ZodIssue): Notice {
  const field = path.join('.');
  if (!field) return notice('recipe_not_json', {});
  if (input === undefined) return notice('recipe_field_missing', { field });
  return field === 'site' ? notice('recipe_bad_site', {}) : notice('recipe_field_wrong', { field });
}

function migrateRecipe(given: unknown, migrations: typeof RECIPE_MIGRATIONS): unknown {
  try {
    return migrateJson(given, migrations, (version) => problem('newer_recipe', { version }));
  } catch (error) {
    throw error instanceof Problem ? error : badRecipe();
  }
}
