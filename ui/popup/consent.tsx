import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { notice } from '../../src/core/model/notices.ts';
import type { AcceptOptions, SiteOffer } from '../../src/extension/api/pages-api.ts';
import { Icon } from '../../src/theme/icon.tsx';
import { explain, say } from '../components/format.ts';
import { background } from '../shared/background.ts';
import { DateRangeSelect } from '../shared/date-range-select.tsx';
import { BillPreview, previewTitle, TeachButton } from './bill-preview.tsx';
import { ButtonQuestion, withButtonAnswer } from './button-question.tsx';
import { type Choices, chosenRecipe, forgetChoices, storeChoices } from './choices.ts';
import { RecipeFields } from './recipe-fields.tsx';

interface Props {
  tabId: number;
  offer: SiteOffer;
  earlierChoices: Choices;
  onAccept(options: AcceptOptions): void;
  /** Syncs the site's usual page, and leaves this one. */
  onSyncUsualPage(source: string): void;
}

export function Consent({ tabId, offer, earlierChoices, onAccept, onSyncUsualPage }: Props): VNode {
  const { site, general } = offer;
  const preview = general?.reason === 'known' ? undefined : general?.preview;
  const doubt =
    general?.reason === 'changed' || general?.reason === 'elsewhere' ? general.reason : undefined;
  const [choices, setChoices] = useState(earlierChoices);
  const [isButtonAllowed, setButtonAllowed] = useState<boolean>();
  const recipe = preview && chosenRecipe(preview, choices);
  const order = recipe?.recipe.dateOrder ?? preview?.order;
  const range = doubt ? undefined : (choices.range ?? offer.range);
  function choose(change: Choices): void {
    setChoices({ ...choices, ...change });
    void storeChoices(tabId, site, { ...choices, ...change });
  }
  const [alert, setAlert] = useState<string>();
  const button = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    // Where the page has changed, a stray Enter must not say that all is well.
    if (general?.reason !== 'changed') button.current?.focus({ preventScroll: true });
    if (recipe) void background.highlight(tabId, recipe);
  }, []);

  async function allow(): Promise<void> {
    if (range?.from && range.to && range.from > range.to)
      return setAlert(explain(notice('bad_range', {})));
    if (preview?.isOrderOpen && !order) return setAlert(say('preview_order_needed'));
    if (preview?.button !== undefined && isButtonAllowed === undefined)
      return setAlert(say('preview_button_needed'));
    const accepted =
      recipe && isButtonAllowed !== undefined ? withButtonAnswer(recipe, isButtonAllowed) : recipe;
    // A correction may name other documents for bills that are held.
    const everything = accepted?.origin === 'taught';
    // The service worker hears first, because the browser's prompt may close this popup.
    onAccept({ range, recipe: accepted, everything });
    void forgetChoices(tabId, site);
    if (!(await browser.permissions.request({ origins: offer.origins })))
      setAlert(say('consent_refused'));
  }

  const hosts = [
    ...new Set(offer.origins.map((origin) => origin.replace(/^\w+:\/\/|\/\*$/g, ''))),
  ].join(', ');
  const usual = doubt === 'elsewhere' && general?.source;
  return (
    <>
      <div>
        <p class="eyebrow">
          {preview ? site : offer.name}{' '}
          {offer.checkedOn === 'mock' && <span class="pill incomplete">{say('checked_mock')}</span>}
        </p>
        <h1>
          {doubt
            ? say(`preview_${doubt}`)
            : preview
              ? previewTitle(preview)
              : say('consent_title', { site })}
        </h1>
        {doubt && <p class="muted">{say(`preview_${doubt}_body`)}</p>}
        {general?.insteadOf && (
          <p class="muted">{say('notice_falling_back', { name: general.insteadOf })}</p>
        )}
      </div>
      {preview ? (
        <BillPreview preview={preview} order={order} />
      ) : (
        <ul class="saves">
          {offer.types.map((type) => (
            <li key={type}>
              <Icon name={type} />
              {say(`saves_${type}`)}
            </li>
          ))}
        </ul>
      )}
      {offer.isBundle && <p class="alert">{say('bundle_signs_out')}</p>}
      {offer.caution && <p class="muted">{offer.caution}</p>}
      <p class="muted">{say('consent_privacy', { hosts })}</p>
      <div class="decision">
        {recipe && (preview.count > 0 || preview.looksIn) && (
          <RecipeFields
            preview={preview}
            vendor={recipe.recipe.vendor}
            order={order}
            onChange={choose}
          />
        )}
        {!doubt && <DateRangeSelect range={range} onChange={(days) => choose({ range: days })} />}
        {preview?.button !== undefined && (
          <ButtonQuestion
            label={preview.button}
            isAllowed={isButtonAllowed}
            onAnswer={setButtonAllowed}
          />
        )}
        {alert && (
          <p class="alert" role="alert">
            {alert}
          </p>
        )}
        <button type="button" class="primary" ref={button} onClick={allow}>
          {say(doubt ? 'preview_confirm' : 'consent_allow')}
        </button>
        {usual && (
          <button type="button" onClick={() => onSyncUsualPage(usual)}>
            {say('preview_usual')}
          </button>
        )}
        {preview && (
          <TeachButton
            tabId={tabId}
            label={say(preview.looksIn ? 'teach_start' : 'teach_correct')}
          />
        )}
      </div>
    </>
  );
}
