import type { VNode } from 'preact';
import type { SiteRecipe } from '../../src/core/model/recipes.ts';
import { say } from '../components/format.ts';

interface Props {
  /** What the page calls the button. */
  label: string;
  isAllowed: boolean | undefined;
  onAnswer(isAllowed: boolean): void;
}

/** A stranger's file must not choose a button for the person, so they see it and say. */
export function ButtonQuestion({ label, isAllowed, onAnswer }: Props): VNode {
  return (
    <fieldset class="button-question">
      <legend>{say('preview_button', { label })}</legend>
      {[true, false].map((answer) => (
        <label key={`${answer}`}>
          <input
            type="radio"
            name="button"
            checked={isAllowed === answer}
            onChange={() => onAnswer(answer)}
          />
          {say(answer ? 'preview_button_yes' : 'preview_button_no')}
        </label>
      ))}
    </fieldset>
  );
}

/** A yes vouches for the button as pointing at it does. A no takes it out of the recipe. */
export function withButtonAnswer({ recipe, origin }: SiteRecipe, isAllowed: boolean): SiteRecipe {
  if (isAllowed) return { recipe, origin: 'taught' };
  const lists = recipe.lists.map(({ document: _, ...list }) => list);
  return { recipe: { ...recipe, lists }, origin };
}
