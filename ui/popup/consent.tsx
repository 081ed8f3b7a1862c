import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { notice } from '../../src/core/model/notices.ts';
import type { SiteRecipe } from '../../src/core/model/recipes.ts';
import type { DayRange } from '../../src/core/model/runs.ts';
import type { AcceptOptions, SiteOffer } from '../../src/extension/api/pages-api.ts';
import { Icon } from '../../src/theme/icon.tsx';
import { explain, say } from '../components/format.ts';
import { background } from '../shared/background.ts';
import { DateRangeSelect } from '../shared/date-range-select.tsx';
import { BillPreview, TeachButton } from './bill-preview.tsx';

interface Props {
  tabId: number;
  offer: SiteOffer;
  onAccept(options: AcceptOptions): void;
  /** Syncs the site's usual page, and leaves this one. */
  onSyncUsualPage(source: string): void;
}

export function Consent({ tabId, offer, onAccept, onSyncUsualPage }: Props): VNode {
  const { site, general } = offer;
  const preview = general?.reason === 'known' ? undefined : general?.preview;
  const [recipe, setRecipe] = useState<SiteRecipe | undefined>(
    preview && { recipe: preview.recipe, origin: preview.origin },
  );
  const [range, setRange] = useState<DayRange>();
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
    if (preview?.isOrderOpen && !preview.order && !recipe?.recipe.dateOrder)
      return setAlert(say('preview_order_needed'));
    // The service worker hears first, because the browser's prompt may close this popup.
    onAccept({ range, recipe });
    if (!(await browser.permissions.request({ origins: offer.origins })))
      setAlert(say('consent_refused'));
  }

  const hosts = [
    ...new Set(offer.origins.map((origin) => origin.replace(/^\w+:\/\/|\/\*$/g, ''))),
  ].join(', ');
  const doubt =
    general?.reason === 'changed' || general?.reason === 'elsewhere' ? general.reason : undefined;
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
              ? say(
                  preview.looksIn
                    ? 'preview_title_look'
                    : preview.count > 0
                      ? 'preview_title'
                      : 'preview_title_files',
                )
              : say('consent_title', { site })}
        </h1>
        {doubt && <p class="muted">{say(`preview_${doubt}_body`)}</p>}
        {general?.insteadOf && (
          <p class="muted">{say('notice_falling_back', { name: general.insteadOf })}</p>
        )}
      </div>
      {preview && recipe ? (
        <BillPreview preview={preview} chosen={recipe} onChange={setRecipe} />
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
      {!doubt && <DateRangeSelect range={range} onChange={setRange} />}

      {offer.isBundle && <p class="alert">{say('bundle_signs_out')}</p>}
      {offer.caution && <p class="muted">{offer.caution}</p>}
      <div class="decision">
        <p class="muted">{say('consent_privacy', { hosts })}</p>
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
