import type { VNode } from 'preact';
import { say } from '../components/format.ts';

export function Welcome(): VNode {
  return (
    <div class="welcome">
      <img src="/icons/garner.svg" alt="" width="64" height="64" />
      <h1>{say('welcome_title')}</h1>
      <p class="lead">{say('welcome_lead')}</p>
      <ol>
        {([1, 2, 3] as const).map((step) => (
          <li key={step} class="card">
            <h2>{say(`welcome_step${step}_title`)}</h2>
            <p class="muted">{say(`welcome_step${step}`)}</p>
          </li>
        ))}
      </ol>
      <a class="button primary" href="#/add">
        {say('nav_add')}
      </a>
      <a href="#/import">{say('welcome_import')}</a>
      <p class="muted">{say('welcome_caution')}</p>
    </div>
  );
}
