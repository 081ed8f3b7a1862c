import { isFailure, transfer } from '../messaging/transfer.ts';
import type { Hop } from './traffic.ts';

/** `transfer`, except that a hop follows no redirect, and gives `left-site` in its place. */
export async function transferHop(
  { hop, ...request }: Hop,
  mode: 'same-origin' | 'cors',
): ReturnType<typeof transfer> {
  if (hop === undefined) return transfer(request, mode);
  // `transfer` hands its address to `fetch`, which takes a Request there too.
  const url = new Request(hop, { redirect: 'manual' }) as unknown as string;
  const response = await transfer({ ...request, url }, mode);
  return !isFailure(response) && response.status === 0 ? { kind: 'left-site' } : response;
}
