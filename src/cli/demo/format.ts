const euros = new Intl.NumberFormat('en-IE', { style: 'currency', currency: 'EUR' });
const days = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });

export function formatMoney(cents: number): string {
  return euros.format(cents / 100);
}

export function formatDay(date: string): string {
  return days.format(new Date(date));
}
