import * as z from 'zod';
import { problem } from './notices.ts';
import { RECIPE_FORMAT, type Recipe } from './recipes.ts';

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

const schema: z.ZodType<Recipe> = z.object({
  format: z.literal(RECIPE_FORMAT),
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
export function parseRecipe(given: unknown): Recipe {
  const version = z.object({ format: z.number() }).safeParse(given).data?.format ?? 0;
  if (version > RECIPE_FORMAT) throw problem('newer_recipe', { version });
  const { data, error } = schema.safeParse(given);
  const issue = error?.issues[0];
  if (!data)
    throw problem('bad_recipe', {
      reason: `${issue?.path.join('.') || 'recipe'}: ${issue?.message}`,
    });
  if (data.lists.length === 0 && !data.downloads)
    throw problem('bad_recipe', { reason: 'lists: empty' });
  return data;
}
