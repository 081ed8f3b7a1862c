export interface Invoice {
  number: string;
  /** `YYYY-MM-DD`. */
  date: string;
  items: { name: string; quantity: number; cents: number }[];
}

export interface Customer {
  email: string;
  password: string;
  name: string;
  address: string;
  /** Newest first. */
  invoices: Invoice[];
}

const GOODS = [
  { name: 'Café moulu, 250 g', cents: 745 },
  { name: 'Crème de marrons', cents: 420 },
  { name: 'Green tea, 100 g', cents: 890 },
  { name: 'Olive oil, 1 l', cents: 1640 },
  { name: 'Rye flour, 2 kg', cents: 515 },
  { name: 'Stoneware teapot', cents: 3900 },
  { name: 'Wildflower honey', cents: 975 },
];

export function totalCents({ items }: Invoice): number {
  return items.reduce((total, { cents }) => total + cents, 0);
}

/** One invoice a month from January 2025, the same on every run. */
export function makeInvoices(count: number): Invoice[] {
  return Array.from({ length: count }, (_, index): Invoice => {
    const goods = GOODS.filter((_good, place) => (place + index) % (3 + (index % 3)) === 0);
    return {
      number: `INV-${1001 + index}`,
      date: new Date(Date.UTC(2025, index, 3 + ((index * 7) % 23))).toISOString().slice(0, 10),
      items: goods.map(({ name, cents }, place) => {
        const quantity = 1 + ((index + place) % 3);
        return { name, quantity, cents: cents * quantity };
      }),
    };
  }).reverse();
}

export function demoCustomer(): Customer {
  return {
    email: 'demo@shop.example',
    password: 'demo',
    name: 'Demo Customer',
    address: '1 Example Street, 00000 Exampleton',
    invoices: makeInvoices(12),
  };
}
