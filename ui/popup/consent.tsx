import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import type { SiteOffer } from '../../src/messaging/pages-api.ts';
import { say } from '../shared/format.ts';
import { Icon } from '../shared/icon.tsx';

export function Consent({ offer, onAccept }: { offer: SiteOffer; onAccept(): void }): VNode {
  const [refused, setRefused] = useState(false);
  const button = useRef<HTMLButtonElement>(null);
  useEffect(() => button.current?.focus(), []);

  async function allow(): Promise<void> {
    // The service worker hears first, because the browser's prompt may close this popup.
    onAccept();
    setRefused(!(await browser.permissions.request({ origins: offer.origins })));
  }

  const hosts = offer.origins.map((origin) => origin.replace(/^\w+:\/\/|\/\*$/g, '')).join(', ');
  return (
    <>
      <div>
        <p class="eyebrow">{offer.name}</p>
        <h1>{say('consent_title', { site: offer.site })}</h1>
      </div>
      <ul class="saves">
        {offer.types.map((type) => (
          <li key={type}>
            <Icon name={type} />
            {say(`saves_${type}`)}
          </li>
        ))}
      </ul>
      <p class="muted">{say('consent_privacy', { hosts })}</p>
      {offer.caution && <p class="muted">{offer.caution}</p>}
      {refused && (
        <p class="alert" role="alert">
          {say('consent_refused')}
        </p>
      )}
      <button type="button" class="primary" ref={button} onClick={allow}>
        {say('consent_allow')}
      </button>
    </>
  );
}
