// A host rule is `shop.example`, `*.shop.example` or `imap.example:993`. Without a port, it is for the web's two.

import { domainToASCII } from 'node:url';
import ipaddr from 'ipaddr.js';
import { getDomain } from 'tldts';
import { isLoopbackHost } from '../../core/model/hosts.ts';
import { ApiError } from '../errors/api-error.ts';

export const WEB_PORTS = [80, 443];
const MAIL_PORTS = [25, 465, 587, 2525];
export const LOOPBACK = '127.0.0.1';

/** Each rule, and how far it leads. Only the operator can open the server's own network. */
export type HostRules = Record<string, 'public' | 'private'>;

export interface Target {
  host: string;
  port: number;
}

/** In its one spelling. A whole address stands for its host and port. */
export function parseHostRule(typed: string): string {
  const refuse = (reason: string): never => {
    throw new ApiError(422, `“${typed}” ${reason}.`);
  };
  const [, family = '', name = '', port] =
    /^(?:https?:\/\/)?(\*\.)?([^\s/\\:@*?#]+?)\.?(?::(\d{1,5}))?(?:\/\S*)?$/i.exec(typed.trim()) ??
    [];
  const host = domainToASCII(name).replace(/^localhost$/, LOOPBACK);
  if (
    host.length > 253 ||
    !/^[\w-]{1,63}(?:\.[\w-]{1,63})*$/.test(host) ||
    Number(port ?? 1) > 65_535 ||
    Number(port) === 0
  )
    refuse('is not a host such as shop.example, *.shop.example or imap.example:993');
  if (ipaddr.isValid(host) && (family || !isLoopbackHost(host)))
    refuse('is an address, and a service reaches hosts only by name');
  if (family && !getDomain(host, { allowPrivateDomains: true }))
    refuse('stands for too many hosts');
  if (MAIL_PORTS.includes(Number(port))) refuse('is for sending mail, which no service may do');
  return family + host + (port ? `:${Number(port)}` : '');
}

export function portsOf(rule: string): number[] {
  const [, port] = rule.split(':');
  return port ? [Number(port)] : WEB_PORTS;
}

export function isLocalRule(rule: string): boolean {
  return isLoopbackHost(rule.split(':')[0] as string);
}

/** The narrowest rule that would allow it. */
export function ruleFor({ host, port }: Target): string {
  return WEB_PORTS.includes(port) ? host : `${host}:${port}`;
}

export function allowedNetwork(
  rules: HostRules,
  { host, port }: Target,
): HostRules[string] | undefined {
  const reaches = Object.entries(rules).flatMap(([rule, reach]) => {
    const name = rule.split(':')[0] as string;
    const isNamed = name.startsWith('*.') ? `.${host}`.endsWith(name.slice(1)) : host === name;
    return isNamed && portsOf(rule).includes(port) ? [reach] : [];
  });
  return reaches.includes('private') ? 'private' : reaches[0];
}
