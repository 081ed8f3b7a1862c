import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { BACKUP_FORMAT, BACKUP_MIGRATIONS } from '../../src/core/formats/backup/migrations.ts';
import { openBackup } from '../../src/core/formats/backup/open-backup.ts';
import { parseRecipe } from '../../src/core/model/recipe-schema.ts';
import { RECIPE_FORMAT, RECIPE_MIGRATIONS } from '../../src/core/model/recipes.ts';

const notice = (code) => expect.objectContaining({ notice: expect.objectContaining({ code }) });

describe('a recipe', () => {
  const released = { format: 1, site: 'shop.test', vendor: 'a', lists: [], downloads: true };
  const append = (letter) => (recipe) => Object.assign(recipe, { vendor: recipe.vendor + letter });
  const steps = [
    ...RECIPE_MIGRATIONS,
    { to: RECIPE_FORMAT + 1, up: append('b') },
    { to: RECIPE_FORMAT + 2, up: append('c') },
  ];

  test('goes through the steps that it lacks, in order, and is itself left alone', () => {
    const migrated = parseRecipe(released, steps);
    expect(migrated).toMatchObject({ format: RECIPE_FORMAT + 2, vendor: 'abc' });
    expect(parseRecipe(migrated, steps)).toEqual(migrated);
    expect(parseRecipe({ ...released, format: RECIPE_FORMAT + 1 }, steps).vendor).toBe('ac');
    expect(released).toMatchObject({ format: 1, vendor: 'a' });
  });

  test.each([
    [RECIPE_FORMAT + 3, 'newer_recipe'],
    [0, 'bad_recipe'],
    [1.5, 'bad_recipe'],
    ['1', 'bad_recipe'],
    [undefined, 'bad_recipe'],
  ])('in format %j is refused as %s', (format, code) => {
    expect(() => parseRecipe({ ...released, format }, steps)).toThrow(notice(code));
  });

  test('on which a step fails is refused', () => {
    const broken = [...steps, { to: RECIPE_FORMAT + 3, up: (recipe) => recipe.missing.field }];
    expect(() => parseRecipe(released, broken)).toThrow(notice('bad_recipe'));
  });
});

describe('a backup', () => {
  const released = new Blob([
    readFileSync(new URL('../fixtures/formats/1/browser-backup.zip', import.meta.url)),
  ]);
  const move = (from, to) => async (parts) =>
    new Map([...parts].map(([path, part]) => [path === from ? to : path, part]));
  const upgraded = (...ups) => [
    ...BACKUP_MIGRATIONS,
    ...ups.map((up, index) => ({ to: BACKUP_FORMAT + 1 + index, up })),
  ];
  const [away, back] = [move('log.jsonl', 'aside'), move('aside', 'log.jsonl')];

  test('is read through its steps, in order, as often as it is opened', async () => {
    const { head } = await openBackup(released);
    await expect(openBackup(released, upgraded(back, away))).rejects.toThrow(
      notice('backup_damaged'),
    );
    expect((await openBackup(released, upgraded(away, back))).head).toEqual(head);
    expect((await openBackup(released, upgraded(away, back))).head).toEqual(head);
  });

  test('on which a step fails is refused', async () => {
    const broken = upgraded(() => Promise.reject(new Error('broken')));
    await expect(openBackup(released, broken)).rejects.toThrow(notice('backup_damaged'));
  });
});
