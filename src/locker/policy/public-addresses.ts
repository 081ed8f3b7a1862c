import ipaddr from 'ipaddr.js';
import { isLoopbackHost } from '../../core/model/hosts.ts';

export function isPublicAddress(address: string): boolean {
  return ipaddr.process(address).range() === 'unicast';
}

/** False where the host is plainly on a private network. Any other name has to be looked up. */
export function mayBePublic({ hostname }: URL): boolean {
  const address = hostname.replace(/^\[|\]$/g, '');
  return ipaddr.isValid(address) ? isPublicAddress(address) : !isLoopbackHost(hostname);
}
