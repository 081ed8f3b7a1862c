import type { MailWords } from '../schema/mail-words.ts';

export const en: MailWords = {
  subjects: {
    invoice: 'invoice*, (e)bill, billing',
    refund: 'credit {note|memo}, refund(ed)',
    receipt: 'receipt(s)',
    purchase: `order*, purchase*, payment(s), paid, trip, ride, booking, reservation,
      subscription, renewed, ticket(s), charged, donation, expense(s), scan*`,
    noBill: `quote, quotation, estimate, proposal, pro( )forma, reminder, overdue, past due,
      final notice, failed, declined, unsuccessful, upcoming,
      will {renew|be renewed|be charged|expire}, renews, expiring, payout,
      sent you money, paid you,
      you {got|ve got|have got|received|ve received|have received} {money|paid|a payment},
      remittance, {order|booking} … cancel(l)ed, order cancel(l)ed`,
    news: `shipped, dispatched, on {its|the} way, out for delivery, delivered, tracking,
      {shipping|delivery} {update|confirmation|notice}, cart, basket, newsletter,
      sale, deal(s), offer(s), digest, price {change|drop|increase}`,
    ready: 'ready, available, view your',
    paymentReceived: 'payment {received|confirmation}, received your payment, for your payment',
  },
  headers: {
    from: 'from',
    date: 'date, sent',
    subject: 'subject',
    other: 'to, cc, bcc, reply to, importance, attachments, organization',
    prefixes: 're, fw(d)',
  },
};
