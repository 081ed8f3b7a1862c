import type { ComponentChildren, VNode } from 'preact';
import { addedPermissions, type InstalledBundle } from '../../../src/core/model/bundles.ts';
import { DATA_MAPS } from '../../../src/core/model/data-maps.ts';
import { homeOf, manifestOf } from '../../../src/kit/bundle-manifest.ts';
import { accessOf } from '../../../src/kit/manifest.ts';
import { Dialog } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { type BundleToInstall, requestAccess } from './bundle-install.ts';

interface Props {
  toInstall: BundleToInstall;
  /** The installed bundle that it would replace. */
  installed: InstalledBundle | undefined;
  onClose(): void;
  children: ComponentChildren;
}

export function BundleConsent({
  toInstall: { files, terms, registry },
  installed,
  onClose,
  children,
}: Props): VNode {
  const { slug, name, version, publisher, description, hosts, doctypes, writes, cookieDomains } =
    terms;
  const more = installed ? addedPermissions(terms, installed.current.terms) : [];
  const marked = (text: string, wanted: string = text): VNode =>
    more.includes(wanted) ? <mark>{text}</mark> : <span>{text}</span>;
  const listed = (items: VNode[]): VNode => (
    <ul>
      {items.map((item, index) => (
        <li key={index}>{item}</li>
      ))}
    </ul>
  );
  const doctypeOf = (doctype: string): VNode => {
    const type = writes.find((each) => DATA_MAPS[each].doctype === doctype);
    return type ? marked(`${say(`type_${type}`)} (${doctype})`, type) : marked(doctype);
  };

  async function install(form: FormData): Promise<void> {
    await requestAccess(accessOf(manifestOf(slug, terms), homeOf(slug, terms)));
    await background.installBundle(files, { registry, keepsPasswords: form.has('passwords') });
  }

  return (
    <Dialog
      title={say(installed ? 'bundle_replace_title' : 'bundle_install_title', { name, version })}
      confirm={{ label: say('bundle_install'), work: install }}
      onClose={onClose}
    >
      {description && <p class="muted">{description}</p>}
      {installed && (
        <p>
          {say(more.length > 0 ? 'bundle_wants_more' : 'bundle_replaces', {
            name: installed.current.terms.name,
            version: installed.current.terms.version,
          })}
        </p>
      )}
      <dl class="terms">
        <dt>{say('bundle_publisher')}</dt>
        <dd>
          {marked(
            publisher ? say('bundle_by_own_word', { publisher }) : say('bundle_unnamed'),
            `publisher ${publisher}`,
          )}
        </dd>
        <dt>{say('bundle_sites')}</dt>
        <dd>
          {hosts.length > 0
            ? listed(
                hosts.map((host) =>
                  marked(
                    host.startsWith('*.') ? say('bundle_domain', { domain: host.slice(2) }) : host,
                    host,
                  ),
                ),
              )
            : say('bundle_no_site')}
        </dd>
        <dt>{say('bundle_doctypes')}</dt>
        <dd>{listed(doctypes.map(doctypeOf))}</dd>
        {cookieDomains.length > 0 && (
          <>
            <dt>{say('bundle_cookies')}</dt>
            <dd>{listed(cookieDomains.map((domain) => marked(domain)))}</dd>
          </>
        )}
      </dl>
      <p>
        {say('bundle_acts')} {say('bundle_signs_out')}
      </p>
      <label class="remember">
        <input
          type="checkbox"
          name="passwords"
          defaultChecked={installed?.keepsPasswords ?? true}
        />
        <span>
          {say('bundle_passwords')}
          <small class="muted">{say('bundle_passwords_hint')}</small>
        </span>
      </label>
      {children}
    </Dialog>
  );
}
