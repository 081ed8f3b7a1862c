import * as z from 'zod';
import { ApiError } from '../errors/api-error.ts';
import { ownerProfile } from '../store/profile.ts';
import { countAttempt } from '../store/rate-limits.ts';
import type { JobEnvironment, RunningJob } from './job-context.ts';

/** Cozy's `sendmail`, to the owner alone and in plain text, so that no app makes spam of it. */
export const mailJobSchema = z.object({
  mode: z
    .literal('noreply', 'mail goes only to the locker’s owner, so this must be noreply')
    .optional(),
  to: z.undefined('mail goes only to the locker’s owner').optional(),
  subject: z.string().max(200),
  parts: z
    .array(z.object({ type: z.string(), body: z.string() }))
    .refine(
      (parts) => parts.some(({ type }) => type === 'text/plain'),
      'expected a part of the type text/plain',
    ),
});

export async function sendMail(
  { mail }: JobEnvironment,
  { tenant, job }: RunningJob,
): Promise<void> {
  const { subject, parts } = mailJobSchema.parse(job.message);
  const { email } = await ownerProfile(tenant);
  if (!email) throw new ApiError(409, 'This locker has no email address.');
  await countAttempt(tenant, { name: 'mail from apps', most: 10, minutes: 15 });
  await mail({
    to: email,
    subject,
    text: `${parts.find(({ type }) => type === 'text/plain')?.body}`,
  });
}
